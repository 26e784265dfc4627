"""Repeated measurements: which attributes, values and moments go with a two-valued outcome."""

from workbench.sequences.training import train

__all__ = ["train"]
