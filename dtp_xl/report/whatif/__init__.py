"""Comparisons: with the last run, and between scenarios."""
