"""Radviz with the response's gradient, and parallel coordinates linked to a brush on it."""

from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from charts.figure import Figure, cached_spec, source
from charts.labels import shorten
from charts.palette import INK, MUTED, RESPONSE_SCHEME

_HEIGHT = 410
_REACH_X, _REACH_Y = 1.7, 1.22


def radviz_plot(
    points: pd.DataFrame,
    anchors: pd.DataFrame,
    direction: tuple[float, float],
    lines: pd.DataFrame,
    response: str,
) -> Figure:
    """`points`: row, x, y, response, lit. `anchors`: label, x, y, alignment.

    `lines` repeats the points once for each anchor, with its `axis` (a number) and scaled `value`.
    """
    turn = np.linspace(0, 2 * np.pi, 121)
    dx, dy = direction
    labels = [shorten(label, 20) for label in anchors["label"]]
    side = np.where(anchors["x"].abs() < 0.2, "center", np.where(anchors["x"] > 0, "left", "right"))
    arrow = {"x": -0.8 * dx, "y": -0.8 * dy, "x2": 0.8 * dx, "y2": 0.8 * dy}
    angle = float(np.degrees(np.arctan2(dx, dy)) % 360)
    frames = {
        "points": points,
        "lines": lines,
        "circle": pd.DataFrame({"x": np.cos(turn), "y": np.sin(turn), "turn": turn}),
        "anchors": anchors.assign(
            axis=np.arange(len(anchors)),
            label=labels,
            text=[
                f"{label}\n{value:+.2f}"
                for label, value in zip(labels, anchors["alignment"], strict=True)
            ],
            align=side,
        ),
        "arrow": pd.DataFrame(
            [arrow | {"angle": angle}] if dx or dy else [], columns=[*arrow, "angle"]
        ),
    }
    named = not pd.api.types.is_numeric_dtype(points["response"])
    spec = _spec(shorten(response, 30), named, len(points) < 200)
    return Figure(spec, frames, f"Radviz and parallel coordinates, coloured by {response}")


def response_colour(title: str, named: bool) -> alt.Color:
    # The extremes of the scheme vanish on a dark and on a white page.
    scheme = alt.SchemeParams(name=RESPONSE_SCHEME, extent=[0.12, 0.92])
    scale = alt.Scale(range=["#46508f", "#8fc93a"]) if named else alt.Scale(scheme=scheme)
    legend = alt.Legend(
        type="symbol" if named else "gradient",
        orient="bottom",
        direction="horizontal",
        titleOrient="left",
        gradientLength=220,
        gradientThickness=10,
        offset=0,
    )
    return alt.Color(
        "response:N" if named else "response:Q", title=title, scale=scale, legend=legend
    )


@cached_spec
def _spec(response: str, named: bool, few: bool) -> alt.HConcatChart:
    brush = alt.selection_interval(name="brush", encodings=["x", "y"])
    colour = response_colour(response, named)
    return alt.HConcatChart(
        hconcat=[_circle(brush, colour, named, few), _parallel(brush, colour, few)],
        spacing=16,
        autosize=alt.AutoSizeParams(type="pad"),
    )


def _circle(brush: alt.Parameter, colour: alt.Color, named: bool, few: bool) -> alt.LayerChart:
    place: dict[str, Any] = {
        "x": alt.X("x:Q", axis=None, scale=alt.Scale(domain=[-_REACH_X, _REACH_X], nice=False)),
        "y": alt.Y("y:Q", axis=None, scale=alt.Scale(domain=[-_REACH_Y, _REACH_Y], nice=False)),
    }
    shown = alt.when(alt.datum.lit == 0).then(alt.value(0.04)).when(brush).then(alt.value(0.8))
    points = source("points").mark_point(filled=True, size=45 if few else 16, aria=False)
    points = points.encode(
        **place,
        color=colour,
        opacity=shown.otherwise(alt.value(0.1)),
        tooltip=[alt.Tooltip("row:Q", title="Row in the file"), alt.Tooltip("response:N")],
    )
    if named:
        points = points.encode(shape=alt.Shape("response:N", legend=None))
    anchors = source("anchors").encode(**place)
    arrow = source("arrow").encode(**place)
    return alt.LayerChart(
        layer=[
            source("circle")
            .mark_line(color=MUTED, strokeWidth=1, aria=False)
            .encode(**place, order="turn:Q"),
            points.add_params(brush),
            arrow.mark_rule(color=INK, strokeWidth=1.5, aria=False).encode(x2="x2", y2="y2"),
            arrow.mark_point(
                shape="triangle",
                filled=True,
                color=INK,
                opacity=1,
                size=140,
                angle=alt.ExprRef("datum.angle"),
                aria=False,
            ).transform_calculate(x="datum.x2", y="datum.y2"),
            anchors.mark_square(color=INK, opacity=1, size=45, aria=False),
            anchors.mark_text(
                color=INK,
                lineBreak="\n",
                baseline="middle",
                align=alt.ExprRef("datum.align"),
                dx=alt.ExprRef("9 * datum.x"),
                dy=alt.ExprRef("-6 - 17 * datum.y"),
            ).encode(text="text:N"),
        ],
        width=int(_HEIGHT * _REACH_X / _REACH_Y),
        height=_HEIGHT,
    )


def _parallel(brush: alt.Parameter, colour: alt.Color, few: bool) -> alt.LayerChart:
    axis = alt.X("axis:O", axis=None, scale=alt.Scale(type="point", padding=0.3))
    ends = alt.Axis(values=[0, 1], labelExpr="datum.value ? 'max' : 'min'", title=None, grid=False)
    lines = (
        source("lines")
        .transform_filter(alt.datum.lit == 1)
        .transform_filter(brush)
        # Not `opacity`: a PNG would then need a layer for each line, and 15 seconds more.
        .mark_line(strokeWidth=0.8, strokeOpacity=0.6 if few else 0.22, aria=False)
        .encode(
            axis,
            alt.Y("value:Q", axis=ends, scale=alt.Scale(domain=[0, 1])),
            colour,
            detail="row:N",
        )
    )
    axes = source("anchors").encode(axis)
    names = axes.mark_text(color=INK, angle=320, align="right", dy=8, aria=False)
    return alt.LayerChart(
        layer=[
            lines,
            axes.mark_rule(color=MUTED, aria=False),
            names.encode(y=alt.value("height"), text="label:N"),
        ],
        width=390,
        height=_HEIGHT - 70,
    )
