"""A study's rows and features as frames. None of them holds a confirmation row."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from workbench.models.arrays import Floats, Indices
from workbench.models.least_squares.collinearity import vifs
from workbench.models.outcome import Outcome
from workbench.models.variables import Variable
from workbench.selection.analysis import Analysis
from workbench.selection.rowset import Names


def _index(analysis: Analysis) -> pd.Index:
    return pd.Index(analysis.design.row_numbers, name="row")


def visible_rows(analysis: Analysis) -> pd.DataFrame:
    """Every column, in the rows that the selection sees, indexed by their number in the file."""
    frame, rows = analysis.table.frame, analysis.prepared.rows
    return (frame if len(rows) == len(frame) else frame.iloc[rows]).set_axis(_index(analysis))


def design_frame(analysis: Analysis, features: Sequence[str], rows: Indices) -> pd.DataFrame:
    """The standardised terms of these features, in the rows at these positions."""
    design = analysis.design.only(features)
    columns = design.matrix(rows)[:, 1:-1]
    columns /= analysis.qr.deviations[analysis.qr.columns(analysis.positions(features))]
    names = list(design.labels)
    return pd.DataFrame(columns, index=_index(analysis)[rows], columns=names, copy=False)


def single_column(variable: Variable, outcome: Outcome) -> Floats:
    """One number a row. In a block of terms, each level stands at its score for the response."""
    if variable.width == 1:
        return np.asarray(variable.values, dtype=np.float64)
    scores = outcome.family.stand_in.level_scores(variable.values, outcome.response)
    return np.asarray(scores[variable.values])


def single_columns(analysis: Analysis, features: Sequence[str]) -> Floats:
    design = analysis.design
    return np.array([single_column(design.variable(name), design.outcome) for name in features]).T


def feature_vectors(analysis: Analysis) -> pd.DataFrame:
    """One standardised vector a feature."""
    values = single_columns(analysis, analysis.names)
    values -= values.mean(axis=0)
    spread = values.std(axis=0, ddof=1)
    values /= np.where(spread > 0, spread, 1.0)
    return pd.DataFrame(values.T, index=list(analysis.names), columns=_index(analysis), copy=False)


def shown_values(variable: Variable, rows: Indices) -> np.ndarray:
    """Numbers, or the names of the levels."""
    values = variable.values[rows]
    return np.array(variable.levels, dtype=object)[values] if variable.levels else values


def feature_table(analysis: Analysis, kept: Names, groups: Mapping[str, str]) -> pd.DataFrame:
    """One row a feature. The VIF is among the kept features, and NaN for the others."""

    def fixed() -> pd.DataFrame:
        table, names = analysis.table, list(analysis.names)
        blank = table.frame[names].isna().to_numpy()
        columns = {
            "label": [variable.label for variable in analysis.design.variables],
            "kind": [str(table.kinds[name]) for name in names],
            "relevance": analysis.relevance,
            "correlation": analysis.correlation,
            "missing": np.delete(blank, analysis.prepared.locked, axis=0).mean(axis=0),
        }
        return pd.DataFrame(columns, index=pd.Index(names, name="feature"))

    frame = analysis.cache.get(("feature table",), fixed)
    positions, solution = analysis.positions(kept), analysis.solve(kept)
    is_kept, vif = np.zeros(len(frame), dtype=bool), np.full(len(frame), np.nan)
    is_kept[positions] = True
    if solution is not None:
        vif[positions] = vifs(solution)
    group = [groups.get(name, "other") for name in analysis.names] if groups else frame["kind"]
    return frame.assign(group=group, kept=is_kept, vif=vif)
