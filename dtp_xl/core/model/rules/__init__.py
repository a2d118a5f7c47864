"""Planners' rules, each as the columns, rows and switches that state it."""
