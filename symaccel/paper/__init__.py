"""The paper's claims, as data and checks."""
