"""What cunits and ktx share: C's statements, `type name` declarations, and `+` on strings."""
