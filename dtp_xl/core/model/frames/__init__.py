"""pandas frames and series as arguments of `Problem`. pandas itself is never imported."""
