"""Held-out predictions against what was observed, and the ROC curve."""

import altair as alt
import pandas as pd

from charts.figure import Figure, cached_spec, source
from charts.labels import shorten
from charts.palette import MUTED, SELECTION

_SIDE = 230


def calibration_plot(
    rows: pd.DataFrame, bins: pd.DataFrame, x_title: str, y_title: str, is_share: bool
) -> Figure:
    """`rows` has x and y. `bins` has x, y, low and high."""
    values = pd.concat([rows["x"], rows["y"], bins["x"], bins["low"], bins["high"]])
    ends = [0.0 if is_share else float(values.min()), float(values.max())]
    frames = {"rows": rows, "bins": bins, "ideal": pd.DataFrame({"x": ends, "y": ends})}
    spec = _calibration(
        shorten(x_title, 40), shorten(y_title, 40), "%" if is_share else "~s" * (ends[1] >= 1e5)
    )
    return Figure(spec, frames, f"{y_title} against {x_title}")


def roc_plot(points: pd.DataFrame) -> Figure:
    """x, y, low and high."""
    frames = {"points": points, "ideal": pd.DataFrame({"x": [0.0, 1.0], "y": [0.0, 1.0]})}
    return Figure(_roc(), frames, "The ROC curve")


def _axes(x_title: str, y_title: str, pattern: str) -> tuple[alt.X, alt.Y]:
    axis = alt.Axis(format=pattern or alt.Undefined, tickCount=5, labelOverlap=True)
    scale = alt.Scale(zero=False, nice=False, padding=6)
    return alt.X("x:Q", title=x_title, axis=axis, scale=scale), alt.Y(
        "y:Q", title=y_title, axis=axis, scale=scale
    )


def _diagonal(x: alt.X, y: alt.Y) -> alt.Chart:
    line: alt.Chart = source("ideal").mark_line(
        color=MUTED, strokeDash=[4, 3], strokeWidth=1, aria=False
    )
    return line.encode(x, y)


@cached_spec
def _calibration(x_title: str, y_title: str, pattern: str) -> alt.LayerChart:
    x, y = _axes(x_title, y_title, pattern)
    layers = [
        source("rows").mark_circle(color=MUTED, opacity=0.3, size=12, aria=False).encode(x, y),
        _diagonal(x, y),
        source("bins")
        .mark_rule(color=SELECTION, strokeWidth=2)
        .encode(x, alt.Y("low:Q", title=y_title), alt.Y2("high")),
        source("bins")
        .mark_point(color=SELECTION, filled=True, shape="square", size=45, opacity=1)
        .encode(x, y),
    ]
    return alt.LayerChart(layer=layers, width=_SIDE, height=_SIDE)


@cached_spec
def _roc() -> alt.LayerChart:
    x, y = _axes("False alarms", "Events caught", "%")
    layers = [
        _diagonal(x, y),
        source("points")
        .mark_area(color=SELECTION, opacity=0.25)
        .encode(x, alt.Y("low:Q", title="Events caught"), alt.Y2("high")),
        source("points")
        .mark_line(color=SELECTION, strokeWidth=2)
        .encode(x, y, order=alt.Order("y:Q")),
    ]
    return alt.LayerChart(layer=layers, width=_SIDE, height=_SIDE)
