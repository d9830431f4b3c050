"""Seeded field sheets with known totals: plain ones, and the same with one trap."""
