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
    MOST_COMPARED_NEIGHBOURS,
    MOST_NEIGHBOURS,
    Appearance,
    Beside,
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
VERSION = 2
# Three coordinates in double precision and three lists of positions are 48 bytes in base64.
_BYTES_A_POINT, _BYTES_A_BOOKMARK = 48, 20_000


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
    if version == 1:
        entries = [_from_version_1(entry) for entry in entries]
    bookmarks = tuple(_bookmark(entry, identity.points) for entry in entries)
    return BookmarkSet(identity, data["source"].text(), bookmarks)


def _from_version_1(entry: Field) -> Field:
    """Version 1 knew only the single view."""
    if not isinstance(entry.value, dict):
        raise entry.damaged()
    return Field({**entry.value, "beside": None}, entry.name)


def _written(bookmark: Bookmark, count: int) -> dict[str, Any]:
    beside = bookmark.beside
    return {
        "name": bookmark.name,
        "recipe": asdict(bookmark.layout.recipe),
        "camera": asdict(bookmark.camera),
        "appearance": asdict(bookmark.appearance),
        "focus": bookmark.focus,
        "selection": packed(bookmark.selection, "<u4"),
        "shown": _positions(bookmark.shown, count),
        **_picture(bookmark.layout, count),
        "beside": beside and {"features": beside.features, **_picture(beside.layout, count)},
    }


def _picture(layout: Layout, count: int) -> dict[str, Any]:
    return {
        "titles": layout.titles,
        "summary": layout.summary,
        "drawn": _positions(layout.points, count),
        "coordinates": packed(layout.coordinates, _precision(layout.recipe)),
    }


def _positions(points: Points, count: int) -> str | None:
    return None if len(points) == count else packed(points, "<u4")


def _precision(recipe: Recipe) -> str:
    """A column is not centred, so its differences may lie in its last digits."""
    return "<f8" if recipe.method is Method.COLUMNS else "<f4"


def _bookmark(entry: Field, count: int) -> Bookmark:
    shown, focus = entry["shown"].points(count), entry["focus"]
    camera, look, beside = entry["camera"], entry["appearance"], entry["beside"]
    recipe, single = _recipe(entry["recipe"]), beside.value is None
    if entry["selection"].value is None:
        raise entry["selection"].damaged()
    layout = _layout(entry, recipe, shown, count)
    selectable = count if single else len(shown)
    return Bookmark(
        entry["name"].text(),
        layout,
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
            look["neighbours"].whole(1, MOST_NEIGHBOURS if single else MOST_COMPARED_NEIGHBOURS),
        ),
        shown,
        entry["selection"].points(selectable),
        None if focus.value is None else focus.whole(0, selectable - 1),
        None if single else _beside(beside, recipe, shown, count),
    )


def _beside(entry: Field, recipe: Recipe, shown: Points, count: int) -> Beside:
    flat = recipe.method in (Method.PCA, Method.TSNE) and recipe.dimensions == 2
    if not flat or shown[-1] != len(shown) - 1:
        raise entry.damaged()
    features = tuple(name.text() for name in entry["features"].items(1, math.inf))
    if len(set(features)) < len(features):
        raise entry["features"].damaged()
    return Beside(features, _layout(entry, recipe, shown, count))


def _layout(entry: Field, recipe: Recipe, shown: Points, count: int) -> Layout:
    drawn, axes = entry["drawn"].points(count), recipe.dimensions
    if len(drawn) < 2 or not np.isin(drawn, shown).all():
        raise entry["drawn"].damaged()
    coordinates = entry["coordinates"].array(_precision(recipe))
    drawable = np.abs(coordinates) <= np.finfo(np.float32).max
    if len(coordinates) != len(drawn) * axes or not drawable.all():
        raise entry["coordinates"].damaged()
    titles = tuple(title.text() for title in entry["titles"].items(axes, axes))
    return Layout(recipe, drawn, coordinates.reshape(-1, axes), titles, entry["summary"].text())


def _recipe(recipe: Field) -> Recipe:
    method, axes = recipe["method"].choice(Method), recipe["dimensions"].whole(2, 3)

    def per_axis(key: str, *of: Method) -> list[Field]:
        count = axes if method in of else 0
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
        tuple(one.text() for one in per_axis("targets", Method.SUGGESTED, Method.COLUMNS)),
    )
