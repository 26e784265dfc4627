"""Errors, intervals and tests beyond a fit's own."""
