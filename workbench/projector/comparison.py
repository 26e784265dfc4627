"""The same rows in two spaces: on all the features, and on the kept ones."""

from dataclasses import replace

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.projector.arrays import Progress, unreported
from workbench.projector.bookmarks import Appearance, Beside, Bookmark, Camera
from workbench.projector.exploration import Exploration
from workbench.projector.kept_neighbours import KeptNeighbours, count_kept_neighbours
from workbench.projector.layout import Layout, Recipe
from workbench.projector.limits import COMPARED_ROWS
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

    def bookmark(
        self, name: str, camera: Camera, appearance: Appearance, features: tuple[str, ...]
    ) -> Bookmark:
        """`features` are those of the right-hand side."""
        left, right = (side.bookmark(name, camera, appearance) for side in self.sides)
        if left.layout.recipe != right.layout.recipe:
            raise WorkbenchError("Wait until both pictures are drawn, then add the bookmark.")
        return replace(left, beside=Beside(features, right.layout))

    def restore(self, bookmark: Bookmark, beside: Beside) -> None:
        if len(bookmark.shown) != len(self.before.vectors):
            raise WorkbenchError(
                f"This bookmark compares {len(bookmark.shown):,} rows, and this host compares "
                f"{len(self.before.vectors):,}. ({COMPARED_ROWS.variable} sets the number.)"
            )
        self.before.restore(bookmark)
        self.after.restore(replace(bookmark, layout=beside.layout))

    def select(self, points: list[int]) -> None:
        for side in self.sides:
            side.select(np.intersect1d(points, side.shown))

    def follow(self, row: int) -> None:
        """Makes this the row whose neighbours `inspect` is asked for."""
        self.select([])
        if row in self.before.shown:
            self.before.select(np.array([row]), row)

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
