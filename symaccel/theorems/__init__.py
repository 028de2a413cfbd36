"""The paper's theorems: verdicts on one series, and proofs for all."""
