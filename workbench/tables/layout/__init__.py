"""Where the table lies in a grid of cells: its header, its rows and what surrounds them."""
