"""The small plot behind each check of the model."""

import altair as alt
import pandas as pd

from charts.figure import Figure, cached_spec, source
from charts.labels import text_width
from charts.palette import FOCUS, INK

# The pixels that the points span, in a narrow window.
_LEAST_WIDTH, _LEAST_HEIGHT = 240, 150


def check_plot(points: pd.DataFrame, guide: pd.DataFrame, x_title: str, y_title: str) -> Figure:
    """`points`: x, y, row and label (empty for most). `guide`: the x and y of a line."""
    frames = {"points": points, "guide": guide, "labels": _labels(points)}
    return Figure(
        _spec(x_title, y_title, len(points) < 150), frames, f"{y_title} against {x_title}"
    )


def _labels(points: pd.DataFrame) -> pd.DataFrame:
    """Points too close for a label each share one, which lists them from left to right."""
    spans = points[["x", "y"]].max() - points[["x", "y"]].min()
    labels: list[tuple[float, float, str]] = []
    named = points[points["label"] != ""].sort_values("x")
    for x, y, text in zip(named["x"], named["y"], named["label"], strict=True):
        for other in reversed(labels.copy()):
            reach = (text_width(other[2], 11) + 8) / _LEAST_WIDTH * spans["x"]
            if x - other[0] <= reach and abs(y - other[1]) <= 13 / _LEAST_HEIGHT * spans["y"]:
                labels.remove(other)
                y, text = min(y, other[1]), f"{other[2]}, {text}"
        labels.append((x, y, text))
    return pd.DataFrame(labels, columns=["x", "y", "label"])


@cached_spec
def _spec(x_title: str, y_title: str, few: bool) -> alt.LayerChart:
    place = (
        alt.X("x:Q", title=x_title, scale=alt.Scale(zero=False), axis=alt.Axis(tickCount=6)),
        alt.Y("y:Q", title=y_title, scale=alt.Scale(zero=False), axis=alt.Axis(tickCount=5)),
    )
    points = source("points").mark_circle(
        color=INK, opacity=0.7 if few else 0.3, size=18, aria=False
    )
    return alt.LayerChart(
        layer=[
            points.encode(*place, tooltip=alt.Tooltip("row:N", title="Row in the file")),
            source("guide").mark_line(color=FOCUS, aria=False).encode(*place),
            source("labels")
            .mark_text(color=INK, align="left", dx=5)
            .encode(*place, text=alt.Text("label:N")),
        ],
        width=380,
        height=240,
    )
