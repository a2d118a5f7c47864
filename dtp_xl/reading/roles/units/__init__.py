"""The roles that say what other figures mean: rates, factors and percentages."""
