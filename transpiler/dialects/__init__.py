"""The source languages: each folder is a grammar and its lowering to the shared tree."""
