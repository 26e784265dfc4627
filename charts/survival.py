"""Survival curves by group, with the numbers at risk beneath."""

import altair as alt
import pandas as pd

from charts.effects import DASHES
from charts.figure import Figure, cached_spec, source
from charts.labels import shorten
from charts.palette import GROUPS, INK

_WIDTH = 230


def survival_panels(
    panels: dict[str, tuple[pd.DataFrame, pd.DataFrame]],
    time_title: str,
    ticks: tuple[float, ...],
    end: float,
) -> Figure:
    """By title: the curves (group, time, share), and those at risk (group, time, count)."""
    frames, groups = {}, []
    for index, (title, (curves, at_risk)) in enumerate(panels.items()):
        frames[f"curves_{index}"], frames[f"risk_{index}"] = curves, at_risk
        groups.append((title, tuple(dict.fromkeys(curves["group"]))))
    return Figure(
        _spec(tuple(groups), time_title, ticks, end), frames, "Share free of the event over time"
    )


@cached_spec
def _spec(
    panels: tuple[tuple[str, tuple[str, ...]], ...],
    time_title: str,
    ticks: tuple[float, ...],
    end: float,
) -> alt.ConcatChart:
    scale, charts = alt.Scale(domain=[0, end], nice=False, padding=10), []
    for index, (title, groups) in enumerate(panels):
        legend = alt.Legend(
            orient="top", title=shorten(title, 36), columns=2, labelLimit=100, offset=4
        )
        curves = (
            source(f"curves_{index}")
            .mark_line(interpolate="step-after", strokeWidth=2)
            .encode(
                alt.X(
                    "time:Q",
                    title=shorten(time_title, 36),
                    scale=scale,
                    axis=alt.Axis(values=ticks, grid=False),
                ),
                alt.Y(
                    "share:Q",
                    title="Free of the event",
                    scale=alt.Scale(domain=[0, 1]),
                    axis=alt.Axis(format="%", tickCount=4),
                ),
                alt.Color("group:N", scale=alt.Scale(domain=groups, range=GROUPS), legend=legend),
                alt.StrokeDash(
                    "group:N", scale=alt.Scale(domain=groups, range=DASHES), legend=legend
                ),
            )
        )
        counts = (
            source(f"risk_{index}")
            .mark_text(color=INK, fontSize=10)
            .encode(
                alt.X("time:Q", scale=scale, axis=None),
                alt.Y(
                    "group:N",
                    title="At risk",
                    sort=list(groups),
                    axis=alt.Axis(
                        labelLimit=70,
                        ticks=False,
                        domain=False,
                        labelFontSize=10,
                        labelOverlap=False,
                    ),
                ),
                alt.Text("count:Q", format=","),
            )
        )
        parts = [
            curves.properties(width=_WIDTH, height=140),
            counts.properties(width=_WIDTH, height=14 * len(groups)),
        ]
        charts.append(alt.VConcatChart(vconcat=parts, spacing=4))
    own = alt.ScaleResolveMap(color="independent", strokeDash="independent")
    return alt.ConcatChart(concat=charts, columns=3, spacing=18, resolve=alt.Resolve(scale=own))
