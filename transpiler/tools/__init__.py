"""Thin layers on the pipeline: the runner, the importer, the REPL, notebooks and editors."""
