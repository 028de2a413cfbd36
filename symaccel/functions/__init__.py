"""One entry for each function that a formula may use, and formulas as numbers."""
