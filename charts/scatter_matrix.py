"""Every pair of a few features, coloured by the response."""

import altair as alt
import pandas as pd

from charts.figure import Figure, cached_spec, source
from charts.labels import shorten
from charts.palette import MUTED
from charts.radviz import response_colour


def scatter_matrix(points: pd.DataFrame, labels: list[str], response: str) -> Figure:
    """`points`: response, and one column for each label, named v0, v1 and so on."""
    named = not pd.api.types.is_numeric_dtype(points["response"])
    spec = _spec(tuple(shorten(label, 18) for label in labels), shorten(response, 30), named)
    return Figure(spec, {"points": points}, "Scatter matrix of the kept features")


@cached_spec
def _spec(labels: tuple[str, ...], response: str, named: bool) -> alt.VConcatChart:
    last, side = len(labels) - 1, min(220, 760 // (len(labels) - 1))
    marks = source("points").mark_circle(size=10, opacity=0.6, aria=False)

    def channel(index: int, titled: bool) -> dict[str, object]:
        axis = {
            "title": labels[index] if titled else None,
            "labels": titled,
            "tickCount": 3,
            "grid": False,
        }
        return {
            "field": f"v{index}",
            "type": "quantitative",
            "scale": {"zero": False},
            "axis": axis,
        }

    def panel(row: int, column: int) -> alt.Chart:
        drawn = marks.encode(
            x=channel(column, row == last),
            y=channel(row, column == 0),
            color=response_colour(response, named),
        )
        chart: alt.Chart = drawn.properties(
            width=side, height=side, view=alt.ViewBackground(stroke=MUTED)
        )
        return chart

    rows = [
        alt.HConcatChart(hconcat=[panel(row, column) for column in range(row)], spacing=8)
        for row in range(1, len(labels))
    ]
    return alt.VConcatChart(vconcat=rows, spacing=8, autosize=alt.AutoSizeParams(type="pad"))
