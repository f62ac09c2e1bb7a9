"""ul2py."""
