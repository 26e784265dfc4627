"""Formulas over a table's columns. Each works row by row, and is never run as code."""
