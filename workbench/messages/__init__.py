"""What the program says, before any front end words it."""
