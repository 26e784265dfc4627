"""How the rows depend on each other."""
