"""Every pair of the leading kept features."""

import numpy as np
import pandas as pd

from charts.figure import Figure
from charts.scatter_matrix import scatter_matrix
from workbench.figures.anchor_data import AnchorData
from workbench.figures.radviz_views import view_of
from workbench.models.arrays import Floats, Indices
from workbench.models.variables import Variable
from workbench.selection import StudyState
from workbench.selection.frames import shown_values

MOST_IN_SCATTER_MATRIX = 8
_SCATTER_MATRIX_POINTS = 300


def scatter_matrix_figure(study: StudyState) -> tuple[Figure, str]:
    """The figure, and what it leaves out."""
    anchored = AnchorData.of(study)
    rows = anchored.rows[anchored.sample]
    names = anchored.names[:MOST_IN_SCATTER_MATRIX]
    variables = [study.variable(name) for name in names]
    points = pd.DataFrame({f"v{i}": shown_values(v, rows) for i, v in enumerate(variables)})
    points["response"] = shown_values(study.outcome.response, rows)
    points["shade"] = study.outcome.response.values[rows]
    points = points.sample(
        min(len(points), _SCATTER_MATRIX_POINTS), random_state=study.options.seed
    )
    features = [
        (variable.label, levels_in_order(variable, anchored.values[anchored.sample, index], rows))
        for index, variable in enumerate(variables)
    ]
    rows_drawn = f"{len(points):,} of {study.row_count:,} rows"
    note = f"The {len(names)} most relevant kept features, in {rows_drawn}."
    if any(variable.width > 1 for variable in variables):
        note += f" Three or more levels are in the order of {study.family.stand_in.level_order}."
    return scatter_matrix(
        points, features, study.outcome.response.label, view_of(study).colours(study)
    ), note


def levels_in_order(variable: Variable, scores: Floats, rows: Indices) -> tuple[str, ...]:
    """The levels among these rows, by the number that stands for each in Radviz."""
    if not variable.levels:
        return ()
    return tuple(dict.fromkeys(shown_values(variable, rows)[np.argsort(scores, kind="stable")]))
