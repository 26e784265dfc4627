"""Radviz of the leading kept features, and the figures that go with it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from charts.figure import Figure
from charts.radviz import radviz_plot
from charts.scatter_matrix import scatter_matrix
from workbench.figures.features import drawn_rows
from workbench.figures.pairs import seriated
from workbench.layouts.radviz import Plane, RadvizMoments, anchors, radviz, scale_to_unit
from workbench.memory import room_for
from workbench.models.arrays import Floats, Indices
from workbench.models.variables import Variable
from workbench.selection import StudyState
from workbench.selection.fitter import Names
from workbench.selection.frames import shown_values, single_columns

MOST_ANCHORS = 12
MOST_IN_SCATTER_MATRIX = 8
_SCATTER_MATRIX_POINTS = 300


@dataclass(frozen=True, eq=False)
class AnchorData:
    """The leading features, by relevance, with all that a picture of them needs."""

    names: Names
    moments: RadvizMoments
    # The drawn rows, then each feature's minimum and maximum over all rows, which fix the scale.
    values: Floats

    @classmethod
    def of(cls, study: StudyState) -> "AnchorData":
        analysis = study.analysis
        names = tuple(analysis.most_relevant(study.kept_names)[:MOST_ANCHORS])

        def compute() -> AnchorData:
            with room_for(24 * analysis.design.rows * len(names), "Radviz"):
                values = single_columns(analysis, names)
                moments = RadvizMoments.of(values, analysis.design.response.values)
                drawn = np.vstack(
                    [values[drawn_rows(study)], values.min(axis=0), values.max(axis=0)]
                )
            return cls(names, moments, drawn)

        return analysis.cache.get(("anchored", names), compute)

    def places(self, order: Sequence[str]) -> list[int]:
        return [self.names.index(name) for name in order]

    def plane(self, order: Sequence[str]) -> Plane:
        return self.moments.plane(self.places(order))


def matrix_order(study: StudyState, anchored: AnchorData) -> Names:
    return seriated(study.analysis, study.analysis.in_table_order(anchored.names))[0]


def best_order(study: StudyState, anchored: AnchorData) -> Names:
    order = study.analysis.cache.get(("anchor order", anchored.names), anchored.moments.best_order)
    return tuple(anchored.names[index] for index in order)


def radviz_figure(
    study: StudyState,
    anchored: AnchorData,
    order: Names,
    between: tuple[float, float] | None = None,
) -> Figure:
    """`between` highlights the rows whose response lies in that range."""
    design, rows = study.analysis.design, drawn_rows(study)
    places, plane = anchored.places(order), anchored.plane(order)
    values, response = anchored.values[:, places], design.response.values[rows]
    low, high = between or (-np.inf, np.inf)
    points = pd.DataFrame(radviz(values)[:-2], columns=["x", "y"]).assign(
        row=design.row_numbers[rows],
        response=shown_values(design.response, rows),
        lit=((low <= response) & (response <= high)).astype(int),
    )
    lines = points.loc[points.index.repeat(len(order))].assign(
        axis=np.tile(np.arange(len(order)), len(points)), value=scale_to_unit(values)[:-2].ravel()
    )
    circle = pd.DataFrame(anchors(len(order)), columns=["x", "y"]).assign(
        label=[design.variable(name).label for name in order], alignment=plane.alignment[places]
    )
    dx, dy = plane.direction * (plane.r2 > 0)
    lines = lines.reset_index(drop=True)
    return radviz_plot(
        points, circle, (dx, dy), lines, design.response.label, design.response.levels
    )


def scatter_matrix_figure(study: StudyState, anchored: AnchorData) -> tuple[Figure, str]:
    """The figure, and what it leaves out."""
    design, rows = study.analysis.design, drawn_rows(study)
    names = anchored.names[:MOST_IN_SCATTER_MATRIX]
    variables = [design.variable(name) for name in names]
    points = pd.DataFrame({f"v{i}": shown_values(v, rows) for i, v in enumerate(variables)})
    points["response"] = shown_values(design.response, rows)
    points = points.sample(
        min(len(points), _SCATTER_MATRIX_POINTS), random_state=study.options.seed
    )
    features = [
        (variable.label, _levels_in_order(variable, anchored.values[:-2, index], rows))
        for index, variable in enumerate(variables)
    ]
    note = (
        f"The {len(names)} most relevant kept features, in {len(points):,} of {design.rows:,} rows."
    )
    if any(variable.width > 1 for variable in variables):
        note += " Three or more levels are in the order of their mean response."
    return scatter_matrix(points, features, design.response.label, design.response.levels), note


def _levels_in_order(variable: Variable, scores: Floats, rows: Indices) -> tuple[str, ...]:
    """The levels among these rows, by the number that stands for each in Radviz."""
    if not variable.levels:
        return ()
    return tuple(dict.fromkeys(shown_values(variable, rows)[np.argsort(scores, kind="stable")]))
