"""Every cell that is tied to the problem is used, excused by its structure, or a finding."""
