"""Closed forms and asymptotic expansions of a transform."""
