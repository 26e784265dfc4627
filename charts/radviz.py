"""Radviz with the response's gradient, and parallel coordinates linked to a brush on it.

Both are layers of one view, placed by its width, so that they can stack and still share the brush.
"""

from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from charts.figure import ON_CANVAS, Figure, cached_spec, source
from charts.labels import shorten, wrap
from charts.palette import CANVAS_INK, FOCUS, INK, MUTED
from charts.response import Levels, response_channels
from charts.row_marks import note_frame, note_marks, ring_note, row_marks, tag

_LINE = 12
_INK = alt.ExprRef(CANVAS_INK)
# In pixels, each from those before it.
_LAYOUT = {
    "stacked": "width < 860",
    "narrow": "width < 500",
    "panel": "stacked ? width : min(590, 0.58 * width)",
    "radius": "min(168, panel / 2 - (narrow ? 80 : 120))",
    "middle": "radius + 48",
    "key_top": "2 * middle",
    "key_left": "narrow ? panel / 2 - 110 : panel / 2 - 230",
    "lines_left": "stacked ? 70 : panel + 60",
    "lines_top": "stacked ? key_top + (narrow ? 125 : 70) : 12",
    "lines_bottom": "stacked ? lines_top + 220 : key_top - 70",
    "lines_height": "lines_bottom - lines_top",
    "lines_gap": "(width - 24 - lines_left) / (length(data('anchors')) - 1) / lines_height",
    "height": "lines_bottom + 122",
}
_BRUSH_DRAG = (
    "[pointerdown[!event.item || !event.item.datum || !event.item.datum.no_brush], "
    "window:pointerup] > window:pointermove!"
)


def radviz_plot(
    points: pd.DataFrame,
    anchors: pd.DataFrame,
    direction: tuple[float, float],
    zoom: float,
    lines: pd.DataFrame,
    values: np.ndarray,
    open_line: pd.DataFrame,
    response: str,
    outcomes: Levels,
) -> Figure:
    """`points` are as `row_marks` takes them, already magnified by `zoom`.

    `anchors`: label, feature, x, y, alignment, contribution, and whether that is `little`.
    `lines` are some of the points, and `values` has a row for each, with a column for each anchor.
    `open_line` repeats the open point, if any, for each `axis`, with its `value` and its `text`.
    """
    turn = np.linspace(0, 2 * np.pi, 121)
    dx, dy = direction
    arrow = {"x": -0.8 * dx, "y": -0.8 * dy, "x2": 0.8 * dx, "y2": 0.8 * dy}
    angle = float(np.degrees(np.arctan2(dx, dy)) % 360)
    rises = f"towards {shorten(outcomes[-1], 24)}" if outcomes else f"{shorten(response, 26)} rises"
    notes = [f"→ {rises}"] * bool(dx or dy)
    notes += [ring_note(outcomes)] * bool(points["against"].any())
    notes += ["□ adds little to the picture"] * bool(anchors["little"].any())
    notes += [f"Dots centred, and magnified {zoom:.1f}×"] * (zoom > 1)
    frames = {
        "points": points,
        "opened": open_line.head(1),
        "lines": lines.assign(path=_paths(values)),
        "open_line": open_line.assign(text=[shorten(text, 18) for text in open_line["text"]]),
        "notes": note_frame(notes),
        "circle": pd.DataFrame({"x": np.cos(turn), "y": np.sin(turn), "turn": turn}),
        "anchors": _labelled(anchors, bool(dx or dy)),
        "arrow": pd.DataFrame(
            [arrow | {"angle": angle}] if dx or dy else [], columns=[*arrow, "angle"]
        ),
    }
    spec = _spec(shorten(response, 40), outcomes, len(points) < 200)
    return Figure(spec, frames, f"Radviz and parallel coordinates, coloured by {response}")


def _paths(values: np.ndarray) -> list[str]:
    """Each row as one SVG path, in heights of the panel, with X for the gap between two axes.

    A line mark would need a datum for each value, which the browser is slow to draw.
    """
    rises = np.diff(values.round(4), axis=1, prepend=0.0)
    pattern = "M0,{:.4f}" + "lX,{:.4f}" * (values.shape[1] - 1)
    return [pattern.format(*row) for row in (-rises).tolist()]


