"""Explicit bounds on a formula, from one walk of its tree in ball arithmetic."""
