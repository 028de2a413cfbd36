"""The kinds of sequence, and recurrences on them. It knows no special function and no method."""
