"""The numbers behind the grid and Radviz, on which the person reviews a selection."""
