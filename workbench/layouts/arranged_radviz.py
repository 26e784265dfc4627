"""Radviz with its anchors ordered and flipped to show a response, and what the picture shows."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from workbench.errors import WorkbenchError
from workbench.layouts.against_gradient import against_the_gradient
from workbench.layouts.anchor_flips import best_flips_and_order
from workbench.layouts.inputs import Floats, Integers
from workbench.layouts.radviz import Plane, RadvizMoments, anchors, plane_of, standard_scores
from workbench.layouts.unit_table import UnitTable
from workbench.models.blas import one_thread
from workbench.runtime.subsample import seeded_sample

CONTRIBUTION_ROWS = 20_000


@dataclass(frozen=True)
class RadvizArrangement:
    """Columns by name, or by number where the table has no names."""

    order: list[Hashable]  # anticlockwise from (1, 0)
    flipped: list[Hashable]  # those that pull by 1 − x, in the same order
    r2: float  # of the response on the two coordinates, over all the rows


@one_thread()
def arrange_radviz(frame: ArrayLike, values: ArrayLike) -> RadvizArrangement:
    """The order and flips of the anchors under which the plane best explains `values`."""
    table = UnitTable.of(frame)
    names = _column_names(frame, table.width)
    best = best_flips_and_order(table, standard_scores(values, len(table)))
    flipped = [names[column] for column in best.order if best.flips[column]]
    return RadvizArrangement([names[column] for column in best.order], flipped, best.r2)


@dataclass(frozen=True, eq=False)
class RadvizPicture:
    """A table under one arrangement. Whatever has a value per feature is in the anchors' order."""

    plane: Plane
    contributions: Floats  # the plane's R² that is lost when the feature is held at its mean
    against: Integers  # the rows that go against the gradient, the furthest off first
    # For each row that is drawn:
    points: Floats  # its x and y
    pulls: Floats  # its features from 0 to 1, after any flip
    # For every row: the response that the plane gives at its place.
    expected: Floats

    @classmethod
    @one_thread()
    def of(
        cls,
        frame: ArrayLike,
        values: ArrayLike,
        order: Sequence[Hashable],
        flipped: Sequence[Hashable] = (),
        rows: ArrayLike | None = None,
    ) -> Self:
        """`rows` picks the rows to draw. The scale, plane and `against` come from all of them."""
        table = UnitTable.of(frame)
        names = _column_names(frame, table.width)
        if len(order) != len(names) or set(order) != set(names):
            raise WorkbenchError(f"The order must name each of the {len(names)} columns once.")
        for name in set(flipped) - set(names):
            raise WorkbenchError(f'"{name}" is to be flipped, but is not a column of the table.')
        table = table.flip(np.array([name in flipped for name in names], dtype=bool))
        columns = np.array([names.index(name) for name in order], dtype=np.intp)
        circle = anchors(table.width)[np.argsort(columns)]
        scores = standard_scores(values, len(table))
        plane = RadvizMoments.of_scaled(table, scores).plane(columns)
        along = table.positions(circle) @ plane.direction
        # Regressed on the distance along the gradient, the scores have the slope sqrt(R²).
        fitted = np.sqrt(plane.r2) * standard_scores(along, len(table))
        shown = table if rows is None else table.take(rows)
        response = np.asarray(values, dtype=np.float64)
        mean, spread = (response.mean(), response.std()) if len(table) else (0.0, 0.0)
        return cls(
            Plane(plane.direction, plane.r2, plane.alignment[columns]),
            _contributions(table, scores, columns)[columns],
            against_the_gradient(scores, fitted),
            shown.positions(circle),
            shown.scaled()[:, columns],
            mean + spread * fitted,
        )


def _contributions(table: UnitTable, scores: Floats, order: Integers) -> Floats:
    """A feature held at its mean pulls all rows alike, and so tells none of them apart."""
    rows = seeded_sample(len(table), CONTRIBUTION_ROWS)
    pulls, scores = table.take(rows).scaled(), standard_scores(scores[rows], len(rows))
    if not scores.any():
        return np.zeros(table.width)

    circle = anchors(table.width)[np.argsort(order)]
    # For each row: the two sums that place it, and the sum of its pulls.
    along = np.vstack([circle.T, np.ones(table.width)])

    def r2(sums: Floats) -> float:
        points = sums[:2] / np.where(sums[2] > 0, sums[2], 1)
        points -= points.mean(axis=1, keepdims=True)
        return plane_of(points @ points.T / len(rows), points @ scores / len(rows))[1]

    sums, changes = along @ pulls.T, (pulls.mean(axis=0) - pulls).T
    held = [
        r2(sums + side[:, None] * change) for side, change in zip(along.T, changes, strict=True)
    ]
    return np.asarray(r2(sums) - np.array(held))


def _column_names(frame: ArrayLike, count: int) -> list[Hashable]:
    names: list[Hashable] = list(getattr(frame, "columns", range(count)))
    if len(set(names)) < count:
        twice = next(name for name in names if names.count(name) > 1)
        raise WorkbenchError(f'Two columns are named "{twice}". Give each its own name.')
    return names
