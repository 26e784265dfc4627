"""The Picasso grid: hue for type, saturation for importance, and two subsets marked."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from charts.canvas import at_points, at_spans, box_frame, boxes, canvas, text_frame, texts
from charts.figure import Figure, cached_spec, click_on, source
from charts.labels import shorten, wrap
from charts.palette import GROUPS, INK, MUTED, SELECTION

_WIDTH, _HEIGHT, _GRID_WIDTH = 720, 540, 520
_LEGEND = _GRID_WIDTH + 16
_PALE = np.array([236, 238, 240])
_ON_CELL = "#15181c"
# For the subsets other than the person's selection, in their order.
_OTHER_COLOURS = (_ON_CELL, MUTED)


@dataclass(frozen=True, eq=False)
class Marking:
    """A subset: segments (x, y, x2, y2) of its contour, or the cells (x, y) that get a dot."""

    name: str
    detail: str
    shape: pd.DataFrame
    is_selection: bool

    @property
    def dotted(self) -> bool:
        return "x2" not in self.shape


@dataclass(frozen=True)
class _Frame:
    """From cell coordinates to pixels."""

    x: float
    y: float
    size: float

    @classmethod
    def around(cls, cells: pd.DataFrame) -> "_Frame":
        low, high = cells[["x", "y"]].min().to_numpy(), cells[["x", "y"]].max().to_numpy()
        size = min(130.0, *(np.array([_GRID_WIDTH, _HEIGHT]) - 8) / (high - low + 1))
        centre = np.array([_GRID_WIDTH, _HEIGHT]) / 2 - size * (low + high) / 2
        return cls(centre[0], centre[1], size)

    def pixels(self, shape: pd.DataFrame) -> dict[str, np.ndarray]:
        origins = {"x": self.x, "x2": self.x, "y": self.y, "y2": self.y}
        return {k: origins[k] + self.size * shape[k].to_numpy() for k in origins if k in shape}


def picasso(
    cells: pd.DataFrame, counts: pd.Series, markings: Sequence[Marking], focus: str | None
) -> Figure:
    """`cells`: feature, label, x, y, rank, group, saturation (0 to 255), lit, kept, and tooltips.

    `counts` holds the number of features in each group, in the legend's order.
    """
    frame = _Frame.around(cells)
    hues = {name: GROUPS[i] if i < len(GROUPS) else MUTED for i, name in enumerate(counts.index)}
    centres, half = frame.pixels(cells), frame.size / 2 - min(1.0, frame.size / 20)
    x, y = centres["x"], centres["y"]
    squares = cells[["feature", "rank", "group", "importance", "relevance", "missing"]].assign(
        x=x - half,
        y=y - half,
        x2=x + half,
        y2=y + half,
        colour=_tints(cells["group"].map(hues), cells["saturation"].to_numpy()),
        opacity=np.where(cells["lit"], 1.0, 0.15),
        state=np.where(cells["kept"], "kept", "dropped"),
    )
    key_boxes, key_texts, key_top = _group_legend(counts, hues)
    lines, dots, marking_texts = _markings(markings, frame, key_top)
    frames = {
        "cells": squares,
        "key": box_frame(*key_boxes),
        "focus": squares.loc[squares["feature"] == focus, ["x", "y", "x2", "y2"]]
        + np.array([1, 1, -1, -1]) * (frame.size / 9 if frame.size > 30 else -2),
        "lines": lines,
        "dots": dots,
        "texts": text_frame(*_cell_texts(cells, x, y, frame.size), *key_texts, *marking_texts),
    }
    return Figure(_spec(), frames, "Grid of the features, with related ones close together")


def _tints(hues: pd.Series, saturation: np.ndarray) -> list[str]:
    full = np.array([list(bytes.fromhex(hue[1:])) for hue in hues])
    # Stopping short of the full hue keeps dark text readable on every cell.
    share = 0.1 + 0.75 * saturation[:, None] / 255
    return ["#" + bytes(rgb).hex() for rgb in (_PALE + share * (full - _PALE)).astype(np.uint8)]


def _cell_texts(
    cells: pd.DataFrame, x: np.ndarray, y: np.ndarray, size: float
) -> list[dict[str, Any]]:
    style = {"align": "center", "colour": _ON_CELL}
    ranks = cells["rank"].astype(str)
    if size < 58:
        fits = (ranks.str.len() * 5.2 + 3 <= size).to_numpy() & (size >= 10)
        font = float(np.clip(size / 2.6, 9, 14))
        return [{"x": x[fits], "y": y[fits], "text": ranks[fits], "size": font, **style}]
    font = 12 if size > 90 else 10
    parts = [{"x": x, "y": y - 0.28 * size, "text": ranks, "size": font + 3, **style}]
    for left, top, label, kept in zip(x, y, cells["label"], cells["kept"], strict=True):
        lines = wrap(label, round(0.9 * size), font, 3).split("\n")
        if not kept and size > 90:
            lines.append("(dropped)")
        rows = top + 7 + (np.arange(len(lines)) - (len(lines) - 1) / 2) * (font + 1)
        opacity = 1.0 if kept else 0.75
        parts.append(
            {"x": left, "y": rows, "text": lines, "size": font, "opacity": opacity, **style}
        )
    return parts


def _group_legend(
    counts: pd.Series, hues: dict[Any, str]
) -> tuple[list[dict[str, Any]], list[dict[str, Any]], float]:
    shown = counts.iloc[: len(GROUPS)]
    names = [f"{shorten(str(name), 22)} ({count:,})" for name, count in shown.items()]
    colours = [hues[name] for name in shown.index]
    if len(counts) > len(shown):
        names.append(f"other groups ({counts.iloc[len(shown) :].sum():,})")
        colours.append(MUTED)
    rows = 34 + 19 * np.arange(len(names))
    ramp_top = rows[-1] + 44
    steps = np.linspace(0, 255, 8)
    ramp = _LEGEND + 14 * np.arange(len(steps))
    swatches = _tints(pd.Series(colours), np.full(len(colours), 255))
    tints = _tints(pd.Series([colours[0]] * len(steps)), steps)
    key_boxes = [
        {"x": _LEGEND, "x2": _LEGEND + 13, "y": rows - 6, "y2": rows + 7, "colour": swatches},
        {"x": ramp, "x2": ramp + 14, "y": ramp_top, "y2": ramp_top + 12, "colour": tints},
    ]
    key_texts = [
        {
            "x": _LEGEND,
            "y": [14, ramp_top - 12],
            "text": ["Type", "Importance (number: rank)"],
            "size": 12,
        },
        {"x": _LEGEND + 19, "y": rows + 1, "text": names},
        {"x": [_LEGEND, _LEGEND + 90], "y": ramp_top + 22, "text": ["low", "high"]},
    ]
    return key_boxes, key_texts, ramp_top + 58


def _markings(
    markings: Sequence[Marking], frame: _Frame, top: float
) -> tuple[pd.DataFrame, pd.DataFrame, list[dict[str, Any]]]:
    lines, dots, labels = [], [], []
    weight = float(np.clip(frame.size / 6, 1.5, 4))
    others = iter(_OTHER_COLOURS)
    for index, marking in enumerate(markings):
        y, colour = top + 44 * index, SELECTION if marking.is_selection else next(others)
        pixels = frame.pixels(marking.shape)
        if marking.dotted:
            # Away from the centre where there is text to spare.
            shift = 0.33 * frame.size if frame.size > 16 else 0.0
            places = {"x": [*(pixels["x"] + shift), _LEGEND + 7], "y": [*(pixels["y"] - shift), y]}
            area = float(np.clip((frame.size / 3) ** 2, 24, 110))
            dots.append({**places, "colour": colour, "area": area})
        else:
            key = {"x": _LEGEND, "y": y, "x2": _LEGEND + 14, "y2": y}
            places = {name: [*pixels[name], value] for name, value in key.items()}
            # A pale casing keeps the line visible on any cell and any page.
            lines.append({**places, "colour": "#ffffff", "weight": weight / (1 + index) + 1.5})
            lines.append({**places, "colour": colour, "weight": weight / (1 + index)})
        text = [shorten(marking.name, 27), marking.detail]
        labels.append(
            {"x": _LEGEND + 21, "y": [y, y + 15], "text": text, "size": [12, 11], "colour": INK}
        )
    nothing: dict[str, Any] = {"x": [], "y": []}
    return box_frame(*lines or [nothing]), box_frame(*dots or [nothing]), labels


@cached_spec
def _spec() -> alt.LayerChart:
    tooltip = [
        alt.Tooltip("feature:N"),
        alt.Tooltip("rank:Q"),
        alt.Tooltip("group:N", title="type"),
        alt.Tooltip("importance:Q", format=".3g"),
        alt.Tooltip("relevance:Q", format=".3f"),
        alt.Tooltip("missing:Q", format=".1%"),
        alt.Tooltip("state:N"),
    ]
    cells = (
        boxes("cells", cursor="pointer")
        .encode(tooltip=tooltip, description=alt.Description("feature:N"))
        .add_params(click_on("feature"))
    )
    colour = alt.ExprRef("datum.colour")
    lines = source("lines").mark_rule(
        color=colour, strokeWidth=alt.ExprRef("datum.weight"), strokeCap="square", aria=False
    )
    dots = source("dots").mark_circle(
        color=colour,
        size=alt.ExprRef("datum.area"),
        opacity=1,
        stroke="#ffffff",
        strokeWidth=1,
        aria=False,
    )
    focus = source("focus").mark_rect(
        fill=None, stroke=_ON_CELL, strokeWidth=1.5, strokeDash=[3, 3], aria=False
    )
    return canvas(
        cells,
        boxes("key", aria=False),
        lines.encode(**at_spans()),
        dots.encode(**at_points()),
        focus.encode(**at_spans()),
        texts("texts"),
        width=_WIDTH,
        height=_HEIGHT,
    )
