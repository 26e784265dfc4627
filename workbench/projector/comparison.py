"""The same rows in two spaces: on all the features, and on the kept ones."""

import numpy as np
import pandas as pd

from workbench.projector.arrays import Progress, unreported
from workbench.projector.exploration import Exploration
from workbench.projector.kept_neighbours import KeptNeighbours, count_kept_neighbours
from workbench.projector.layout import Layout, Recipe
from workbench.projector.linear import mirrored_to_match
from workbench.projector.neighbours import Metric
from workbench.projector.vectors import Vectors


class Comparison:
    def __init__(self, before: Vectors, after: Vectors) -> None:
        self.before, self.after = Exploration(before), Exploration(after)
        self.sides = [self.before, self.after]
        self._measured: tuple[int, Metric, KeptNeighbours] | None = None

    def kept_neighbours(
        self, k: int, metric: Metric, progress: Progress = unreported
    ) -> KeptNeighbours:
        if self._measured is None or self._measured[:2] != (k, metric):
            found = count_kept_neighbours(
                self.before.vectors, self.after.vectors, k, metric, progress
            )
            self._measured = k, metric, found
        return self._measured[2]

    def project(self, recipe: Recipe) -> list[Layout | None]:
        for side in self.sides:
            side.project(recipe)
        left, right = self.before.layout, self.after.layout
        return [left, mirrored_to_match(right, left) if left and right else right]

    def select(self, points: list[int]) -> None:
        for side in self.sides:
            side.select(np.intersect1d(points, side.shown))

    def inspect(self, row: int, k: int, metric: Metric) -> pd.DataFrame:
        """Marks the row's neighbours on all features in both spaces, and says which are left."""
        neighbours, _ = self.before.vectors.nearest(row, k, metric)
        for side in self.sides:
            side.select(np.append(neighbours, row), row)
        now = self.after.vectors
        order, distances = now.nearest(row, len(now), metric)
        # Rows at the same distance share the best of their ranks.
        ranks = np.zeros(len(now), dtype=np.intp)
        ranks[order] = np.searchsorted(distances, distances * (1 - 1e-9)) + 1
        return pd.DataFrame(
            {"before": np.arange(len(neighbours)) + 1, "now": ranks[neighbours]}, neighbours
        )
