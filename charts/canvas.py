"""Marks placed in pixels. With the geometry in the data, one specification serves every state."""

from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from charts.figure import source
from charts.palette import INK

_TEXT_DEFAULTS = {"align": "left", "size": 11, "angle": 0, "colour": INK, "opacity": 1.0}
_BOX_DEFAULTS = {"colour": INK, "opacity": 1.0}


def canvas(*layers: alt.Chart, width: int, height: int) -> alt.LayerChart:
    return alt.LayerChart(
        layer=list(layers),
        width=width,
        height=height,
        padding=0,
        autosize=alt.AutoSizeParams(type="none"),
    )


def at_points() -> dict[str, Any]:
    return {"x": alt.X("x:Q", scale=None), "y": alt.Y("y:Q", scale=None)}


def at_spans() -> dict[str, Any]:
    return {**at_points(), "x2": alt.X2("x2"), "y2": alt.Y2("y2")}


def texts(name: str, **style: Any) -> alt.Chart:
    """Draws a frame made by `text_frame`. Clicks pass through to the marks below."""
    mark = source(name).mark_text(
        baseline="middle",
        align=alt.ExprRef("datum.align"),
        fontSize=alt.ExprRef("datum.size"),
        angle=alt.ExprRef("datum.angle"),
        color=alt.ExprRef("datum.colour"),
        opacity=alt.ExprRef("datum.opacity"),
        aria=False,
        **style,
    )
    chart: alt.Chart = mark.encode(**at_points(), text="text:N")
    return chart


def boxes(name: str, **style: Any) -> alt.Chart:
    """Draws a frame made by `box_frame`."""
    paint = alt.Fill("colour:N", scale=None), alt.FillOpacity("opacity:Q", scale=None)
    chart: alt.Chart = source(name).mark_rect(**style).encode(*paint, **at_spans())
    return chart


def text_frame(*parts: dict[str, Any]) -> pd.DataFrame:
    """Each part gives x, y and text, as values or columns, and may override the style."""
    return _stack(parts, _TEXT_DEFAULTS)


def box_frame(*parts: dict[str, Any]) -> pd.DataFrame:
    """Each part gives x, y, x2 and y2, and may override the colour and opacity."""
    return _stack(parts, _BOX_DEFAULTS)


def _stack(parts: tuple[dict[str, Any], ...], defaults: dict[str, Any]) -> pd.DataFrame:
    columns: dict[str, list[np.ndarray]] = {}
    for part in parts:
        values = {**defaults, **part}
        for key, spread in zip(
            values, np.broadcast_arrays(*map(np.atleast_1d, values.values())), strict=True
        ):
            columns.setdefault(key, []).append(spread)
    return pd.DataFrame({key: np.concatenate(pieces) for key, pieces in columns.items()})
