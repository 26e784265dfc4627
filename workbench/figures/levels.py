"""A feature's adjusted means, and the contrasts between them."""

import pandas as pd

from charts.figure import Figure
from charts.intervals import interval_rows
from workbench.inference.comparison import Comparison
from workbench.inference.estimate import Estimate
from workbench.inference.levels import Level, adjusted_means, contrasts_of
from workbench.messages.wording import capitalised, percent
from workbench.results.digits import in_units
from workbench.results.naming import Naming
from workbench.results.tables.levels import mean_title

_MOST_ROWS = 45


def level_figures(
    comparison: Comparison, feature: str, by: str | None
) -> dict[str, tuple[Figure, str]]:
    """By name, each with its caption."""
    naming, level = Naming(comparison.study), percent(comparison.reporting.level)

    def row(at: Level | None, levels: tuple[Level, ...], one: Estimate) -> tuple[object, ...]:
        name = " against ".join(naming.value(feature, own).bare for own in levels)
        where = "" if by is None or at is None else f"{naming.value(by, at).bare}: "
        where = f"{one.label.block}, " * bool(one.label.block) + where
        return where + name, one.scale.factor * one.value, *in_units(one, one.reported)

    def frame(rows: list[tuple[object, ...]]) -> pd.DataFrame:
        return pd.DataFrame(rows[:_MOST_ROWS], columns=["name", "value", "low", "high"])

    means, contrasts = (
        adjusted_means(comparison, feature, by),
        contrasts_of(comparison, feature, by),
    )
    scale, name, kind = contrasts[0].estimate.scale, naming.plain(feature), means[0].estimate.kind
    cut = f" The first {_MOST_ROWS} are drawn."
    return {
        "means": (
            interval_rows(
                frame([row(m.at, (m.level,), m.estimate) for m in means]),
                mean_title(comparison),
                None,
            ),
            f"Adjusted values by {name}, with {kind} {level} intervals."
            + cut * (len(means) > _MOST_ROWS),
        ),
        "contrasts": (
            interval_rows(
                frame([row(c.at, (c.first, c.second), c.estimate) for c in contrasts]),
                capitalised(scale.name) + f", {scale.unit}" * bool(scale.unit),
                scale.null,
            ),
            f"Contrasts of {name}, with {level} intervals that allow for all the pairs."
            + cut * (len(contrasts) > _MOST_ROWS),
        ),
    }
