"""T-partite graphs: an axis for each time step, a node for each level, an edge for each move."""

from collections.abc import Sequence
from dataclasses import dataclass

import altair as alt
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from charts.canvas import (
    Label,
    at_points,
    canvas,
    from_field,
    label_frame,
    label_layer,
    margin_for,
)
from charts.figure import Figure, cached_spec, source
from charts.palette import EVENT, MUTED, NON_EVENT

# A browser draws about this many separate lines without a pause.
MOST_EDGES = 700
_GRIDLINE_OPACITY = 0.15
_HEAD, _FOOT = 34, 44
_LABEL_HEIGHT = 8.5
_BEZIER = (
    "'M0,0Q' + format(datum.run * width / 2, '.1f') + ',' + (datum.fall / 2 - datum.lift) + ' '"
    " + format(datum.run * width, '.1f') + ',' + datum.fall"
)


@dataclass(frozen=True, eq=False)
class Panel:
    """Nodes have step, lane and value; edges also to_step and to_lane.

    A positive value is drawn in purple and a negative one in green.
    """

    title: str
    nodes: pd.DataFrame
    edges: pd.DataFrame


def edges_to_draw(panel: Panel, panel_count: int) -> pd.DataFrame:
    """The most frequent edges, rarest first, so that the frequent ones end up on top."""
    edges = panel.edges
    order = np.argsort(edges["value"].abs().to_numpy(), kind="stable")
    return edges.iloc[order[-(MOST_EDGES // panel_count) :]]


def paths_figure(
    rows: Sequence[Sequence[Panel]],
    lanes: pd.DataFrame,
    steps: Sequence[str],
    time_name: str,
    difference: bool,
) -> Figure:
    """`lanes` has the labels primary and secondary, from the bottom up.

    All panels share one scale of frequency.
    """
    panels = [panel for row in rows for panel in row]
    nested = bool((lanes["secondary"] != "").any())
    group = (lanes["primary"] != lanes["primary"].shift()).cumsum().to_numpy() - 1
    slots = np.arange(len(lanes)) + 0.5 + (group * 0.8 if nested else 0)
    extent = slots[-1] + 0.5
    depth = int(max(250, 9 * extent) if len(rows) == 1 else min(260, 70 + 12 * extent))
    pitch = depth / extent
    inner = margin_for(list(lanes["secondary"]), 60) if nested and pitch >= _LABEL_HEIGHT else 0
    outer = margin_for(list(lanes["primary"]))
    lane_names = (lanes["primary"] + (", " + lanes["secondary"] if nested else "")).to_list()
    most_node, most_edge = strongest(panels)

    nodes, edges, axes, labels = [], [], [], []
    for down, row in enumerate(rows):
        top = down * (_HEAD + depth + _FOOT) + _HEAD
        y = top + depth - slots * pitch
        labels += _lane_labels(lanes, group, y, inner, outer)
        for across, panel in enumerate(row):
            width = 1 / len(row)
            x = width * (across + 0.02 + 0.92 * (np.arange(len(steps)) + 0.5) / len(steps))
            size = min(70, 0.8 * pitch**2, (420 * width / len(steps)) ** 2 * 1.5)
            nodes.append(
                node_frame(panel, x, y, steps, lane_names, most_node, difference).assign(size=size)
            )
            drawn = edges_to_draw(panel, len(panels))
            edges.append(edge_frame(drawn, x, y, most_edge, nested, difference))
            axes.append(pd.DataFrame({"x": x, "y": top, "y2": top + depth}))
            middle = float(x.mean())
            labels.append(Label(middle, top - 24, panel.title, size=12, bold=True, share=width))
            labels.append(Label(middle, top + depth + 27, time_name, size=11, share=width))
            labels += _step_labels(steps, x, top + depth + 11, len(row))
            if panel.nodes.empty:
                labels.append(Label(middle, top + depth / 2, "no events", size=12))

    frames = {
        "axes": pd.concat(axes, ignore_index=True),
        "edges": pd.concat(edges, ignore_index=True),
        "nodes": pd.concat(nodes, ignore_index=True),
        "labels": label_frame(labels),
    }
    spec = _spec(len(rows) * (_HEAD + depth + _FOOT), inner + outer + 10, difference)
    return Figure(spec, frames, f"Paths over time: {'; '.join(panel.title for panel in panels)}.")


def strongest(panels: Sequence[Panel]) -> tuple[float, float]:
    """The largest node and the largest edge, for panels that share a scale."""
    values = [
        [panel.nodes["value"] for panel in panels],
        [panel.edges["value"] for panel in panels],
    ]
    node, edge = (float(np.abs(np.concatenate(parts)).max(initial=1e-12)) for parts in values)
    return node, edge


def node_frame(
    panel: Panel,
    x: NDArray[np.float64],
    y: NDArray[np.float64],
    steps: Sequence[str],
    lane_names: Sequence[str],
    most: float,
    difference: bool = False,
) -> pd.DataFrame:
    """`x` places each step and `y` each lane."""
    step, lane, value = (panel.nodes[name].to_numpy() for name in ("step", "lane", "value"))
    return pd.DataFrame({"x": x[step], "y": y[lane], "level": np.array(lane_names)[lane]}).assign(
        time=np.array(steps)[step],
        value=value if difference else np.abs(value),
        **_look(value, most, difference),
    )


def _look(
    value: NDArray[np.float64], most: float, difference: bool
) -> dict[str, NDArray[np.generic]]:
    return {
        "colour": np.where(value < 0, NON_EVENT, EVENT),
        "strength": np.abs(value) / most,
        # In one graph of both classes, colour must not be the only cue.
        "marked": (value < 0) & difference,
    }


def edge_frame(
    edges: pd.DataFrame,
    x: NDArray[np.float64],
    y: NDArray[np.float64],
    most: float,
    nested: bool = False,
    difference: bool = False,
) -> pd.DataFrame:
    """Each edge's start and extent. One between equal levels is lifted, more if it is longer."""
    step, to_step, lane, to_lane = (
        edges[name].to_numpy() for name in ("step", "to_step", "lane", "to_lane")
    )
    curved = (lane == to_lane) & (nested | (to_step - step > 1))
    lift = np.where(curved, 60 * (to_step - step) / (to_step - step + 3), 0).round()
    extent = {"run": x[to_step] - x[step], "fall": np.round(y[to_lane] - y[lane], 1), "lift": lift}
    look = _look(edges["value"].to_numpy(), most, difference)
    return pd.DataFrame({"x": x[step], "y": y[lane], **extent, **look})


def _lane_labels(
    lanes: pd.DataFrame, group: NDArray[np.int64], y: NDArray[np.float64], inner: int, outer: int
) -> list[Label]:
    labels = []
    for number in range(group.max() + 1):
        text, middle = lanes["primary"][group == number].iloc[0], y[group == number].mean()
        labels.append(
            Label(0, middle, text, "right", dx=-inner - 4, bold=bool(inner), pixels=outer)
        )
    if inner:
        texts = zip(y, lanes["secondary"], strict=True)
        labels += [Label(0, at, text, "right", size=9, pixels=inner) for at, text in texts]
    return labels


def _step_labels(steps: Sequence[str], x: NDArray[np.float64], y: int, columns: int) -> list[Label]:
    room = (400 if columns < 3 else 800) / columns
    every = int(np.ceil(len(steps) * (5.5 * max(map(len, steps)) + 5) / room))
    return [Label(x[index], y, steps[index]) for index in range(0, len(steps), every)]


@cached_spec
def _spec(height: int, left: int, difference: bool) -> alt.LayerChart:
    axes = source("axes").mark_rule(color=MUTED, opacity=_GRIDLINE_OPACITY, aria=False)
    axes = axes.encode(**at_points(fluid=True), y2=alt.Y2("y2:Q"))
    return canvas(axes, *path_layers(difference), label_layer(), height=height, left=left, right=6)


def path_layers(difference: bool = False, thinnest: float = 1.1) -> tuple[alt.Chart, alt.Chart]:
    """Draws the frames "edges" and "nodes". The faintest line is stronger than a gridline."""
    edges = source("edges").mark_point(
        # A symbol with its own Bézier path redraws several times faster than a line mark.
        shape=alt.ExprRef(_BEZIER),
        size=4,
        filled=False,
        opacity=1,
        stroke=from_field("colour"),
        strokeOpacity=alt.ExprRef("0.4 + 0.6 * pow(datum.strength, 2)"),
        strokeDash=alt.ExprRef("datum.marked ? [5, 2] : [1, 0]"),
        strokeWidth=alt.ExprRef(f"{thinnest} * (1 + 1.5 * pow(datum.strength, 2))"),
        aria=False,
    )
    nodes = source("nodes").mark_point(
        filled=True,
        opacity=1,
        fill=from_field("colour"),
        fillOpacity=alt.ExprRef("0.25 + 0.75 * datum.strength"),
        shape=alt.ExprRef("datum.marked ? 'square' : 'circle'"),
        size=alt.ExprRef("datum.size * (0.25 + 0.75 * datum.strength)"),
        aria=False,
    )
    measure = "Difference in % of ids" if difference else "% of the class's ids"
    tooltip = [
        alt.Tooltip("level:N", title="Level"),
        alt.Tooltip("time:N", title="Time"),
        alt.Tooltip("value:Q", title=measure, format=".1f"),
    ]
    place = at_points(fluid=True)
    return edges.encode(**place), nodes.encode(**place, tooltip=tooltip)
