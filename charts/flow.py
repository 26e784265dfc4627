"""A flow chart: what remains runs down the left, and what leaves branches off to the right."""

from collections.abc import Sequence
from dataclasses import dataclass

import altair as alt
import pandas as pd

from charts.canvas import at_points, at_spans, canvas, text_frame, texts
from charts.figure import Figure, cached_spec, source
from charts.labels import wrap
from charts.palette import INK, MUTED, SELECTION

_WIDTH, _MAIN, _SIDE_LEFT = 620, 250, 270
_SIZE, _LINE, _PAD, _GAP, _MOST_LINES = 12, 16, 8, 12, 7
_SPINE = _MAIN / 2


@dataclass(frozen=True)
class Box:
    heading: str
    details: Sequence[str] = ()


def flow_chart(steps: Sequence[tuple[Box | None, Box]]) -> Figure:
    """Each step has what left, if anything did, and then what remained."""
    boxes, words, rules, tips = [], [], [], []

    def place(box: Box, left: float, right: float, top: float, colour: str) -> float:
        wrapped = [
            wrap(text, right - left - 2 * _PAD, _SIZE + 0.8 * is_bold, _MOST_LINES).split("\n")
            for text, is_bold in ((box.heading, True), *((text, False) for text in box.details))
        ]
        lines = [(line, not index) for index, part in enumerate(wrapped) for line in part]
        for index, (line, is_bold) in enumerate(lines):
            y = top + _PAD + _LINE * (index + 0.5)
            words.append({"x": left + _PAD, "y": y, "text": line, "size": _SIZE, "bold": is_bold})
        bottom = top + 2 * _PAD + _LINE * len(lines)
        boxes.append({"x": left, "x2": right, "y": top, "y2": bottom, "colour": colour})
        return bottom

    y = 2.0
    for index, (left, remained) in enumerate(steps):
        start = y
        if left:
            y = place(left, _SIDE_LEFT, _WIDTH - 2, y + _GAP / 3, MUTED)
            middle = (start + _GAP / 3 + y) / 2
            rules.append({"x": _SPINE, "x2": _SIDE_LEFT - 4, "y": middle, "y2": middle})
            tips.append({"x": _SIDE_LEFT - 5, "y": middle, "shape": "triangle-right"})
        if index:
            y += _GAP / 3 if left else 2 * _GAP
            rules.append({"x": _SPINE, "x2": _SPINE, "y": start, "y2": y - 4})
            tips.append({"x": _SPINE, "y": y - 5, "shape": "triangle-down"})
        y = place(remained, 2, _MAIN, y, SELECTION if index == len(steps) - 1 else INK)
    frames = {
        "boxes": pd.DataFrame(boxes),
        "words": text_frame(*words),
        "rules": pd.DataFrame(rules),
        "tips": pd.DataFrame(tips),
    }
    return Figure(_spec(int(y) + 3), frames, "The rows and features that left at each step")


@cached_spec
def _spec(height: int) -> alt.LayerChart:
    outlines = source("boxes").mark_rect(filled=False, strokeWidth=1.2, aria=False)
    tips = source("tips").mark_point(filled=True, size=70, color=INK, opacity=1, aria=False)
    return canvas(
        source("rules").mark_rule(color=INK, aria=False).encode(**at_spans()),
        tips.encode(alt.Shape("shape:N", scale=None), **at_points()),
        outlines.encode(alt.Stroke("colour:N", scale=None), **at_spans()),
        texts("words", fontWeight=alt.ExprRef("datum.bold ? 700 : 400")),
        width=_WIDTH,
        height=height,
    )
