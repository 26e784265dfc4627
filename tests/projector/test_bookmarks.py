import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.decomposition import PCA

from workbench import WorkbenchError
from workbench.projector.bookmark_file import read_bookmarks, write_bookmarks
from workbench.projector.bookmark_store import BookmarkStore
from workbench.projector.bookmarks import Appearance, BookmarkSet, Camera, Marks
from workbench.projector.comparison import Comparison
from workbench.projector.exploration import Exploration
from workbench.projector.identity import identity_of
from workbench.projector.layout import Method, Recipe
from workbench.projector.neighbours import Metric
from workbench.projector.vectors import make_vectors

# Written by version 1. It must open for ever: never edit or regenerate it.
VERSION_1 = Path(__file__).with_name("bookmarks_version_1.json").read_bytes()
CAMERA = Camera(0.25, -0.5, 2.0, 0.125, 0.0)
LOOK = Appearance("side", "name", Marks.LABELS, Metric.EUCLIDEAN, 2)


def six_points():
    values = np.array([[1, 0, 0], [2, 1, 0], [3, 0, 1], [0, 5, 1], [1, 6, 0], [0, 7, 3]], float)
    metadata = pd.DataFrame({"name": list("abcdef"), "side": ["low"] * 3 + ["high"] * 3})
    return make_vectors(values, metadata, name="six points", label_column="name")


def test_a_version_1_file_opens_and_shows_its_views_without_computing():
    saved = read_bookmarks(VERSION_1)
    assert saved.identity.matches(identity_of(six_points()))
    assert [one.layout.recipe.method for one in saved.bookmarks] == list(Method)[:4]
    exploration = Exploration(six_points())
    for bookmark in saved.bookmarks:
        exploration.restore(bookmark)
        exploration.project(bookmark.layout.recipe)
        assert exploration.layout is bookmark.layout and exploration.job is None
        assert (exploration.camera, bookmark.appearance) == (CAMERA, LOOK)
    _, isolated, custom, _ = saved.bookmarks
    assert isolated.name == "Four, <b>isolated</b> é"
    assert isolated.shown.tolist() == [0, 1, 2, 4]
    assert (isolated.focus, isolated.selection.tolist()) == (0, [0, 1, 2])
    values, axis = six_points().values, np.array([-5, 17, 3]) / np.sqrt(323)
    expected = (values - values.mean(axis=0)) @ axis
    np.testing.assert_allclose(custom.layout.coordinates[:, 0], expected, rtol=1e-6)


def test_a_version_1_file_is_saved_again_as_version_2_with_nothing_lost():
    old, new = json.loads(VERSION_1), json.loads(write_bookmarks(read_bookmarks(VERSION_1)))
    assert (new["version"], new["data"]) == (2, old["data"])
    assert new["bookmarks"] == [{**one, "beside": None} for one in old["bookmarks"]]


def comparison(rows=6):
    values = six_points().values[:rows]
    return Comparison(make_vectors(values), make_vectors(values[:, 1:]))


def side_by_side(rows=6):
    both = comparison(rows)
    both.project(Recipe(Method.PCA, 2, components=(1, 2)))
    both.inspect(3, 2, Metric.EUCLIDEAN)
    bookmark = both.bookmark("both", CAMERA, LOOK, ("b", "c"))
    return BookmarkSet(identity_of(six_points()), "rows", (bookmark,))


@pytest.mark.parametrize("rows", [6, 5], ids=["every row", "a sample"])
def test_the_side_by_side_view_survives_the_file(rows):
    (bookmark,) = read_bookmarks(write_bookmarks(side_by_side(rows))).bookmarks
    assert bookmark.beside.features == ("b", "c")
    both = comparison(rows)
    both.restore(bookmark, bookmark.beside)
    both.project(bookmark.layout.recipe)
    for side, stored in zip(both.sides, (bookmark.layout, bookmark.beside.layout), strict=True):
        assert (side.layout, side.focus, side.camera) == (stored, 3, CAMERA)
        expected = PCA(2).fit_transform(side.vectors.values)
        np.testing.assert_allclose(stored.coordinates, expected, atol=1e-6)
    with pytest.raises(WorkbenchError, match=f"compares {rows} rows, and this host compares 4"):
        comparison(4).restore(bookmark, bookmark.beside)


