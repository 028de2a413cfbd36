"""Series: from formulas, SymPy, callables, lists and files; their β and their class."""
