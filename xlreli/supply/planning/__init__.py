"""What to buy for a supply scheme, and how bad its year can be."""
