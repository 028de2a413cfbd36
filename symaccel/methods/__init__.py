"""The recurrences, as SymPy expressions: one file for each family."""
