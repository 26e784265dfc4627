"""Figures of single features: relevance, scatter and distribution."""

import numpy as np
import pandas as pd

from charts.figure import Figure
from charts.histogram import histogram
from charts.relevance import relevance_bars
from charts.scatter import scatter
from workbench.models.arrays import Indices
from workbench.models.variables import Variable
from workbench.runtime.subsample import seeded_sample
from workbench.selection import StudyState
from workbench.selection.frames import shown_values
from workbench.selection.rules.recommended import TheRest
from workbench.selection.settings import WIDE

MOST_POINTS = 1000
BARS_WHEN_WIDE = 20


def drawn_rows(study: StudyState) -> Indices:
    return seeded_sample(study.row_count, MOST_POINTS, study.options.seed)


def sample_note(study: StudyState) -> str:
    rows = study.row_count
    note = f"Drawn: a seeded sample of {MOST_POINTS:,} rows. The numbers use all {rows:,}."
    return note if rows > MOST_POINTS else ""


def is_wide(study: StudyState) -> bool:
    return len(study.features) > WIDE


def relevance_figure(study: StudyState, focus: str | None = None) -> Figure:
    """Every feature; in a wide table, the strongest few."""
    ranked = study.analysis.most_relevant(study.features)
    shown = ranked[:BARS_WHEN_WIDE] if is_wide(study) else ranked
    height = 380 if is_wide(study) else max(520, 14 * len(shown) + 60)
    features = study.feature_table().loc[shown].reset_index()
    features["state"] = _states(study, shown)
    response = study.outcome.response.label
    return relevance_bars(features, study.rules.min_relevance, response, focus, height)


def _states(study: StudyState, names: list[str]) -> list[str]:
    """The word beside each bar."""
    rules, situation = study.rules, study.situation
    wanted = TheRest.under(rules).target(situation).names if rules.recommends else ()

    def state(name: str) -> str:
        if name in study.dropped:
            return "dropped"
        if name in situation.constraints.pinned:
            return "must stay"
        if study.analysis.relevance_of(name) >= rules.min_relevance:
            return ""
        return "weak, but stays" if name in wanted else "weak"

    return list(map(state, names))


def relevance_distribution(study: StudyState) -> Figure:
    title = f"Relevance of all {len(study.features):,} features; dashed: the threshold"
    bins = _bins(study.analysis.relevance, 50)
    return histogram(bins, title, "Features", 140, study.rules.min_relevance)


def scatter_figure(study: StudyState, x: str, y: str | None = None, height: int = 200) -> Figure:
    """Against the response, unless `y` names a feature."""
    rows = drawn_rows(study)
    across, up = study.variable(x), study.outcome.response if y is None else study.variable(y)
    points = pd.DataFrame({"row": study.row_numbers[rows]})
    for axis, variable in (("x", across), ("y", up)):
        values, levels = shown_values(variable, rows), list(variable.levels)
        points[axis] = pd.Categorical(values, levels) if levels else values
    return scatter(points, across.label, up.label, height)


def distribution_figure(study: StudyState, name: str, height: int = 120) -> Figure:
    variable = study.variable(name)
    bins = study.analysis.cache.get(("distribution", name), lambda: _counts(variable), most=64)
    return histogram(bins, variable.label, "Rows", height)


def _counts(variable: Variable) -> pd.DataFrame:
    if variable.levels:
        return pd.DataFrame({"level": variable.levels, "count": np.bincount(variable.values)})
    return _bins(variable.values, 20)


def _bins(values: np.ndarray, count: int) -> pd.DataFrame:
    # Counted from the minimum: values near 2e14 may have too few digits for distinct edges.
    low = values.min()
    counts, edges = np.histogram(values - low, count)
    return pd.DataFrame({"low": low + edges[:-1], "high": low + edges[1:], "count": counts})