def _labelled(anchors: pd.DataFrame, has_arrow: bool) -> pd.DataFrame:
    given = {str(name): column.to_numpy() for name, column in anchors.items()}
    inset = 1 - np.abs(given["x"])
    centred, few = inset > 0.8, len(anchors) <= 8

    def names(rooms: np.ndarray) -> list[str]:
        return [
            wrap(label, round(room), 11, 3 if few and not above else 2)
            for label, room, above in zip(given["label"], rooms, centred, strict=True)
        ]

    # An angle, because a signed number from -1 to 1 under a name reads as its correlation.
    degrees = np.degrees(np.arccos(np.abs(given["alignment"]).clip(max=1)))
    lines = 2 if len(anchors) <= 10 else 1
    derived: dict[str, Any] = {
        "axis": np.arange(len(anchors)),
        "align": np.where(centred, "center", np.where(given["x"] > 0, "left", "right")),
        "wide_name": names(np.where(centred, 140, 110 + 130 * inset)),
        "narrow_name": names(np.where(centred, 100, 72 + 90 * inset)),
        "axis_name": [wrap(label, 120, 11, lines) for label in given["feature"]],
        "wide_angle": [f"{d:.0f}° off the arrow's line" if has_arrow else "" for d in degrees],
        "narrow_angle": [f"{d:.0f}° off the line" if has_arrow else "" for d in degrees],
    }
    return pd.DataFrame({**given, **derived})


def _between(start: str, end: str) -> list[alt.ExprRef]:
    return [alt.ExprRef(start), alt.ExprRef(end)]


@cached_spec
def _spec(response: str, outcomes: Levels, few: bool) -> alt.LayerChart:
    brush = alt.selection_interval(name="brush", encodings=["x", "y"], on=_BRUSH_DRAG)
    key = {"legendX": alt.ExprRef("key_left"), "legendY": alt.ExprRef("key_top")}
    look = response_channels(response, outcomes, orient="none", titlePadding=3, **key)
    chart = alt.LayerChart(
        layer=[_circle(brush, look, few), _parallel(brush, look["color"].legend(None), few)],
        width=1040,
        height=484,
        padding={"left": 0, "right": 0, "top": 0, "bottom": 0},
        autosize=alt.AutoSizeParams(type="none"),
        usermeta=ON_CANVAS,
        resolve=alt.Resolve(
            scale={"x": "independent", "y": "independent"},
            legend={"color": "independent", "shape": "independent"},
        ),
    )
    # `add_params` would copy every layer several times over.
    chart["params"] += [alt.param(name=name, expr=rule).param for name, rule in _LAYOUT.items()]
    return chart


def _circle(brush: alt.Parameter, look: dict[str, Any], few: bool) -> alt.LayerChart:
    across = _between("panel / 2 - radius", "panel / 2 + radius")
    up = _between("middle + radius", "middle - radius")
    place: dict[str, Any] = {
        "x": alt.X("x:Q", axis=None, scale=alt.Scale(domain=[-1, 1], range=across)),
        "y": alt.Y("y:Q", axis=None, scale=alt.Scale(domain=[-1, 1], range=up)),
    }
    points, *marks = row_marks(place, look, f"{45 if few else 18} * radius / 168", brush)
    anchors = source("anchors").encode(**place)
    about = [
        alt.Tooltip("label:N", title="Anchor"),
        alt.Tooltip("alignment:Q", title="Cosine with the arrow (not r)", format="+.2f"),
        alt.Tooltip("contribution:Q", title="R² that it adds to the picture", format=".3f"),
    ]
    texts = anchors.transform_calculate(
        name="narrow ? datum.narrow_name : datum.wide_name",
        angle="narrow ? datum.narrow_angle : datum.wide_angle",
        depth=f"{_LINE} * length(split(datum.name, '\\n'))",
        first="-datum.depth / 2 - datum.y * (datum.depth / 2 + 13)",
    )
    text: dict[str, Any] = {
        "color": INK,
        "baseline": "middle",
        "align": alt.ExprRef("datum.align"),
        "dx": alt.ExprRef("8 * datum.x"),
    }
    arrow = source("arrow").encode(**place)
    return alt.LayerChart(
        layer=[
            source("circle")
            .mark_line(color=MUTED, strokeWidth=1, aria=False)
            .encode(**place, order=alt.Order("turn:Q")),
            points.add_params(brush),
            arrow.mark_rule(color=_INK, strokeWidth=1.5, aria=False).encode(
                x2=alt.X2("x2"), y2=alt.Y2("y2")
            ),
            arrow.mark_point(
                shape="triangle",
                filled=True,
                color=_INK,
                opacity=1,
                size=140,
                angle=alt.ExprRef("datum.angle"),
                aria=False,
            ).transform_calculate(x="datum.x2", y="datum.y2"),
            *marks,
            note_marks("key_left + (narrow ? 0 : 260)", "key_top + (narrow ? 56 : -2)"),
            anchors.mark_point(
                shape="square",
                stroke=_INK,
                strokeWidth=1.5,
                fill=alt.ExprRef(f"datum.little ? 'transparent' : {CANVAS_INK}"),
                opacity=1,
                size=70,
            ).encode(tooltip=about),
            texts.mark_text(
                **text, dy=alt.ExprRef("datum.first"), lineBreak="\n", lineHeight=_LINE, aria=False
            ).encode(text=alt.Text("name:N")),
            texts.mark_text(
                **text,
                dy=alt.ExprRef("datum.first + datum.depth"),
                fontSize=10,
                opacity=0.75,
                aria=False,
            ).encode(text=alt.Text("angle:N")),
        ]
    )


