"""Two plain line charts: the learning curve, and attention over time."""

from collections.abc import Mapping, Sequence

import altair as alt
import pandas as pd

from charts.figure import Figure, cached_spec, source
from charts.palette import EVENT, INK, MUTED, NON_EVENT

_DASHES = [[1, 0], [6, 3], [2, 3]]
_LEGEND = alt.Legend(title=None, orient="top", symbolType="stroke", symbolSize=400, labelLimit=220)


def learning_figure(curve: pd.DataFrame) -> Figure:
    """`curve` has number, fitting_loss and stopping_loss."""
    series = {"stopping_loss": "ids that decide when to stop", "fitting_loss": "ids it learns from"}
    lines = curve.rename(columns=series).melt("number", var_name="series", value_name="value")
    spec = _learning_spec(tuple(series.values()))
    return Figure(spec, {"lines": lines}, "Learning curve: loss by epoch.")


@cached_spec
def _learning_spec(series: tuple[str, ...]) -> alt.Chart:
    x = alt.X("number:Q", title="Epoch (one pass over the ids)").axis(tickMinStep=1, format="d")
    y = alt.Y("value:Q", title="Error (log loss)").scale(zero=False)
    return _lines(series, [INK, MUTED], x, y, alt.Tooltip("number:Q", title="Epoch"), 280)


def moments_figure(
    steps: Sequence[str], time_name: str, series: Mapping[str, Sequence[float]]
) -> Figure:
    """`series` holds, in percent: the positive class, the negative class, and even attention."""
    lines = pd.concat(
        pd.DataFrame({"time": steps, "series": name, "value": values})
        for name, values in series.items()
    )
    spec = _moments_spec(tuple(series), time_name)
    return Figure(spec, {"lines": lines.reset_index(drop=True)}, "Share of attention by time step.")


@cached_spec
def _moments_spec(series: tuple[str, ...], time_name: str) -> alt.Chart:
    x = alt.X("time:O", title=time_name, sort=None).axis(
        labelAngle=0, labelOverlap="greedy", labelSeparation=6
    )
    y = alt.Y("value:Q", title="% of the class's attention")
    return _lines(series, [EVENT, NON_EVENT, MUTED], x, y, alt.Tooltip("time:O", title="Time"), 340)


def _lines(
    series: tuple[str, ...], colours: list[str], x: alt.X, y: alt.Y, where: alt.Tooltip, height: int
) -> alt.Chart:
    names = list(series)
    chart: alt.Chart = source("lines").mark_line(point=alt.OverlayMarkDef(size=22))
    return chart.encode(
        x=x,
        y=y,
        color=alt.Color("series:N", scale=alt.Scale(domain=names, range=colours), legend=_LEGEND),
        strokeDash=alt.StrokeDash(
            "series:N", scale=alt.Scale(domain=names, range=_DASHES), legend=_LEGEND
        ),
        tooltip=[
            where,
            alt.Tooltip("series:N", title="Line"),
            alt.Tooltip("value:Q", title="Value", format=".3~r"),
        ],
    ).properties(height=height)
