"""Which sites to open, where a few serve many demands: Lagrangian branch and bound."""
