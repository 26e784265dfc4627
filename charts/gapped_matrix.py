"""GaCoVi's gapped matrix, with bars for the response and the VIF beside each row."""

from dataclasses import dataclass
from typing import Any

import altair as alt
import numpy as np
import pandas as pd

from charts.canvas import at_spans, box_frame, boxes, canvas, text_frame, texts
from charts.figure import Figure, cached_spec, click_on, source
from charts.labels import text_width, wrap
from charts.palette import FOCUS, INK, MUTED, NEGATIVE, POSITIVE
from charts.relevance import sign_colours

_WIDTH, _HEIGHT = 720, 600
_BAR, _BAR_COLUMN = 44, 82
_RIGHT, _FOOT, _KEY_LEFT = 2 * _BAR_COLUMN + 14, 52, 96
# The room for a name on one line, and for each line of a name on two.
_NAME, _WRAPPED_NAME, _LINE = 200, 135, 12
_SMALLEST_ROW, _ROOMY_ROW, _SMALLEST_NAMED_COLUMN = 10, 13, 8
_SLANT = 60


@dataclass(frozen=True)
class _Names:
    texts: list[str]
    size: float

    @classmethod
    def fitted(cls, labels: pd.Series, room: float, pitch: float, size: float) -> "_Names":
        """On two lines if the names are far enough apart (`pitch`)."""
        lines, room = (2, min(room, _WRAPPED_NAME)) if pitch >= 2 * size else (1, room)
        return cls([wrap(label, room, size, lines) for label in labels], size)

    @property
    def length(self) -> float:
        return max(text_width(text, self.size) for text in self.texts)

    @property
    def lift(self) -> np.ndarray:
        """How far the first line of each is from the middle of them all."""
        return np.array([text.count("\n") * _LINE / 2 for text in self.texts])


@dataclass(frozen=True)
class _Geometry:
    lefts: np.ndarray
    tops: np.ndarray
    width: float
    height: float
    rows: _Names
    columns: _Names | None

    @classmethod
    def of(cls, starts: np.ndarray, labels: pd.Series) -> "_Geometry":
        """The margins are as wide as the names need, and the cells take the rest."""
        count, extent = len(starts), starts[-1] + 1
        size = 12 if count <= 20 else 11 if count <= 30 else 10
        rows = _Names.fitted(labels, _NAME, (_WIDTH - _RIGHT - _WRAPPED_NAME - 8) / extent, size)
        left = rows.length + 8
        width = min(48.0, (_WIDTH - _RIGHT - left) / extent)
        columns, top, rise = None, 36.0, np.sin(np.radians(_SLANT))
        if width >= _SMALLEST_NAMED_COLUMN:
            free = _HEIGHT - _FOOT - extent * width - count * max(_ROOMY_ROW - width, 0) - 10
            length = int(np.clip(free / rise, 120, _NAME))
            columns = _Names.fitted(labels, length, width * rise, min(11, int(width)))
            top = max(top, columns.length * rise + columns.lift.max() + 10)
        room = _HEIGHT - _FOOT - top
        width = min(width, room / extent)
        # Rows stay tall enough for their names, even where that makes the cells oblong.
        spare = (room - (extent - count) * width) / count
        height = max(width, float(np.clip(spare, _SMALLEST_ROW, _ROOMY_ROW)))
        tops = top + starts * width + np.arange(count) * (height - width)
        return cls(left + starts * width, tops, width, height, rows, columns)

    def cells(self, rows: Any, columns: Any) -> dict[str, np.ndarray]:
        x, y = self.lefts[columns], self.tops[rows]
        return {"x": x, "y": y, "x2": x + self.width, "y2": y + self.height}


def gapped_matrix(
    features: pd.DataFrame,
    signed: np.ndarray,
    limit: float,
    vif_limit: float,
    pair: tuple[str, str] | None,
) -> Figure:
    """`features`, in order: feature, label, start, relevance, correlation, vif and vif_text."""
    place = _Geometry.of(features["start"].to_numpy(), features["label"])
    names = features["feature"].to_numpy(dtype=object)
    rows, columns = np.indices(signed.shape).reshape(2, -1)
    values = signed.ravel()
    unsigned = features["correlation"].isna().to_numpy()
    cells = box_frame(
        {
            **place.cells(rows, columns),
            "opacity": _shade(np.abs(values)),
            "slot": np.arange(len(rows)),
            "first": names[rows],
            "second": names[columns],
            # Written here once: formatting it in the browser slows every redraw.
            "tip": [
                f"{a} and {b}: {r:z.3f}"
                for a, b, r in zip(names[rows], names[columns], values.tolist(), strict=True)
            ],
            "sign": np.where(
                unsigned[rows] | unsigned[columns], MUTED, np.where(values < 0, NEGATIVE, POSITIVE)
            ),
        }
    )
    opened = np.flatnonzero(np.isin(names, pair or ()))
    opened = opened if len(opened) == 2 else opened[:0]
    strong = np.flatnonzero((np.abs(values) > limit) & (rows != columns))
    bottom = place.tops[-1] + place.height + 22
    bar_boxes, bar_texts = _bars(features, place, vif_limit)
    key_boxes, key_texts = _legend(bottom, limit)
    frames = {
        "cells": cells,
        "boxes": box_frame(*bar_boxes, *key_boxes),
        "dots": pd.DataFrame(place.cells(rows[strong], columns[strong])),
        "opened": pd.DataFrame(place.cells(opened, opened[::-1])),
        "texts": text_frame(*_labels(place), *bar_texts, *key_texts),
    }
    height = max(_HEIGHT, int(np.ceil(round(bottom + 30) / 40) * 40))
    return Figure(_spec(height), frames, "Matrix of correlations between the kept features")


