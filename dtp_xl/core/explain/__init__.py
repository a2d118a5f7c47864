"""A result in the words of those who have to act on it."""
