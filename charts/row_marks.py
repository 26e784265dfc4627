"""A dot for each row, a ring on those against the gradient, and a tag on the open one."""

from collections.abc import Sequence
from typing import Any

import altair as alt
import pandas as pd

from charts.figure import click_on, source
from charts.palette import CANVAS_INK, FOCUS, INK
from charts.response import Levels, Unordered


def ring_note(outcomes: Levels) -> str:
    return (
        "○ lies among another outcome"
        if isinstance(outcomes, Unordered)
        else "○ goes against the gradient"
    )


def row_marks(
    place: dict[str, Any], look: dict[str, Any], area: str, brush: alt.Parameter | None = None
) -> list[alt.Chart]:
    """The dots first. `area` is a Vega expression.

    The frame `points` has row, x, y, response, shade, lit and against. `opened` has one or none.
    """
    dim = alt.when(alt.datum.lit == 0).then(alt.value(0.04))
    opacity = (
        dim.otherwise(alt.value(0.8))
        if brush is None
        else dim.when(brush).then(alt.value(0.8)).otherwise(alt.value(0.1))
    )
    tooltip = [alt.Tooltip("row:N", title="Row in the file"), alt.Tooltip("response:N")]
    points = source("points").encode(**place, opacity=opacity, tooltip=tooltip)
    dots = points.mark_point(filled=True, size=alt.ExprRef(area), cursor="pointer", aria=False)
    ring: dict[str, Any] = {"shape": "circle", "fill": "transparent", "cursor": "pointer"}
    rings = points.transform_filter(alt.datum.against == 1).mark_point(
        **ring,
        stroke=alt.ExprRef(CANVAS_INK),
        strokeWidth=1.3,
        size=alt.ExprRef(f"70 + 2.5 * {area}"),
        aria=False,
    )
    # A screen reader finds nothing on a canvas, so each ring has an empty text that names it.
    spoken = (
        source("points")
        .transform_filter(alt.datum.against == 1)
        .transform_calculate(about="'Row ' + datum.row + ' goes against the gradient'")
        .mark_text(text="")
        .encode(**place, description=alt.Description("about:N"))
    )
    opened = source("opened").encode(**place)
    halo = opened.mark_point(stroke=FOCUS, strokeWidth=3, size=380, opacity=1, aria=False)
    named = opened.transform_calculate(name="'row ' + datum.row").encode(text=alt.Text("name:N"))
    # A ringed row is drawn last, lest its neighbours hide its colour. With a key, the browser moves
    # a dot instead of making a new one.
    return [
        dots.encode(**look, order=alt.Order("against:Q"), key=alt.Key("row:N")).add_params(
            click_on("row")
        ),
        rings,
        spoken,
        halo,
        *tag(named, "-21"),
    ]


def tag(texts: alt.Chart, dy: str) -> list[alt.Chart]:
    """Dark text in a pale casing, which can be read on any marks and in either theme."""
    style: dict[str, Any] = {"dy": alt.ExprRef(dy), "fontSize": 12, "fontWeight": "bold"}
    return [
        texts.mark_text(**style, stroke="#ffffff", strokeWidth=4, strokeJoin="round", aria=False),
        texts.mark_text(**style, color="#15181c", aria=False),
    ]


def note_frame(notes: Sequence[str]) -> pd.DataFrame:
    return pd.DataFrame({"note": pd.array(notes, dtype="str"), "line": range(len(notes))})


def note_marks(x: str, y: str) -> alt.Chart:
    """The key to all but the colours, from the frame `notes`. `x` and `y` are Vega expressions."""
    marks: alt.Chart = source("notes").mark_text(
        x=alt.ExprRef(x),
        y=alt.ExprRef(f"{y} + 15 * datum.line"),
        align="left",
        color=INK,
        fontSize=12,
    )
    return marks.encode(text=alt.Text("note:N"))
