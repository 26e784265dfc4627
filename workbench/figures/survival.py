"""For a censored time: survival curves by each kept feature's levels or quartiles."""

import numpy as np
import pandas as pd

from charts.effects import MOST_LINES
from charts.figure import Figure
from charts.survival import survival_panels
from workbench.inference.comparison import Comparison
from workbench.inference.effects import effects_of
from workbench.messages.wording import number
from workbench.models.arrays import Flags
from workbench.models.survival_curves import kaplan_meier
from workbench.models.variables import Variable
from workbench.results.naming import Naming
from workbench.selection.settings import MOST_FEATURES

_STEPS = 200
CAPTION = (
    "Kaplan-Meier curves by level or quartile, with the numbers at risk. They show each feature "
    "alone, and are not adjusted for the others."
)


def survival_figure(comparison: Comparison) -> Figure | None:
    design, naming = comparison.reported.fit.design, Naming(comparison.study)
    outcome = design.outcome
    followed = outcome.family.follow_up(outcome)
    # With competing events, such a curve is no share of anyone.
    if followed is None or followed.has_rivals or not design.variables:
        return None
    times, events, entries = followed.times, followed.events, followed.entries
    end = followed.end or 1.0
    grid = np.unique(
        np.append(0.0, np.quantile(times, np.linspace(0, 1, _STEPS), method="nearest"))
    )
    power = 10.0 ** np.floor(np.log10(end / 5))
    step = min(factor * power for factor in (1, 2, 5, 10) if factor * power >= end / 5)
    ticks, panels = np.arange(0, end * 1.0001, step), {}
    features = (name for one in effects_of(comparison) for name in one.members or [one.feature])
    for name in list(dict.fromkeys(features))[:MOST_FEATURES]:
        curves, at_risk = [], []
        for group, rows in _groups(design.variable(name)).items():
            own = None if entries is None else entries[rows]
            shares = kaplan_meier(times[rows], events[rows], outcome.row_weights[rows], grid, own)
            curves.append(pd.DataFrame({"group": group, "time": grid, "share": shares}).dropna())
            for tick in ticks:
                is_there = rows & (times >= tick) & (True if entries is None else entries <= tick)
                at_risk.append((group, tick, int(outcome.sampling.count(is_there, 2)[1])))
        panels[naming.axis(name)] = (
            pd.concat(curves),
            pd.DataFrame(at_risk, columns=["group", "time", "count"]),
        )
    return survival_panels(panels, naming.axis(outcome.observed.name), tuple(ticks.tolist()), end)


def _groups(variable: Variable) -> dict[str, Flags]:
    if variable.levels:
        commonest = np.sort(np.argsort(-np.bincount(variable.values), kind="stable")[:MOST_LINES])
        return {variable.levels[code]: variable.values == code for code in commonest}
    values = variable.in_own_units
    cuts = np.unique(values)
    if len(cuts) > 4:
        cuts = np.unique(np.quantile(values, [0.25, 0.5, 0.75, 1], method="nearest"))
    bands, groups = np.searchsorted(cuts, values), {}
    for band in np.unique(bands):
        ends = dict.fromkeys(number(end(values[bands == band])) for end in (np.min, np.max))
        groups[" to ".join(ends)] = bands == band
    return groups
