"""A small problem worked as the textbooks do it, in exact arithmetic."""
