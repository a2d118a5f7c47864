"""Signs that the problem, as it was read, is not the one that was meant."""
