"""One feature against the response, or two against each other: too few for Radviz."""

from dataclasses import dataclass
from typing import Any

import altair as alt
import pandas as pd

from charts.figure import Figure, cached_spec
from charts.labels import shorten
from charts.response import Levels, level_label, response_channels
from charts.row_marks import note_frame, note_marks, ring_note, row_marks


@dataclass(frozen=True)
class Axis:
    title: str
    # A category's levels, which are drawn around 0, 1 and so on.
    levels: Levels = ()


def few_features_plot(
    points: pd.DataFrame, opened: pd.DataFrame, x: Axis, y: Axis, response: str, outcomes: Levels
) -> Figure:
    """`points` and `opened` are as `row_marks` takes them."""
    frames = {
        "points": points.reset_index(drop=True),
        "opened": opened.reset_index(drop=True),
        "notes": note_frame([ring_note(outcomes)] * bool(points["against"].any())),
    }
    spec = _spec(x, y, shorten(response, 40), outcomes, len(points) < 200)
    return Figure(spec, frames, f"{y.title} against {x.title}, coloured by {response}")


def _guides(axis: Axis) -> dict[str, Any]:
    title, count = shorten(axis.title, 60), len(axis.levels)
    if not count:
        return {"title": title, "scale": alt.Scale(zero=False, nice=False, padding=24)}
    ticks = alt.Axis(values=list(range(count)), labelExpr=level_label(axis.levels, 24), grid=False)
    return {
        "title": title,
        "scale": alt.Scale(domain=[-0.5, count - 0.5], nice=False),
        "axis": ticks,
    }


@cached_spec
def _spec(x: Axis, y: Axis, response: str, outcomes: Levels, few: bool) -> alt.LayerChart:
    place = {"x": alt.X("x:Q", **_guides(x)), "y": alt.Y("y:Q", **_guides(y))}
    look = response_channels(response, outcomes, orient="bottom")
    marks = row_marks(place, look, "60" if few else "30")
    return alt.LayerChart(layer=[*marks, note_marks("0", "-10")], width=740, height=450)
