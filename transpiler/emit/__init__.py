"""From the typed tree to Python, in the Pint form or the fast form."""
