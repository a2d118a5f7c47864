"""Stage 1: every block of numbers becomes tables, which are numbers on labelled axes."""
