"""The subsets of features with the highest R², size by size."""

from workbench.models.search.best import MOST_EXACT, BestSubsets, Subset, best_subsets

__all__ = ["MOST_EXACT", "BestSubsets", "Subset", "best_subsets"]
