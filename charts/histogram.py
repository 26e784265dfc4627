"""Counts in bins or in levels."""

import altair as alt
import pandas as pd

from charts.figure import Figure, cached_spec, source
from charts.labels import shorten
from charts.palette import INK, MUTED


def histogram(
    bins: pd.DataFrame, title: str, unit: str, height: int, rule: float | None = None
) -> Figure:
    """`bins`: low, high and count; or level and count. `rule` marks a threshold."""
    frames = {"bins": bins, "rule": pd.DataFrame({"low": [] if rule is None else [rule]})}
    spec = _spec(shorten(title, 70), unit, height, "level" in bins)
    return Figure(spec, frames, f"Distribution of {title}")


@cached_spec
def _spec(title: str, unit: str, height: int, levels: bool) -> alt.TopLevelMixin:
    count = alt.Y("count:Q", title=unit, axis=alt.Axis(tickCount=3))
    bars = source("bins").mark_bar(color=MUTED, tooltip=True).properties(height=height)
    if levels:
        axis = alt.Axis(labelAngle=0, labelOverlap=True, labelLimit=70)
        chart: alt.Chart = bars.encode(alt.X("level:N", title=title, sort=None, axis=axis), count)
        return chart
    low = alt.X("low:Q", bin="binned", title=title, axis=alt.Axis(tickCount=6))
    rule = source("rule").mark_rule(color=INK, strokeWidth=2, strokeDash=[4, 3])
    return alt.LayerChart(
        layer=[bars.encode(low, count, x2=alt.X2("high")), rule.encode(alt.X("low:Q", title=title))]
    )
