"""Whether there is enough capacity: of generation alone, and of generation and grid together."""
