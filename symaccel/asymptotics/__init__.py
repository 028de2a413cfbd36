"""How a formula behaves as n grows: its expansion, its landmarks, and where it ends."""
