"""Writes a guessed recipe down, by headers where it can. `recipe.py` is the way in."""
