"""What the matrix grid and the T-partite graphs share: a plain drawing surface, and text on it.

x runs from 0 to 1 across the available width, so that the figures follow the window. y is in
pixels from the top.
"""

from dataclasses import dataclass
from typing import Any

import altair as alt
import pandas as pd

from charts.figure import source
from charts.palette import INK


@dataclass(frozen=True)
class Label:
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


def label_frame(labels: list[Label]) -> pd.DataFrame:
    return pd.DataFrame([vars(label) for label in labels])


def placed() -> dict[str, Any]:
    across = alt.Scale(domain=[0, 1], nice=False)
    return {"x": alt.X("x:Q", scale=across, axis=None), "y": alt.Y("y:Q", scale=None, axis=None)}


def from_field(field: str) -> alt.ExprRef:
    return alt.ExprRef(f"datum.{field}")


def label_layer() -> alt.Chart:
    marks: alt.Chart = source("labels").mark_text(
        color=INK,
        baseline="middle",
        align=from_field("align"),
        angle=from_field("angle"),
        dx=from_field("dx"),
        dy=from_field("dy"),
        fontSize=alt.ExprRef("min(datum.size, 1.1 * datum.column * width)"),
        fontWeight=alt.ExprRef("datum.bold ? 600 : 400"),
        limit=alt.ExprRef("datum.pixels + datum.share * width"),
        aria=False,
    )
    return marks.encode(**placed(), text="text:N", tooltip="text:N")


def canvas(*layers: alt.Chart, height: int, left: int, right: int = 6) -> alt.LayerChart:
    """Fixed margins keep the figure from jumping when its labels change."""
    return alt.LayerChart(
        layer=list(layers),
        height=height,
        padding={"left": left, "right": right, "top": 0, "bottom": 0},
        autosize=alt.AutoSizeParams(type="none", contains="padding"),
    )


def margin_for(texts: list[str], most: int = 70) -> int:
    """Room for 10 px labels, in steps of 10 px so that few specifications are built."""
    return min(most, 10 * (max(map(len, texts), default=0) * 6 // 10 + 1))
