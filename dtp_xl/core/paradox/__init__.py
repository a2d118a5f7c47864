"""The paradox: its verdict, best plan, walk, curve and opportunities."""
