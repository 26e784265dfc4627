"""Small multiples of a model's mean response along each feature, on one scale."""

import json
from dataclasses import dataclass
from typing import Any

import altair as alt
import pandas as pd

from charts.figure import ON_CANVAS, Figure, cached_spec, source
from charts.labels import shorten
from charts.palette import GROUPS, INK, MUTED, SELECTION

DASHES = ([1, 0], [6, 3], [2, 2], [8, 3, 2, 3], [12, 3], [1, 4], [4, 6], [8, 2, 1, 2])
_MARKS = (
    "circle",
    "square",
    "diamond",
    "triangle-up",
    "cross",
    "triangle-down",
    "triangle-left",
    "triangle-right",
)
MOST_LINES = len(DASHES)


@dataclass(frozen=True)
class Panel:
    title: str
    x_title: str
    # The names of the places 0, 1, 2 and so on, where the feature is a category.
    levels: tuple[str, ...] = ()
    # The names of the lines, where there are several.
    lines: tuple[str, ...] = ()
    lines_title: str = ""


@dataclass(frozen=True)
class Scale:
    title: str
    format: str
    low: float
    high: float
    is_ratio: bool


def effect_panels(
    panels: list[tuple[Panel, pd.DataFrame, pd.DataFrame]],
    scale: Scale,
    size: tuple[int, int, int],
) -> Figure:
    """Each panel has its means (x, line, y, low, high) and its rows (x, y).

    `size` is the number of columns, and the width and height of a panel.
    """
    frames: dict[str, pd.DataFrame] = {}
    for index, (_, means, rows) in enumerate(panels):
        frames |= {f"means_{index}": means, f"rows_{index}": rows}
    spec = _spec(tuple(panel for panel, _, _ in panels), scale, size)
    return Figure(spec, frames, f"{scale.title} along each feature")


@cached_spec
def _spec(
    panels: tuple[Panel, ...],
    scale: Scale,
    size: tuple[int, int, int],
) -> alt.ConcatChart:
    columns, width, height = size
    charts = []
    for index, panel in enumerate(panels):
        is_first = index % columns == 0
        title = shorten(scale.title, height // 6) if is_first else None
        axis = alt.Axis(
            tickCount=4,
            values=[2.0**power for power in range(-8, 9)] if scale.is_ratio else alt.Undefined,
            labels=is_first,
            ticks=False,
            format=scale.format or alt.Undefined,
            title=title,
        )
        up = alt.Y(
            "y:Q",
            scale=alt.Scale(
                domain=[float(scale.low), float(scale.high)],
                nice=False,
                zero=False,
                type="log" if scale.is_ratio else "linear",
            ),
            axis=axis,
        )
        # Panels with the same lines share the first one's legend.
        has_legend = not any(
            (p.lines, p.lines_title) == (panel.lines, panel.lines_title) for p in panels[:index]
        )
        heading = alt.Title(
            shorten(panel.title, width // 6), fontSize=12, fontWeight="normal", color=INK
        )
        chart = alt.LayerChart(width=width, height=height, title=heading)
        chart.layer = [*_layers(index, panel, up, width, height, has_legend)]
        charts.append(chart)
    own = alt.ScaleResolveMap(color="independent", strokeDash="independent", shape="independent")
    whole = alt.ConcatChart(
        columns=columns, spacing=14, resolve=alt.Resolve(scale=own), usermeta=ON_CANVAS
    )
    # A constructor would copy its parts several times over, in search of parameters to lift.
    whole.concat = [*charts]
    return whole


def _layers(
    index: int, panel: Panel, up: alt.Y, width: int, height: int, has_legend: bool
) -> list[alt.Chart]:
    title, count = shorten(panel.x_title, width // 6) or None, len(panel.levels)
    across = alt.X(
        "x:Q",
        title=title,
        scale=alt.Scale(zero=False, nice=False, padding=6),
        axis=alt.Axis(tickCount=4, grid=False, labelOverlap=True),
    )
    if panel.levels:
        names = json.dumps([shorten(level, 14) for level in panel.levels])
        slant = -40 if sum(map(len, panel.levels)) + 2 * count > width / 6 else 0
        axis = alt.Axis(
            values=list(range(count)),
            labelExpr=f"{names}[datum.value]",
            grid=False,
            labelAngle=slant,
            labelOverlap=count > 12,
        )
        across = alt.X(
            "x:Q", title=title, scale=alt.Scale(domain=[-0.5, count - 0.5], nice=False), axis=axis
        )
    # Filtered and not clipped, because a clip makes each dot slow to draw.
    low, high = up["scale"]["domain"]
    rows = (
        source(f"rows_{index}")
        .transform_filter(f"datum.y >= {low!r} && datum.y <= {high!r}")
        .mark_circle(color=MUTED, opacity=0.35, size=10, aria=False)
    )
    means = source(f"means_{index}").encode(across)
    colour: alt.Color | alt.ColorValue = alt.ColorValue(SELECTION)
    legend = (
        alt.Legend(
            orient="bottom",
            title=shorten(panel.lines_title, width // 6),
            columns=2,
            labelLimit=width // 2 - 20,
            offset=6,
            titleFontWeight="normal",
            symbolOpacity=1,
            symbolType=alt.Undefined if panel.levels else "stroke",
            symbolSize=alt.Undefined if panel.levels else 300,
        )
        if has_legend
        else None
    )
    if panel.lines:
        scale = alt.Scale(domain=panel.lines, range=GROUPS[: len(panel.lines)])
        colour = alt.Color("line:N", scale=scale, legend=legend)
    means = means.encode(color=colour)
    ends = (alt.Y("low:Q", scale=up["scale"], axis=up["axis"]), alt.Y2("high"))
    cue: dict[str, Any]
    if panel.levels:
        band, line = (
            means.mark_rule(strokeWidth=2, clip=True),
            means.mark_point(filled=True, size=50, opacity=1),
        )
        cue = {
            "shape": alt.Shape(
                "line:N", scale=alt.Scale(domain=panel.lines, range=_MARKS), legend=legend
            )
        }
    else:
        band, line = (
            means.mark_area(opacity=0.25, clip=True),
            means.mark_line(strokeWidth=2, clip=True),
        )
        cue = {
            "strokeDash": alt.StrokeDash(
                "line:N", scale=alt.Scale(domain=panel.lines, range=DASHES), legend=legend
            )
        }
    # A row that has no height of its own is a tick along the foot.
    rug = source(f"rows_{index}").transform_filter("!isValid(datum.y)")
    ticks = rug.mark_rule(color=MUTED, opacity=0.4, y=height - 5, y2=height, aria=False)
    return [
        ticks.encode(across),
        rows.encode(across, up),
        band.encode(*ends),
        line.encode(up, **(cue if panel.lines else {})),
    ]
