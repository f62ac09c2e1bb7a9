"""Units as exact algebra, the table read from Pint, and the choice of a unit to print."""
