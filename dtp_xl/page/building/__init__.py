"""Builds a recipe from what the user points at. `builder.py` is the way in."""
