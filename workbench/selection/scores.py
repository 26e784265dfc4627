"""Importance and interaction for the grid: computed, or read from the person's own tables."""

from collections.abc import Iterable
from enum import StrEnum

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.memory import room_for
from workbench.models import importance
from workbench.models.design import Floats
from workbench.models.least_squares.strength import strength_matrix
from workbench.selection.analysis import Analysis, Names
from workbench.selection.preparation.columns import is_numeric
from workbench.tables import Table, find_column
from workbench.wording import listed


class Importance(StrEnum):
    RELEVANCE = "Relevance"
    MUTUAL_INFORMATION = "Mutual information"
    BOOSTING = "Gradient boosting"
    OWN = "My own scores"


class Interaction(StrEnum):
    SQUARED = "r²"
    ABSOLUTE = "|r|"
    CO_OCCURRENCE = "Together in saved subsets"
    OWN = "My own matrix"


def importance_scores(analysis: Analysis, measure: Importance) -> tuple[Floats, list[str]]:
    """One score a feature, and what limits them."""
    if measure is Importance.RELEVANCE:
        return analysis.relevance, []
    design, seed = analysis.design, analysis.options.seed
    if design.rows < 10:
        raise WorkbenchError(f"{measure} needs at least 10 rows; there are {design.rows}.")
    notes = []
    if design.rows > importance.MOST_ROWS:
        notes.append(f"{measure} uses a seeded sample of {importance.MOST_ROWS:,} rows.")
    leading = analysis.most_relevant(analysis.names)
    if measure is Importance.BOOSTING and len(leading) > importance.MOST_BOOSTED_FEATURES:
        leading = leading[: importance.MOST_BOOSTED_FEATURES]
        notes.append(f"{measure} scores the {len(leading)} most relevant features; the rest get 0.")
    boosted = measure is Importance.BOOSTING
    score = importance.boosted_permutation if boosted else importance.mutual_information

    def compute() -> Floats:
        scores = np.zeros(len(analysis.names))
        try:
            with room_for(32 * min(design.rows, importance.MOST_ROWS) * len(leading), measure):
                scores[design.positions(leading)] = score(design.with_features(leading), seed)
        except ValueError as problem:
            raise WorkbenchError(f"{measure} cannot be computed here: {problem}") from None
        return scores

    return analysis.cache.get(("importance", measure), compute), notes


def correlation_interaction(analysis: Analysis, squared: bool) -> np.ndarray:
    matrix = strength_matrix(analysis.qr, np.arange(len(analysis.names)))
    return np.square(matrix, out=matrix) if squared else matrix


def co_occurrence(analysis: Analysis, subsets: Iterable[Names]) -> np.ndarray:
    """The share of the subsets that hold both features."""
    members = np.array([np.isin(analysis.names, subset) for subset in subsets], dtype=np.float32)
    if not len(members):
        raise WorkbenchError(
            "No subset is saved yet. Save one or more to lay the grid out by them."
        )
    return np.asarray(members.T @ members / len(members))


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
