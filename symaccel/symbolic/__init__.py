"""Closed forms, asymptotic expansions, and the paper's theorems."""
