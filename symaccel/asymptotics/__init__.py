"""How a formula behaves as n grows: its expansion, and where it ends."""