def _shade(strength: np.ndarray) -> np.ndarray:
    return np.asarray(0.04 + 0.9 * strength)


def _labels(place: _Geometry) -> list[dict[str, Any]]:
    rows, columns, left, top = place.rows, place.columns, place.lefts[0], place.tops[0]
    side = {
        "x": left - 6,
        "y": place.tops + place.height / 2 - rows.lift,
        "text": rows.texts,
        "align": "right",
        "size": min(rows.size, place.height),
    }
    if columns is None:
        return [side, {"x": left, "y": top - 12, "text": "Columns are in the order of the rows"}]
    above = {
        "x": place.lefts + place.width / 2 - columns.lift,
        "y": top - 5 - columns.lift,
        "text": columns.texts,
        "size": columns.size,
        "angle": -_SLANT,
    }
    return [side, above]


def _bars(
    features: pd.DataFrame, place: _Geometry, vif_limit: float
) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    middle, half = place.tops + place.height / 2, min(7.0, place.height * 0.38)
    left = place.lefts[-1] + place.width + 14
    vif, relevance = features["vif"].to_numpy(), features["relevance"].to_numpy()
    signed = features["correlation"].fillna(features["relevance"]).map("{:z.2f}".format)
    columns = [
        (
            left,
            relevance / max(relevance.max(), 0.1),
            sign_colours(features["correlation"]),
            signed,
            "r with",
            "response",
        ),
        (
            left + _BAR_COLUMN,
            np.minimum(np.nan_to_num(vif, posinf=1e9) / (2 * vif_limit), 1) * 0.8,
            np.where(vif > vif_limit, INK, MUTED),
            features["vif_text"] + np.where(vif > vif_limit, " !", ""),
            "Overlap",
            "(VIF)",
        ),
    ]
    bars: list[dict[str, Any]] = []
    labels: list[dict[str, Any]] = []
    for x, share, colour, text, *heading in columns:
        end = x + _BAR * share
        bars.append({"x": x, "x2": end, "y": middle - half, "y2": middle + half, "colour": colour})
        labels.append({"x": end + 3, "y": middle, "text": text, "size": min(11.0, place.height)})
        labels.append({"x": x + 26, "y": place.tops[0] - np.array([22, 9]), "text": heading})
    return bars, labels


def _legend(y: float, limit: float) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    steps = np.linspace(0, 1, 11)
    lefts = _KEY_LEFT + 100 * steps
    ramp = {"x": lefts, "x2": lefts + 10, "y": y - 6, "y2": y + 6, "opacity": _shade(steps)}
    return [ramp], [
        {"x": _KEY_LEFT - 6, "y": y, "text": "Strength |r|:  0", "align": "right"},
        {
            "x": _KEY_LEFT + np.array([116, 140, 152, 250, 306, 390]),
            "y": y,
            "text": ["1", "●", f"above {limit:g}", "On hover:", "blue positive,", "red negative"],
            "colour": [INK, FOCUS, INK, INK, POSITIVE, NEGATIVE],
        },
    ]


@cached_spec
def _spec(height: int) -> alt.LayerChart:
    # The page's style sheet widens the border on hover. A selection would redraw every cell.
    cells = (
        boxes("cells", cursor="pointer", strokeWidth=0)
        .encode(
            stroke=alt.Stroke("sign:N", scale=None),
            tooltip=alt.Tooltip("tip:N"),
            description=alt.Description("tip:N"),
        )
        # With a key, the browser changes a cell instead of making a new one.
        .encode(key=alt.Key("slot:Q"))
        .add_params(click_on("first", "second"))
    )
    dots = source("dots").mark_circle(
        x=alt.ExprRef("(datum.x + datum.x2) / 2"),
        y=alt.ExprRef("(datum.y + datum.y2) / 2"),
        size=alt.ExprRef("clamp(pow(datum.x2 - datum.x, 2) / 7, 8, 70)"),
        color=FOCUS,
        opacity=1,
        aria=False,
    )
    opened = source("opened").mark_rect(fill=None, stroke=FOCUS, strokeWidth=3, aria=False)
    names = texts("texts", lineBreak="\n", lineHeight=_LINE)
    layers = cells, boxes("boxes", aria=False), dots, opened.encode(**at_spans()), names
    return canvas(*layers, width=_WIDTH, height=height)
