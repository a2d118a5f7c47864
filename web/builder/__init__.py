"""Builds the browser page, with nothing but the standard library."""
