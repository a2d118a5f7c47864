"""The roles that say how much is shipped."""
