"""The chosen columns with their original values, in the rows that the models use."""

import numpy as np
import pandas as pd

from workbench.inference.comparison import Comparison
from workbench.models.arrays import Indices
from workbench.selection import StudyState


def confirmation_column(study: StudyState) -> str:
    name = "confirmation row"
    while name in study.table.kinds:
        name += "_"
    return name


def subset_columns(study: StudyState) -> list[str]:
    return [*study.kept_names, study.response, *study.options.roles.values()]


def subset_frame(comparison: Comparison) -> pd.DataFrame:
    """Confirmation rows are included once they have been fitted, and marked in a last column."""
    study, analysis = comparison.study, comparison.study.analysis
    frame, rows = study.table.frame[subset_columns(study)], analysis.prepared.rows
    if comparison.confirmed is None:
        return _unrepeated(study, frame.iloc[rows], rows)
    locked = analysis.confirmation(study.kept_names)[1].rows
    rows = np.union1d(rows, locked)
    marks = np.isin(rows, locked).astype(int)
    return _unrepeated(study, frame.iloc[rows].assign(**{confirmation_column(study): marks}), rows)


def _unrepeated(study: StudyState, frame: pd.DataFrame, rows: Indices) -> pd.DataFrame:
    """The copies of a row with a frequency, as one row again."""
    if not (name := study.options.frequency):
        return frame
    keys = frame.drop(columns=name).assign(**{name: study.table.row_numbers[rows]})
    groups = keys.groupby(list(keys), dropna=False, sort=False, observed=True).ngroup()
    return frame.assign(**{name: frame[name].groupby(groups).transform("sum")})[
        ~groups.duplicated()
    ]
