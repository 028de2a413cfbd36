"""Series and its sources: formulas, callables and lists; their β and their class."""
