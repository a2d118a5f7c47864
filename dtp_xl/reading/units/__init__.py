"""What a figure is in, and what it is per."""
