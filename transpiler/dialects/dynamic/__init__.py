"""What the dynamically typed languages share. This folder is not a language itself."""
