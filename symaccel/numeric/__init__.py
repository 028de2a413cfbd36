"""Tables, comparisons, sums and enclosures."""