def _parallel(brush: alt.Parameter, colour: alt.Color, few: bool) -> alt.LayerChart:
    across = alt.Scale(type="point", padding=0, range=_between("lines_left", "width - 24"))
    up = alt.Scale(domain=[0, 1], range=_between("lines_bottom", "lines_top"))
    axis = alt.X("axis:O", axis=None, scale=across)
    ends = alt.Axis(
        values=[0, 1],
        labelExpr="datum.value ? 'max' : 'min'",
        title=None,
        grid=False,
        offset=alt.ExprRef("-lines_left"),
    )
    lines = (
        source("lines")
        .transform_filter(alt.datum.lit == 1)
        .transform_filter(brush)
        .mark_point(
            x=alt.ExprRef("lines_left"),
            y=alt.ExprRef("lines_bottom"),
            shape=alt.ExprRef("join(split(datum.path, 'X'), lines_gap)"),
            # A path's unit is half the root of the size.
            size=alt.ExprRef("4 * lines_height * lines_height"),
            fill=None,
            strokeWidth=0.8,
            # With any other `opacity` a PNG would need a layer for each line, and 15 seconds more.
            opacity=1,
            strokeOpacity=0.6 if few else 0.22,
            aria=False,
        )
        .encode(colour, key=alt.Key("row:N"))
    )
    axes = source("anchors").encode(axis)
    span: dict[str, Any] = {"y": alt.ExprRef("lines_top"), "y2": alt.ExprRef("lines_bottom")}
    names = axes.mark_text(
        y=alt.ExprRef("lines_bottom + 8"),
        color=INK,
        angle=300,
        align="right",
        lineBreak="\n",
        lineHeight=_LINE,
        aria=False,
    )
    # A box drawn over the lines would hold no point of the circle, and so hide them all.
    cover = (
        source("anchors")
        .transform_filter("datum.axis == 0")
        .transform_calculate(no_brush="true")
        .mark_rect(
            x=alt.ExprRef("lines_left - 40"),
            x2=alt.ExprRef("width"),
            y=alt.ExprRef("lines_top - 12"),
            y2=alt.ExprRef("height"),
            fill="transparent",
            cursor="default",
            # Vega-Lite lets the pointer through a mark that has no tooltip. This one stays empty.
            tooltip=True,
            aria=False,
        )
    )
    rules = axes.mark_rule(color=MUTED, aria=False, **span)
    opened = source("open_line").encode(axis, alt.Y("value:Q", axis=ends, scale=up))
    open_row = [
        opened.mark_line(color=_INK, strokeWidth=5, strokeJoin="round", aria=False),
        opened.mark_line(color=FOCUS, strokeWidth=2.5, strokeJoin="round", aria=False),
        *tag(opened.encode(text=alt.Text("text:N")), "datum.value > 0.9 ? 14 : -14"),
    ]
    return alt.LayerChart(
        layer=[lines, rules, *open_row, names.encode(text=alt.Text("axis_name:N")), cover]
    )
