"""Bookmarks as a JSON file. Every version ever written must keep opening."""

import json
import math
from dataclasses import asdict
from typing import Any

import numpy as np

from workbench.errors import WorkbenchError
from workbench.projector.arrays import Points
from workbench.projector.bookmark_fields import Field, packed
from workbench.projector.bookmarks import (
    MOST_NEIGHBOURS,
    Appearance,
    Bookmark,
    BookmarkSet,
    Camera,
    Marks,
)
from workbench.projector.identity import CHECKS, Identity
from workbench.projector.layout import Layout, Method, Recipe
from workbench.projector.limits import BOOKMARKS, POINTS
from workbench.projector.neighbours import Metric
from workbench.projector.pca import COMPONENTS
from workbench.projector.search import Match
from workbench.projector.tsne import LARGEST_PERPLEXITY, LARGEST_SEED

FORMAT = "feature-workbench-bookmarks"
VERSION = 1
# Three coordinates and three lists of positions, in base64, come to 32 bytes a point.
_BYTES_A_POINT, _BYTES_A_BOOKMARK = 32, 20_000


def write_bookmarks(saved: BookmarkSet) -> bytes:
    document = {
        "format": FORMAT,
        "version": VERSION,
        "data": {**asdict(saved.identity), "source": saved.source},
        "bookmarks": [_written(one, saved.identity.points) for one in saved.bookmarks],
    }
    return json.dumps(document, indent=1, allow_nan=False).encode()


def read_bookmarks(content: bytes) -> BookmarkSet:
    if len(content) > BOOKMARKS.value * (POINTS.value * _BYTES_A_POINT + _BYTES_A_BOOKMARK):
        raise WorkbenchError("This file is too large to be a bookmark file that can open here.")
    try:
        document = json.loads(content)
    except (ValueError, RecursionError):
        if FORMAT.encode() in content[:200]:
            raise WorkbenchError("The bookmark file is damaged or cut short.") from None
        document = None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise WorkbenchError("This is not a bookmark file saved by this Projector.")
    file = Field(document, "file")
    if (version := file["version"].whole(1)) > VERSION:
        raise WorkbenchError(
            f"This bookmark file is version {version}, and this program reads up to version "
            f"{VERSION}. Update Feature Workbench to open it."
        )
    data = file["data"]
    identity = Identity(
        data["name"].text(),
        data["points"].whole(2, 2**32),
        data["dimensions"].whole(1),
        tuple(check.number() for check in data["checks"].items(CHECKS, CHECKS)),
    )
    POINTS.check(identity.points, "points")
    entries = file["bookmarks"].items(1, math.inf)
    BOOKMARKS.check(len(entries), "bookmarks")
    bookmarks = tuple(_bookmark(entry, identity.points) for entry in entries)
    return BookmarkSet(identity, data["source"].text(), bookmarks)


def _written(bookmark: Bookmark, count: int) -> dict[str, Any]:
    def positions(points: Points) -> str | None:
        return None if len(points) == count else packed(points, "<u4")

    layout = bookmark.layout
    return {
        "name": bookmark.name,
        "recipe": asdict(layout.recipe),
        "titles": layout.titles,
        "summary": layout.summary,
        "camera": asdict(bookmark.camera),
        "appearance": asdict(bookmark.appearance),
        "focus": bookmark.focus,
        "selection": packed(bookmark.selection, "<u4"),
        "shown": positions(bookmark.shown),
        "drawn": positions(layout.points),
        "coordinates": packed(layout.coordinates, "<f4"),
    }


def _bookmark(entry: Field, count: int) -> Bookmark:
    shown, focus = entry["shown"].points(count), entry["focus"]
    camera, look = entry["camera"], entry["appearance"]
    if entry["selection"].value is None:
        raise entry["selection"].damaged()
    return Bookmark(
        entry["name"].text(),
        _layout(entry, shown, count),
        Camera(
            camera["yaw"].number(),
            camera["pitch"].number(),
            camera["zoom"].number(1e-3, 1e6),
            camera["pan_x"].number(),
            camera["pan_y"].number(),
        ),
        Appearance(
            None if look["colour_by"].value is None else look["colour_by"].text(),
            look["label_by"].text(),
            look["marks"].choice(Marks),
            look["metric"].choice(Metric),
            look["neighbours"].whole(1, MOST_NEIGHBOURS),
        ),
        shown,
        entry["selection"].points(count),
        None if focus.value is None else focus.whole(0, count - 1),
    )


def _layout(entry: Field, shown: Points, count: int) -> Layout:
    recipe, drawn = _recipe(entry["recipe"]), entry["drawn"].points(count)
    axes = recipe.dimensions
    if len(drawn) < 2 or not np.isin(drawn, shown).all():
        raise entry["drawn"].damaged()
    coordinates = entry["coordinates"].array("<f4")
    if len(coordinates) != len(drawn) * axes or not np.isfinite(coordinates).all():
        raise entry["coordinates"].damaged()
    titles = tuple(title.text() for title in entry["titles"].items(axes, axes))
    return Layout(recipe, drawn, coordinates.reshape(-1, axes), titles, entry["summary"].text())


def _recipe(recipe: Field) -> Recipe:
    method, axes = recipe["method"].choice(Method), recipe["dimensions"].whole(2, 3)

    def per_axis(key: str, of: Method) -> list[Field]:
        count = axes if method is of else 0
        return recipe[key].items(count, count)

    searches = [pair.items(2, 2) for pair in per_axis("searches", Method.CUSTOM)]
    return Recipe(
        method,
        axes,
        tuple(one.whole(1, COMPONENTS) for one in per_axis("components", Method.PCA)),
        recipe["perplexity"].number(1, LARGEST_PERPLEXITY),
        recipe["seed"].whole(0, LARGEST_SEED),
        recipe["metric"].choice(Metric),
        recipe["column"].text(),
        recipe["match"].choice(Match),
        tuple((start.text(), end.text()) for start, end in searches),
        tuple(one.text() for one in per_axis("targets", Method.SUGGESTED)),
    )
