"""The matrix grid: heat below the diagonal, variance over time above, single attributes on it.

Beside each row are its attribute's paths in each class, on the same levels. High values are on top.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import altair as alt
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from charts.canvas import (
    Label,
    at_points,
    at_spans,
    canvas,
    from_field,
    label_frame,
    label_layer,
    margin_for,
)
from charts.figure import Figure, cached_spec, click_on, source
from charts.palette import EVENT, INK, MUTED, NON_EVENT
from charts.sequence_paths import (
    Panel,
    edge_frame,
    edges_to_draw,
    node_frame,
    path_layers,
    strongest,
)

# The scale is logarithmic down to about a thirtieth of its largest value, then linear through 0.
_RANGE = 30
_GAP = 0.05
_NAME_ROOM = 22
_KEY_ROOM = 74


@dataclass(frozen=True, eq=False)
class RowPaths:
    """For each row of the grid, a panel for each class. Their lanes are the row's levels."""

    rows: Sequence[Sequence[Panel]]
    steps: Sequence[str]
    time_name: str


def intensity(values: NDArray[np.float64], largest: float) -> NDArray[np.float64]:
    return np.asarray(np.log1p(_RANGE * np.abs(values) / (largest or 1)) / np.log1p(_RANGE))


def grid_figure(
    cells: pd.DataFrame,
    levels: Mapping[str, Sequence[str]],
    sides: tuple[str | None, str | None],
    paths: RowPaths,
    opened: tuple[str, str] | None = None,
    even: bool = False,
) -> Figure:
    """`cells` has row, column (indexes into `levels`), row_level, column_level and value.

    `sides` names the classes that negative and positive values stand for. With neither, the values
    have no sign. `opened` is the column and row of the matrix to outline. `even` says that
    there is no attention yet, so that heat is a share of rows.
    """
    names = list(levels)
    counts = np.array([len(labels) for labels in levels.values()])
    block = int(max(300 // len(names), 10 * counts.max()))
    margin = margin_for([label for labels in levels.values() for label in labels])
    # The paths' headings need as much room as labels of five letters.
    margin = max(margin, 30)
    top = margin + _NAME_ROOM
    # The share of the width that the matrices take. The paths have the rest.
    extent = min(len(names) / (len(names) + 2.3), 0.78)

    def box(row: object, column: object, down: object, across: object) -> dict[str, object]:
        """`down` and `across` are each a pair of fractions of the matrix."""
        y = top + block * (np.asarray(row) + (1 - _GAP) * (1 - np.asarray(down)[::-1]))
        x = (np.asarray(column) + (1 - _GAP) * np.asarray(across)) * extent / len(names)
        return {"row": row, "column": column, "x": x[0], "x2": x[1], "y": y[0], "y2": y[1]}

    row, column = cells["row"].to_numpy(), cells["column"].to_numpy()
    value, above = cells["value"].to_numpy(), column > row
    down, across = cells["row_level"].to_numpy(), cells["column_level"].to_numpy()
    largest = [float(np.abs(value[part]).max(initial=0)) for part in (~above, above)]
    titles = np.array([f"{name}: {label}" for name in names for label in levels[name]])
    first_title = np.cumsum(counts) - counts
    signed, difference, unit = any(sides), all(sides), "rows" if even else "attention"
    measures = [f"% of {unit}", "variance over time"]
    measures = [f"difference in {m}" if difference else m for m in measures]
    drawn = pd.DataFrame(
        {
            **box(
                row, column, [down, down + 1] / counts[row], [across, across + 1] / counts[column]
            ),
            # For one class the sign only picks the colour.
            "value": value if difference else np.abs(value),
            "colour": _colours(value, signed),
            "strength": np.where(above, intensity(value, largest[1]), intensity(value, largest[0])),
            "across": titles[first_title[column] + across],
            "down": titles[first_title[row] + down],
            "measure": np.where(above, measures[1], measures[0]),
        }
    )
    rows, columns = np.divmod(np.arange(len(names) ** 2), len(names))
    matrices = pd.DataFrame(box(rows, columns, [[0], [1]], [[0], [1]]))
    pairs = [(names[c], names[r]) for r, c in zip(rows, columns, strict=True)]
    matrices["title"] = [f"Matrix of {a} by {b}" for a, b in pairs]
    matrices["opened"] = [pair == opened for pair in pairs]

    bottom = top + block * len(names)
    swatches, key = _key(largest[: len(names)], measures, sides, bottom, top - 8)
    # Where both signs can occur, colour must not be the only cue.
    marked = drawn[(drawn["strength"] > 0.5) & (value > 0) & difference]
    path_frames, path_labels = _row_paths(paths, levels, extent, block, top)
    frames = {
        **path_frames,
        "matrices": pd.concat([matrices, path_frames["matrices"]], ignore_index=True),
        "cells": drawn,
        "signs": marked.assign(x=(marked.x + marked.x2) / 2, y=(marked.y + marked.y2) / 2),
        "swatches": swatches,
        "labels": label_frame(
            [*_axis_labels(levels, extent, block, top, margin), *path_labels, *key]
        ),
    }
    description = f"Matrix grid of {unit} for {', '.join(names)}, with their paths."
    return Figure(_spec(bottom + _KEY_ROOM, top), frames, description)


def _colours(values: NDArray[np.float64], signed: bool) -> NDArray[np.str_]:
    return np.where(values < 0, NON_EVENT, EVENT) if signed else np.full(len(values), INK)


def _axis_labels(
    levels: Mapping[str, Sequence[str]], extent: float, block: int, top: int, margin: int
) -> list[Label]:
    labels, size = [], len(levels) / extent
    for place, (name, texts) in enumerate(levels.items()):
        middle = place + (1 - _GAP) / 2
        labels.append(Label(middle / size, 9, name, size=12, bold=True, share=0.98 / size))
        labels.append(
            Label(
                0,
                top + block * middle,
                name,
                size=12,
                bold=True,
                angle=270,
                pixels=block - 2,
                dy=-margin - 13,
            )
        )
        for index, text in enumerate(texts):
            at = place + (1 - _GAP) * (index + 0.5) / len(texts)
            width = 1 / size / len(texts)
            down = place + (1 - _GAP) * (1 - (index + 0.5) / len(texts))
            labels.append(Label(0, top + block * down, text, "right", dx=-4, pixels=margin))
            labels.append(Label(at / size, top - 4, text, "left", 270, pixels=margin, column=width))
    return labels


def _row_paths(
    paths: RowPaths, levels: Mapping[str, Sequence[str]], extent: float, block: int, top: int
) -> tuple[dict[str, pd.DataFrame], list[Label]]:
    """Each row has its own scale. A click on its paths counts as one on its diagonal matrix."""
    steps, width = paths.steps, (1 - extent) / 2
    lefts = extent + width * np.array([0.06, 1.06])
    along = 0.94 * width * (np.arange(len(steps)) + 0.5) / len(steps)
    nodes, edges, boxes = [], [], []
    for row, ((name, texts), panels) in enumerate(zip(levels.items(), paths.rows, strict=True)):
        upper, depth = top + block * row, block * (1 - _GAP)
        y = upper + depth * (1 - (np.arange(len(texts)) + 0.5) / len(texts))
        most_node, most_edge = strongest(panels)
        for left, panel in zip(lefts, panels, strict=True):
            x, clicked = left + along, {"row": row, "column": row}
            size = min(36, (110 / len(steps)) ** 2)
            nodes.append(
                node_frame(panel, x, y, steps, texts, most_node).assign(size=size, **clicked)
            )
            drawn = edges_to_draw(panel, 2 * len(levels))
            edges.append(edge_frame(drawn, x, y, most_edge).assign(**clicked))
            box = {"x": left, "x2": left + 0.94 * width, "y": upper, "y2": upper + depth}
            title = f"Paths of {name} with {panel.title}"
            boxes.append({**box, **clicked, "title": title, "opened": False})
    labels = [
        Label(extent + width, 9, f"Paths by {paths.time_name}", size=12, bold=True, share=2 * width)
    ]
    for left, panel in zip(lefts, paths.rows[0], strict=True):
        labels += [
            Label(left + 0.47 * width, top - 22, panel.title, size=11, share=0.98 * width),
            Label(left, top - 8, steps[0], "left", dx=2, share=0.45 * width),
            Label(left + 0.94 * width, top - 8, steps[-1], "right", dx=-2, share=0.45 * width),
        ]
    frames = {
        "nodes": pd.concat(nodes, ignore_index=True),
        "edges": pd.concat(edges, ignore_index=True),
        "matrices": pd.DataFrame(boxes),
    }
    return frames, labels


def _key(
    largest: list[float],
    measures: list[str],
    sides: tuple[str | None, str | None],
    top: int,
    margin: int,
) -> tuple[pd.DataFrame, list[Label]]:
    negative, positive = sides
    steps = [0.1, 0.3, 1.0] if all(sides) else [0.03, 0.1, 0.3, 1.0]
    fractions = np.array(
        [-step for step in reversed(steps) if negative]
        + [0.0]
        + [step for step in steps if positive or not negative]
    )
    swatches, labels = [], []
    width = 0.58 / len(fractions)
    shown = fractions if all(sides) else np.abs(fractions)
    places = ("Diagonal and below:", "Above the diagonal:")
    for line, (most, measure, where) in enumerate(zip(largest, measures, places, strict=False)):
        y = top + 18 + 27 * line
        left = 0.41 + width * np.arange(len(fractions))
        place = {"x": left, "x2": left + width, "y": y, "y2": y + 10}
        look = {"colour": _colours(fractions, any(sides)), "strength": intensity(fractions, 1)}
        swatches.append(pd.DataFrame({**place, **look}))
        labels += [
            Label(0.41, y + down, text, "right", dx=-8, size=11, share=0.41, pixels=margin)
            for down, text in ((4, where), (16, measure))
        ]
        labels += [
            Label(x + width / 2, y + 18, f"{float(f'{value:.2g}'):g}", size=9)
            for x, value in zip(left, shown * most + 0.0, strict=True)
        ]
    ends = [(0.41, negative, "left"), (0.99, positive, "right")]
    for x, side, align in ends:
        if side:
            text = f"+ {side}" if align == "right" else f"− {side}"
            text = text if all(sides) else side
            labels.append(
                Label(x, top + 8, text, align, size=11, share=0.29 if all(sides) else 0.58)
            )
    return pd.concat(swatches, ignore_index=True), labels


@cached_spec
def _spec(height: int, left: int) -> alt.LayerChart:
    box = at_spans(fluid=True)
    tooltip = [
        alt.Tooltip("across:N", title="Column"),
        alt.Tooltip("down:N", title="Row"),
        alt.Tooltip("measure:N", title="Shows"),
        alt.Tooltip("value:Q", title="Value", format=".3~r"),
    ]
    paint: dict[str, Any] = {
        "fill": from_field("colour"),
        "opacity": from_field("strength"),
        "aria": False,
    }
    matrices = source("matrices").mark_rect(
        fill="transparent",
        cursor="pointer",
        stroke=alt.ExprRef(f"datum.opened ? '{INK}' : '{MUTED}'"),
        strokeWidth=alt.ExprRef("datum.opened ? 3 : datum.row == datum.column ? 1.2 : 0.4"),
    )
    signs = source("signs").mark_text(
        text="+", color="white", fontSize=10, baseline="middle", cursor="pointer", aria=False
    )
    return canvas(
        matrices.encode(**box, description=alt.Description("title:N")).add_params(
            click_on("row", "column")
        ),
        source("cells").mark_rect(cursor="pointer", **paint).encode(**box, tooltip=tooltip),
        signs.encode(**at_points(fluid=True), tooltip=tooltip),
        source("swatches").mark_rect(**paint).encode(**box),
        *path_layers(thinnest=0.8),
        label_layer(),
        height=height,
        left=left,
        right=6,
    )
