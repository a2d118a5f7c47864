"""Makes the Problem from a recipe whose cells have been found. `problem.py` is the way in."""
