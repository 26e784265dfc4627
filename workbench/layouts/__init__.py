"""Where things go in the figures: seriation and gaps, the Picasso grid, outlines, Radviz."""
