"""What all the mathematics shares: the length of a year, a limit on work, its progress, and union–find."""
