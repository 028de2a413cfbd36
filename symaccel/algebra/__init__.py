"""The kinds of sequence, and lambdifying recurrences onto them. Knows nothing of methods."""
