"""Stage 3: around a table of costs, each table gets one role, with a reason."""
