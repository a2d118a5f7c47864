"""Finds the cells and the items that a recipe speaks of. `recipe.py` is the way in."""
