"""A recipe says how to project; a layout is the coordinates that came of it."""

from dataclasses import dataclass, field
from enum import StrEnum
from uuid import uuid4

import numpy as np
import pandas as pd

from workbench.projector.arrays import Floats, Points
from workbench.projector.metadata import unused_name
from workbench.projector.neighbours import Metric, lengths_of
from workbench.projector.search import Match
from workbench.projector.vectors import Vectors


class Method(StrEnum):
    PCA = "pca"
    TSNE = "tsne"
    CUSTOM = "custom"
    SUGGESTED = "suggested"


@dataclass(frozen=True)
class Recipe:
    """Only the fields of its own method are set, so that equal recipes give equal layouts."""

    method: Method = Method.PCA
    dimensions: int = 3
    # PCA: which component each axis shows, counted from 1.
    components: tuple[int, ...] = ()
    # t-SNE.
    perplexity: float = 30.0
    seed: int = 0
    metric: Metric = Metric.COSINE
    # Custom: a "from" and a "to" search for each axis. Two empty searches leave the axis free.
    column: str = ""
    match: Match = Match.CONTAINS
    searches: tuple[tuple[str, str], ...] = ()
    # Suggested: the metadata column that each axis predicts. An empty name leaves the axis free.
    targets: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Layout:
    recipe: Recipe
    # The points drawn: those in view, or a sample of them.
    points: Points
    coordinates: Floats
    titles: tuple[str, ...]
    summary: str
    # Tells the browser whether it already holds these coordinates.
    token: str = field(default_factory=lambda: uuid4().hex)

    def within(self, centre: int, share: float) -> Points:
        """The circle or sphere around a drawn point, its radius a share of the picture's width."""
        offsets = self.coordinates - self.coordinates[np.searchsorted(self.points, centre)]
        radius = share * np.ptp(self.coordinates, axis=0).max()
        return np.compress(lengths_of(offsets) <= radius, self.points)

    def table(self, vectors: Vectors, columns: list[str]) -> pd.DataFrame:
        table = vectors.metadata[list(dict.fromkeys([vectors.id_column, *columns]))]
        table = table.iloc[self.points].reset_index(drop=True)
        for title, values in zip(self.titles, self.coordinates.T, strict=True):
            table[unused_name(title, table.columns)] = values
        return table


def rows_of(vectors: Vectors, points: Points) -> Floats:
    """The vectors of these distinct, sorted points, without a copy when they are all of them."""
    return vectors.values if len(points) == len(vectors) else vectors.values[points]
