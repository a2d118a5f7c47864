"""Goods that are kept from one period to the next."""
