"""Checked optima of linear programs: HiGHS, pricing, whole units and the certificate."""
