"""The manual's generated tables, and its site."""
