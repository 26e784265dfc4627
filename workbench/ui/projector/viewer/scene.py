"""What the browser needs in order to draw an exploration."""

import base64
import hashlib
from collections.abc import Callable
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np
import pandas as pd

from charts import projector_colours as colours
from charts.palette import SELECTION
from workbench.projector.bookmark_fields import packed
from workbench.projector.bookmarks import Marks
from workbench.projector.column_axes import scale_of
from workbench.projector.exploration import Exploration
from workbench.projector.layout import Layout, Method
from workbench.projector.metadata import (
    MOST_LEVELS,
    as_levels,
    as_numbers,
    as_texts,
    is_measurement,
)
from workbench.projector.sprites import Sprites
from workbench.projector.vectors import Vectors
from workbench.ui.state import current_study

_LONGEST_LABEL = 48


@dataclass(frozen=True)
class Part:
    """`body` is called only if the browser does not hold this token."""

    token: str
    body: Callable[[], object]


@dataclass(frozen=True)
class Scene:
    settings: dict[str, Any]
    parts: dict[str, Part]


def colour_part(exploration: Exploration, column: str | None) -> Part:
    vectors, response = exploration.vectors, current_study().outcome.response
    outcomes = response.levels if column == response.name else ()

    def body() -> object:
        if column is None:
            return _plain(len(vectors))
        return _coloured(vectors.column(column), outcomes)

    token = f"{exploration.token}/{column!r}/{outcomes!r}"
    return Part(token, body)


def share_part(token: str, shares: pd.Series) -> Part:
    """Shares are coloured from 0 to 1 whatever their range, so that two pictures compare."""
    return Part(token, lambda: _body(colours.ramp(shares.to_numpy(), 0, 1, "{:.0%}"), shares.name))


def scene_of(
    exploration: Exploration,
    layout: Layout,
    colour: Part,
    label_by: str,
    *,
    group: str,
    height: int,
    marks: Marks = Marks.DOTS,
    sprites: Sprites | None = None,
    **settings: object,
) -> Scene:
    vectors, selection = exploration.vectors, exploration.selection
    parts = {
        "cloud": Part(layout.token, lambda: _cloud(layout, vectors)),
        "colours": colour,
        "labels": Part(
            f"{exploration.token}/{label_by}",
            lambda: _shortened(as_texts(vectors.column(label_by))).tolist(),
        ),
        "chosen": Part(
            f"{exploration.token}/{hashlib.sha256(selection.tobytes()).hexdigest()}",
            lambda: {"points": packed(selection, "<u4"), "total": len(vectors)},
        ),
    }
    if sprites and marks is Marks.IMAGES:
        parts["sprites"] = Part(
            exploration.token,
            lambda: {**asdict(sprites), "png": base64.b64encode(sprites.png).decode()},
        )
    described = {
        "group": group,
        "height": height,
        "marks": marks,
        "accent": SELECTION,
        "titles": layout.titles,
        "focus": exploration.focus,
        "camera": exploration.camera and asdict(exploration.camera),
        "camera_token": exploration.camera_token,
        "description": f"{layout.summary} Arrow keys move the view; plus and minus zoom.",
    }
    return Scene(described | settings, parts)


def _cloud(layout: Layout, vectors: Vectors) -> dict[str, object]:
    lows, highs = layout.coordinates.min(axis=0), layout.coordinates.max(axis=0)
    # Columns have units that mean something, so their axes get a scale.
    scales = [
        {"low": float(low), "high": float(high), "levels": name and scale_of(vectors, name).levels}
        for name, low, high in zip(layout.recipe.targets, lows, highs, strict=False)
        if layout.recipe.method is Method.COLUMNS
    ]
    origin = (lows + highs) / 2 if scales else 0
    return {
        "points": packed(layout.points, "<u4"),
        "coordinates": packed((layout.coordinates - origin) * layout.stretch, "<f4"),
        "axes": len(layout.titles),
        "scales": scales or None,
    }


def _plain(count: int) -> dict[str, object]:
    return _body(colours.plain(count), "")


def _coloured(column: pd.Series, outcomes: tuple[str, ...]) -> dict[str, object]:
    """`outcomes` are those of the study's response, the event second, if this column is it."""
    numbers = as_numbers(column)
    if numbers is not None and is_measurement(numbers):
        low, high = float(np.nanmin(numbers)), float(np.nanmax(numbers))
        return _body(colours.ramp(numbers, low, high), column.name)
    levels = as_levels(column)
    names = _shortened(pd.Series(levels.names, dtype="str")).tolist()
    if outcomes and set(levels.names) <= set(outcomes):
        event = _shortened(pd.Series(outcomes, dtype="str")).iloc[1]
        return _body(colours.outcomes(levels.codes, names, event), column.name)
    # Digits in a metadata file are usually class numbers, which have no order.
    if pd.api.types.is_numeric_dtype(column) and len(names) > 2:
        return _body(colours.ordered(levels.codes, names), column.name)
    return _body(colours.groups(levels.codes, names, MOST_LEVELS), column.name)


def _body(colouring: colours.Colouring, title: object) -> dict[str, object]:
    return {**vars(colouring), "codes": packed(colouring.codes, "u1"), "title": str(title)}


def _shortened(texts: pd.Series) -> pd.Series:
    return texts.where(texts.str.len() <= _LONGEST_LABEL, texts.str[: _LONGEST_LABEL - 1] + "…")
