"""The tables of costs, and the routes and dimensions that they imply."""
