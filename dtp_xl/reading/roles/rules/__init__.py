"""The roles that say what may be shipped where."""
