"""Vectors, their projections and neighbours, and bookmarks of views."""

from workbench.projector.reading import read_vectors

__all__ = ["read_vectors"]
