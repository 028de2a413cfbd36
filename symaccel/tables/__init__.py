"""The numeric array, comparisons of methods, and plots."""
