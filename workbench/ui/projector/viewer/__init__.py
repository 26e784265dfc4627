"""The 2D and 3D view: a canvas component with no build step and nothing loaded from outside."""
