"""Renders pages, and grafts them into a workbook without losing anything."""
