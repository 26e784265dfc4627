"""Every pair of a few features, coloured by the response."""

from collections.abc import Sequence
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from charts.figure import Figure, cached_spec, source
from charts.labels import shorten, wrap
from charts.palette import MUTED
from charts.response import Levels, response_channels


def scatter_matrix(
    points: pd.DataFrame, features: Sequence[tuple[str, Levels]], response: str, outcomes: Levels
) -> Figure:
    """`points`: response, shade, and one column for each feature, named v0, v1 and so on.

    A feature is its label and, for a category, its levels in the order in which to draw them.
    """
    jitter = np.random.default_rng(0).uniform(size=(2, len(points)))
    points = points.assign(x_jitter=jitter[0], y_jitter=jitter[1])
    spec = _spec(tuple(features), shorten(response, 40), outcomes)
    return Figure(spec, {"points": points}, "Scatter matrix of the kept features")


@cached_spec
def _spec(
    features: tuple[tuple[str, Levels], ...], response: str, outcomes: Levels
) -> alt.VConcatChart:
    last = len(features) - 1
    side = 750 // last - 8 if last > 2 else 280 // last
    marks = source("points").mark_point(filled=True, size=14, opacity=0.7, aria=False)

    def channels(axis: str, index: int, titled: bool) -> dict[str, Any]:
        label, levels = features[index]
        guide = {
            "title": wrap(label, side, 12, 3).split("\n") if titled else None,
            "labels": titled,
            "ticks": titled,
            "grid": False,
            # Equal room for the labels keeps the titles in line.
            **({"minExtent": 40} if titled and axis == "y" else {}),
        }
        place = {"field": f"v{index}", "axis": guide}
        if not levels:
            guide |= {"tickCount": 3, "labelFlush": True}
            scale = {"zero": False, "nice": False, "padding": 8}
            return {axis: {**place, "type": "quantitative", "scale": scale}}
        guide |= {"labelLimit": 80, "labelOverlap": True, "labelAngle": 270 if axis == "x" else 0}
        bands = {
            "domain": levels,
            "paddingInner": 0.5,
            "paddingOuter": 0.3,
            "reverse": axis == "y",
        }
        return {
            axis: {**place, "type": "nominal", "scale": bands},
            f"{axis}Offset": {"field": f"{axis}_jitter", "type": "quantitative"},
        }

    def panel(row: int, column: int) -> alt.Chart:
        drawn = marks.encode(
            **channels("x", column, row == last),
            **channels("y", row, column == 0),
            **response_channels(response, outcomes, orient="bottom"),
        )
        # Streamlit's theme gives a view's border no width.
        frame = alt.ViewBackground(stroke=MUTED, strokeWidth=1, strokeOpacity=0.7)
        chart: alt.Chart = drawn.properties(width=side, height=side, view=frame)
        return chart

    rows = [
        alt.HConcatChart(hconcat=[panel(row, column) for column in range(row)], spacing=8)
        for row in range(1, len(features))
    ]
    return alt.VConcatChart(vconcat=rows, spacing=8, autosize=alt.AutoSizeParams(type="pad"))
