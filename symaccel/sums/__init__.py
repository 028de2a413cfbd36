"""nsum, its kernels, and proofs of sums."""
