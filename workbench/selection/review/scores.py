"""Importance and interaction for the grid, computed from the study's rows."""

from collections.abc import Iterable
from enum import StrEnum

import numpy as np

from workbench.errors import WorkbenchError
from workbench.models import importance
from workbench.models.arrays import Floats
from workbench.models.least_squares.strength import strength_matrix
from workbench.runtime.memory import room_for
from workbench.selection.analysis import Analysis
from workbench.selection.rowset import Names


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
                scores[design.positions(leading)] = score(design.only(leading), seed)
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
