"""One variable against another, either of which may be a category."""

from itertools import compress
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from charts.figure import ON_CANVAS, Figure, cached_spec, source
from charts.labels import shorten, wrap
from charts.palette import INK, MUTED


def scatter(points: pd.DataFrame, x_title: str, y_title: str, height: int) -> Figure:
    """`points`: row (its number in the file), x and y. Levels come as categoricals, in order."""
    named = tuple(not pd.api.types.is_numeric_dtype(points[axis]) for axis in "xy")
    if any(named):
        jitter = np.random.default_rng(0).uniform(size=(2, len(points)))
        points = points.assign(x_jitter=jitter[0], y_jitter=jitter[1])
    for axis in compress("xy", named):
        points[f"{axis}_place"], points[axis] = points[axis].cat.codes, points[axis].astype(str)
    # The titles are data, so that another pair redraws this chart instead of building a new one.
    titles = pd.DataFrame(
        {"across": [shorten(x_title, 45)], "up": [wrap(y_title, height - 30, 11)]}
    )
    spec = _spec(named, height, 0.9 if len(points) < 150 else 0.5)
    return Figure(spec, {"points": points, "titles": titles}, "Scatter plot of the open feature")


@cached_spec
def _spec(named: tuple[bool, ...], height: int, opacity: float) -> alt.LayerChart:
    encoding: dict[str, Any] = {"tooltip": alt.Tooltip("row:N", title="Row in the file")}
    for axis, is_named in zip("xy", named, strict=True):
        channel, offset = (alt.X, alt.XOffset) if axis == "x" else (alt.Y, alt.YOffset)
        if is_named:
            labels = alt.Axis(labelAngle=0, labelOverlap=True, labelLimit=48)
            encoding[axis] = channel(
                f"{axis}:N",
                title=None,
                axis=labels,
                sort=alt.EncodingSortField(f"{axis}_place", "min"),
                scale=alt.Scale(paddingInner=0.4, reverse=axis == "y"),
            )
            encoding[f"{axis}Offset"] = offset(f"{axis}_jitter:Q")
        else:
            encoding[axis] = channel(
                f"{axis}:Q",
                title=None,
                axis=alt.Axis(tickCount=4, labelLimit=48),
                scale=alt.Scale(zero=False),
            )
    marks = source("points").mark_circle(color=MUTED, opacity=opacity, size=16, aria=False)
    titles = source("titles")
    across = titles.mark_text(x=alt.ExprRef("width / 2"), y=alt.ExprRef("height + 28"), color=INK)
    up = titles.mark_text(
        x=-68, y=alt.ExprRef("height / 2"), angle=270, color=INK, lineBreak="\n", lineHeight=11
    )
    return alt.LayerChart(
        layer=[
            marks.encode(**encoding),
            across.encode(text=alt.Text("across:N")),
            up.encode(text=alt.Text("up:N")),
        ],
        height=height,
        usermeta=ON_CANVAS,
        padding={"left": 76, "right": 8, "top": 6, "bottom": 36},
        autosize=alt.AutoSizeParams(type="none", contains="padding"),
    )
