"""Rows of totals, means and the like among the data, told by their arithmetic."""
