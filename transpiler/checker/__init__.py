"""Scopes, types, inference and flow: from the syntax tree to the typed tree."""
