"""Finds the one problem in a workbook: among its tables, its Solver models or given ranges."""
