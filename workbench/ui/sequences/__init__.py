"""The Sequences page: which attributes, values and moments go with an outcome."""
