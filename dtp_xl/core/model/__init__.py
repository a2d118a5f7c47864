"""The problem: its public parts, and the one internal form that they are turned into."""