def test_column_axes_keep_every_digit_in_the_file():
    times = pd.DataFrame({"time": 2e14 + np.arange(3), "dose": [1, 5, 2]})
    exploration = Exploration(vectors := make_vectors(np.eye(3), times))
    exploration.project(Recipe(Method.COLUMNS, 2, targets=("time", "dose")))
    saved = BookmarkSet(identity_of(vectors), "upload", (exploration.bookmark("a", CAMERA, LOOK),))
    (bookmark,) = read_bookmarks(write_bookmarks(saved)).bookmarks
    assert bookmark.layout.recipe == exploration.layout.recipe
    np.testing.assert_array_equal(bookmark.layout.coordinates, times)


@pytest.fixture
def saved(clusters):
    exploration = Exploration(clusters)
    exploration.inspect(7, 12, Metric.COSINE)
    exploration.isolate()
    exploration.project(Recipe(Method.PCA, 3, components=(3, 1, 2)))
    return BookmarkSet(identity_of(clusters), "upload", (exploration.bookmark("a", CAMERA, LOOK),))


def test_a_view_survives_the_file(saved):
    (before,), (after,) = saved.bookmarks, read_bookmarks(write_bookmarks(saved)).bookmarks
    assert (after.camera, after.appearance, after.focus) == (CAMERA, LOOK, 7)
    assert (after.layout.recipe, after.layout.titles) == (
        before.layout.recipe,
        before.layout.titles,
    )
    np.testing.assert_array_equal(after.shown, before.shown)
    np.testing.assert_array_equal(after.selection, before.selection)
    np.testing.assert_array_equal(after.layout.coordinates, before.layout.coordinates.astype("f4"))


def test_data_is_recognised_despite_rounding_but_not_after_a_change(clusters):
    def recognised(values):
        return identity_of(make_vectors(values)).matches(identity_of(clusters))

    edited = clusters.values.copy()
    edited[31, 2] += 1e-4
    assert recognised(np.nextafter(clusters.values, np.inf))
    assert not recognised(edited)
    assert not recognised(clusters.values * 2)
    assert not recognised(clusters.values + 1)
    assert not recognised(clusters.values[[*range(58), 59, 58]])
    assert not recognised(clusters.values[:59])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (VERSION_1[:900], "damaged or cut short"),
        (VERSION_1.replace(b'"version": 1', b'"version": 3'), "version 3.*Update"),
        (VERSION_1.replace(b'"zoom": 2.0', b'"zoom": NaN'), "'zoom'"),
        (VERSION_1.replace(b'"focus": 0', b'"focus": 6'), "'focus'"),
        (VERSION_1.replace(b'"coordinates": "', b'"coordinates": "AAAA'), "'coordinates'"),
        (VERSION_1.replace(b'"points": 6', b'"points": 4000000000'), "limit"),
        (b'{"format": "another"}', "not a bookmark file"),
        (b"[" * 100_000, "not a bookmark file"),
        (b"\x80\x04\x95", "not a bookmark file"),
        (b"", "not a bookmark file"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_names_its_cause(content, message):
    with pytest.raises(WorkbenchError, match=message):
        read_bookmarks(content)


def places(node):
    for key, child in node.items() if isinstance(node, dict) else enumerate(node):
        yield node, key
        if isinstance(child, dict | list):
            yield from places(child)


@pytest.mark.parametrize("version", [1, 2])
def test_a_value_of_the_wrong_kind_anywhere_is_refused(version):
    document = json.loads(VERSION_1 if version == 1 else write_bookmarks(side_by_side()))
    for node, key in list(places(document)):
        right = node[key]
        for wrong in ({"x": 1}, [[]], "\ud800", -1e300):
            node[key] = wrong
            with pytest.raises(WorkbenchError):
                read_bookmarks(json.dumps(document).encode())
        node[key] = right


def test_the_store_merges_keeps_other_data_and_is_bounded(saved, monkeypatch):
    store = BookmarkStore()
    store.add(saved)
    store.add(read_bookmarks(write_bookmarks(saved)))
    store.add(read_bookmarks(VERSION_1))
    moved = replace(saved, bookmarks=(replace(saved.bookmarks[0], focus=None),))
    store.add(moved)
    assert [one.name for one in store.set_for(saved.identity).bookmarks] == ["a", "a (2)"]

    monkeypatch.setenv("WORKBENCH_PROJECTOR_MAX_BOOKMARKS", "6")
    with pytest.raises(WorkbenchError, match="more than 6 bookmarks"):
        store.add(moved)
    store.remove(store.set_for(saved.identity), "a")
    assert sorted(len(one.bookmarks) for one in store.sets) == [1, 4]
