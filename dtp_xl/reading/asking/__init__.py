"""Turns doubts and findings into questions whose choices work."""
