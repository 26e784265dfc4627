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

# Columns whose ranges are within this factor of each other are taken to share a unit.
_SAME_UNIT = 3
# The proportions to which other columns are stretched.
_FRAME = np.array([1.25, 1, 1])


class Method(StrEnum):
    PCA = "pca"
    TSNE = "tsne"
    CUSTOM = "custom"
    SUGGESTED = "suggested"
    COLUMNS = "columns"


@dataclass(frozen=True)
class Recipe:
    """Only the fields of its own method are set, so that equal recipes give equal layouts."""

    method: Method = Method.PCA
    dimensions: int = 2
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
    # Columns: the one that each axis shows.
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

    @property
    def stretch(self) -> Floats:
        """What each axis is multiplied by when drawn. Only columns can differ in their units."""
        spans = np.ptp(self.coordinates, axis=0)
        spans = np.where(spans > 0, spans, spans.max() or 1)
        if self.recipe.method is not Method.COLUMNS or spans.max() <= _SAME_UNIT * spans.min():
            return np.ones(len(spans))
        return np.asarray(_FRAME[: len(spans)] / spans)

    def within(self, centre: int, share: float) -> Points:
        """The circle or sphere around a drawn point, its radius a share of the picture's width."""
        drawn = self.coordinates * self.stretch
        offsets = drawn - drawn[np.searchsorted(self.points, centre)]
        radius = share * np.ptp(drawn, axis=0).max()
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
