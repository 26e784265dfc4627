"""Groups, importance and interaction for the grid, from the person's own tables."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.messages.wording import listed
from workbench.models.arrays import Floats
from workbench.selection.preparation.cells import is_numeric
from workbench.selection.rowset import Names
from workbench.tables import Table, find_column


def own_groups(table: Table, features: Names) -> dict[str, str]:
    """From a table of two columns: a feature, and its group."""
    _require_two_columns(table, "groups")
    groups = table.frame.iloc[:, 1].set_axis(_feature_column(table, features))
    return {str(name): str(group) for name, group in groups.dropna().items()}


def own_scores(table: Table, features: Names, columns: Names) -> tuple[Floats, list[str]]:
    """From a table of two columns: a feature, and its score. It may name any of `columns`."""
    _require_two_columns(table, "scores")
    scores = _numbers(table).iloc[:, 0].set_axis(_feature_column(table, columns))
    absent = [name for name in features if name not in scores.index]
    notes = [f"Your file has no score for {listed(absent)}: drawn as 0."] if absent else []
    return scores.reindex(features, fill_value=0.0).to_numpy(dtype=float), notes


def own_matrix(table: Table, features: Names, columns: Names) -> tuple[Floats, list[str]]:
    """From a square table whose first column and header both name the features."""
    rows, header = _feature_column(table, columns), _match(table.frame.columns[1:], columns)
    if set(rows) != set(header):
        raise WorkbenchError(
            "The matrix must name the same features down its side and along its top."
        )
    matrix = _numbers(table).set_axis(rows).set_axis(header, axis=1)
    values = matrix.reindex(index=features, columns=features, fill_value=0.0).to_numpy(dtype=float)
    if not np.allclose(values, values.T):
        first, second = (features[i] for i in np.argwhere(~np.isclose(values, values.T))[0])
        raise WorkbenchError(f"The matrix is not symmetric: see '{first}' and '{second}'.")
    absent = [name for name in features if name not in matrix.index]
    return values, [f"Your matrix leaves out {listed(absent)}: drawn as 0."] if absent else []


def _require_two_columns(table: Table, what: str) -> None:
    if table.frame.shape[1] != 2:
        raise WorkbenchError(
            f"A file of {what} needs two columns under a header: the feature's name, then its "
            f"value. '{table.name}' has {table.frame.shape[1]:,}."
        )


def _feature_column(table: Table, features: Names) -> list[str]:
    return _match(map(str, table.frame.iloc[:, 0]), features)


def _match(names: Iterable[str], features: Names) -> list[str]:
    known = set(features)
    found = [name if name in known else find_column(features, name) for name in names]
    if repeated := list(pd.Index(found)[pd.Index(found).duplicated()]):
        raise WorkbenchError(f"The file names {listed(repeated)} more than once.")
    return found


def _numbers(table: Table) -> pd.DataFrame:
    values = table.frame.iloc[:, 1:]
    for name, column in values.items():
        if not is_numeric(column) or not (column >= 0).all():
            raise WorkbenchError(
                f"The column '{name}' must hold numbers of 0 or more, with no blanks."
            )
    return values
