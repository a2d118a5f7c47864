"""Generated mixes of planners' rules, beside scipy's `milp` on the textbook model."""
