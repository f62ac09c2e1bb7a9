"""The syntax tree that every language lowers to, and the parsing machinery they share."""
