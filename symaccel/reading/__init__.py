"""Text into SymPy, and lists and files into entries."""
