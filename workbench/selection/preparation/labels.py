"""Columns that label subjects or places, within which rows are not independent."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from workbench.selection.preparation.cells import has_fractions, is_numeric
from workbench.tables import Kind, Table

_SUBJECTS = {
    "id",
    "pid",
    "sid",
    "subject",
    "subj",
    "participant",
    "patient",
    "respondent",
    "individual",
    "animal",
    "mouse",
    "rat",
    "chick",
    "donor",
    "cluster",
}
_PLACES = {
    "site",
    "school",
    "classroom",
    "class",
    "plot",
    "block",
    "centre",
    "center",
    "clinic",
    "hospital",
    "ward",
    "village",
    "household",
    "family",
    "litter",
    "cage",
    "tank",
    "nest",
    "herd",
    "farm",
    "firm",
    "teacher",
    "doctor",
    "therapist",
    "batch",
    "person",
    "pupil",
    "student",
    "tree",
    "plant",
}
_FILLERS = {"no", "nr", "num", "number", "code", "name", "label"}
_FEWEST_SUBJECTS, _FEWEST_PLACES, _FEWEST_UNNAMED = 4, 8, 10
_ROWS_EXAMINED, _COLUMNS_COMPARED = 5000, 40


@dataclass(frozen=True)
class Label:
    column: str
    groups: int
    # Whether its name says so too.
    is_named: bool


def name_words(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold())


def repeating_labels(table: Table, columns: list[str], rows: np.ndarray) -> list[Label]:
    """Those with the fewest groups last."""
    found, few = [], len(table.kinds) <= _COLUMNS_COMPARED
    first = table.frame.iloc[rows[: _ROWS_EXAMINED * few]]
    stacked = {step.repeats for step in table.steps}
    for name in columns:
        if name in stacked:
            groups = int(table.frame[name].iloc[rows].nunique())
            found += [Label(name, groups, True)] * (groups < len(rows))
            continue
        words = [word for word in name_words(name) if word not in _FILLERS]
        is_subject = bool(words) and words[-1] in _SUBJECTS
        is_place = len(words) == 1 and words[0] in _PLACES
        if not (is_subject or is_place or few) or table.kinds[name] in (Kind.DATE, Kind.YES_NO):
            continue
        column = table.frame[name].iloc[rows[:_ROWS_EXAMINED]]
        if has_fractions(column):
            continue
        column = column.dropna()
        codes, values = pd.factorize(column)
        if len(values) < _FEWEST_SUBJECTS or len(column) < 1.2 * len(values):
            continue
        is_place &= len(values) >= _FEWEST_PLACES and (
            not is_numeric(column) or _is_laid_out(codes)
        )
        if is_subject or is_place or _carries_others(_unrelated(table, first, name), name, values):
            found.append(
                Label(name, int(table.frame[name].iloc[rows].nunique()), is_subject or is_place)
            )
    return sorted(found, key=lambda label: (not label.is_named, -label.groups))


def _unrelated(table: Table, frame: pd.DataFrame, name: str) -> pd.DataFrame:
    """A column that was computed from another is fixed within its values, and proves nothing."""
    if not (table.steps and len(frame)):
        return frame
    related = {n for n in frame if name in table.with_sources([str(n)])}
    return frame.drop(
        columns=list(related.union(table.with_sources([name])) - {name}), errors="ignore"
    )


def _is_laid_out(codes: np.ndarray) -> bool:
    """Labels come in runs, or equally often. A number such as years of school does neither."""
    sizes = np.bincount(codes)
    return bool(
        np.count_nonzero(np.diff(codes)) < 1.2 * len(sizes) or sizes.max() <= 1.2 * sizes.min()
    )


def _carries_others(frame: pd.DataFrame, name: str, values: pd.Index) -> bool:
    """Whether several other columns are fixed within its groups, as a person's age and sex are."""
    if len(values) < _FEWEST_UNNAMED or len(frame) < 2 * len(values):
        return False
    if is_numeric(frame[name]) and np.ptp(values.to_numpy()) + 1 > 1.1 * len(values):
        return False
    order = np.argsort(pd.factorize(frame[name])[0], kind="stable")
    same = np.diff(pd.factorize(frame[name])[0][order]) == 0
    fixed = []
    for other in frame.columns.drop(name):
        codes, distinct = pd.factorize(frame[other])
        if len(distinct) > 1 and not np.diff(codes[order])[same].any():
            fixed.append(len(distinct))
    return len(fixed) >= 2 and max(fixed) >= 5
