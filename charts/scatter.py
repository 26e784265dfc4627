"""One variable against another, either of which may be a category."""

from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from charts.canvas import shorten
from charts.figure import Figure, cached_spec, source
from charts.palette import INK


def scatter(points: pd.DataFrame, x_title: str, y_title: str, height: int) -> Figure:
    """`points`: row (its number in the file), x and y."""
    named = tuple(not pd.api.types.is_numeric_dtype(points[axis]) for axis in "xy")
    jitter = np.random.default_rng(0).uniform(size=(2, len(points)))
    frame = points.assign(x_jitter=jitter[0], y_jitter=jitter[1])
    opacity = 0.7 if len(points) < 150 else 0.3
    spec = _spec((shorten(x_title, 45), shorten(y_title, 28)), named, height, opacity)
    return Figure(spec, {"points": frame}, f"{y_title} against {x_title}")


@cached_spec
def _spec(
    titles: tuple[str, ...], named: tuple[bool, ...], height: int, opacity: float
) -> alt.Chart:
    # Written as dictionaries: there is one specification for each pair of titles.
    encoding: dict[str, Any] = {"tooltip": [{"field": "row", "title": "Row in the file"}]}
    for axis, title, is_named in zip("xy", titles, named, strict=True):
        encoding[axis] = {"field": axis, "title": title}
        if is_named:
            labels = {"labelAngle": 0, "labelOverlap": True, "labelLimit": 80}
            encoding[axis] |= {"type": "nominal", "axis": labels, "scale": {"paddingInner": 0.4}}
            encoding[f"{axis}Offset"] = {"field": f"{axis}_jitter", "type": "quantitative"}
        else:
            encoding[axis] |= {
                "type": "quantitative",
                "scale": {"zero": False},
                "axis": {"tickCount": 5},
            }
    marks = source("points").mark_circle(color=INK, opacity=opacity, size=16, aria=False)
    chart: alt.Chart = marks.encode(**encoding).properties(height=height)
    return chart
