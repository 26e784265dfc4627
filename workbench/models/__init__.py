"""Fits, intervals, collinearity, best subsets and diagnostics."""
