"""Naming single rows of a study, and leaving them out. Each is given by its place in the design."""

from collections import defaultdict

import pandas as pd

from workbench.models.arrays import Indices
from workbench.selection.state import StudyState
from workbench.tables.changes import LeaveOut, Stack
from workbench.tables.formulas.syntax import quoted_text, spelt


def _stacked(study: StudyState, at: Indices) -> pd.DataFrame:
    """The columns that tell apart the rows that stacking made of one row of the file."""
    table = study.table
    names = [next(iter(step.makes)) for step in table.steps if isinstance(step.change, Stack)]
    known = [name for name in names if name in table.kinds]
    return table.frame[known].iloc[study.analysis.prepared.rows[at]]


def row_labels(study: StudyState, at: Indices) -> list[int | str]:
    """Their numbers in the file, and after stacking their columns too: "17, week 2"."""
    numbers, stacked = study.row_numbers[at].tolist(), _stacked(study, at)
    if not stacked.shape[1]:
        return list(numbers)
    return [
        ", ".join(map(str, parts)) for parts in zip(numbers, *stacked.to_numpy().T, strict=True)
    ]


def leaving_out(study: StudyState, at: Indices, reason: str) -> list[LeaveOut]:
    stacked, by_condition = _stacked(study, at), defaultdict(list)
    for number, levels in zip(study.row_numbers[at].tolist(), stacked.to_numpy(), strict=True):
        parts = (
            f"blank({spelt(name)})"
            if pd.isna(level)
            else f"{spelt(name)} == {quoted_text(level) if isinstance(level, str) else level}"
            for name, level in zip(map(str, stacked.columns), levels, strict=True)
        )
        by_condition[" and ".join(parts)].append(number)
    return [LeaveOut(tuple(sorted(rows)), reason, only) for only, rows in by_condition.items()]
