"""What generated programs import."""
