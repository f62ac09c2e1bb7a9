"""Calculus, roots, differential equations and fits."""
