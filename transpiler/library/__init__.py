"""UL's built-ins. Each is defined once: its signature, a line of documentation, and its Python."""
