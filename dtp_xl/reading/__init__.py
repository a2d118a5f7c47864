"""Cells to a Problem. `read.py` is the way in."""
