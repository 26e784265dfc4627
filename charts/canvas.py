"""Marks at given places. With the geometry in the data, one specification serves every state.

y is in pixels from the top. So is x from the left, except on a fluid canvas, which follows the
window: there x runs from 0 to 1.
"""

from dataclasses import dataclass
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from charts.figure import source
from charts.palette import INK

_TEXT_DEFAULTS = {"align": "left", "size": 11, "angle": 0, "colour": INK, "opacity": 1.0}
_BOX_DEFAULTS = {"colour": INK, "opacity": 1.0}


@dataclass(frozen=True)
class Label:
    """Text on a fluid canvas, which has to fit whatever the width turns out to be."""

    x: float
    y: float
    text: str
    align: str = "center"
    angle: int = 0
    dx: float = 0
    dy: float = 0
    size: float = 10
    bold: bool = False
    # Longer text ends in an ellipsis. The room is `pixels` plus `share` of the width.
    pixels: float = 0
    share: float = 0
    # Upright text shrinks to fit a column that is this share of the width.
    column: float = 1


def canvas(
    *layers: alt.Chart, height: int, width: int | None = None, left: int = 0, right: int = 0
) -> alt.LayerChart:
    """Fluid without a `width`. Fixed margins keep the figure from jumping when labels change."""
    return alt.LayerChart(
        layer=list(layers),
        width=alt.Undefined if width is None else width,
        height=height,
        padding={"left": left, "right": right, "top": 0, "bottom": 0},
        autosize=alt.AutoSizeParams(type="none", contains="padding"),
    )


def at_points(fluid: bool = False) -> dict[str, Any]:
    across = alt.Scale(domain=[0, 1], nice=False) if fluid else None
    return {"x": alt.X("x:Q", scale=across, axis=None), "y": alt.Y("y:Q", scale=None, axis=None)}


def at_spans(fluid: bool = False) -> dict[str, Any]:
    return {**at_points(fluid), "x2": alt.X2("x2"), "y2": alt.Y2("y2")}


def from_field(field: str) -> alt.ExprRef:
    return alt.ExprRef(f"datum.{field}")


def texts(name: str, **style: Any) -> alt.Chart:
    """Draws a frame made by `text_frame`. Clicks pass through to the marks below."""
    fields: dict[str, Any] = {
        "align": from_field("align"),
        "fontSize": from_field("size"),
        "angle": from_field("angle"),
        "color": from_field("colour"),
        "opacity": from_field("opacity"),
    }
    chart: alt.Chart = source(name).mark_text(baseline="middle", aria=False, **fields | style)
    return chart.encode(**at_points(), text=alt.Text("text:N"))


def label_layer() -> alt.Chart:
    """Draws the frame "labels", made by `label_frame`. A tooltip holds what was cut off."""
    return texts(
        "labels",
        color=INK,
        opacity=1,
        dx=from_field("dx"),
        dy=from_field("dy"),
        fontSize=alt.ExprRef("min(datum.size, 1.1 * datum.column * width)"),
        fontWeight=alt.ExprRef("datum.bold ? 600 : 400"),
        limit=alt.ExprRef("datum.pixels + datum.share * width"),
    ).encode(**at_points(fluid=True), tooltip=alt.Tooltip("text:N"))


def boxes(name: str, **style: Any) -> alt.Chart:
    """Draws a frame made by `box_frame`."""
    paint = alt.Fill("colour:N", scale=None), alt.FillOpacity("opacity:Q", scale=None)
    chart: alt.Chart = source(name).mark_rect(**style).encode(*paint, **at_spans())
    return chart


def text_frame(*parts: dict[str, Any]) -> pd.DataFrame:
    """Each part gives x, y and text, as values or columns, and may override the style."""
    return _stack(parts, _TEXT_DEFAULTS)


def label_frame(labels: list[Label]) -> pd.DataFrame:
    return pd.DataFrame([vars(label) for label in labels])


def margin_for(labels: list[str], most: int = 70) -> int:
    """Room for 10 px labels, in steps of 10 px so that few specifications are built."""
    return min(most, 10 * (max(map(len, labels), default=0) * 6 // 10 + 1))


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
