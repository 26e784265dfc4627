import numpy as np
import pandas as pd
import pytest

from workbench import WorkbenchError
from workbench.projector.column_axes import column_layout, projection_columns
from workbench.projector.layout import Method, Recipe
from workbench.projector.vectors import make_vectors

METADATA = pd.DataFrame(
    {
        # As a metadata file gives them: text.
        "u": ["1.5", "NA", *map(str, range(22))],
        "v": np.linspace(-9, 9, 24),
        "grams": np.arange(24) * 1000,
        "site": ["b", "a"] * 12,
        "day": pd.date_range("2001-01-01", periods=24, freq="YS"),
        "typo": ["1.o", *map(str, range(23))],
        "empty": np.nan,
    }
)


def layout(*columns, points=range(24)):
    recipe = Recipe(Method.COLUMNS, len(columns), targets=columns)
    return column_layout(make_vectors(np.eye(24), METADATA), np.array(points), recipe)


def test_columns_are_the_coordinates_and_blanks_are_counted():
    found = layout("u", "v", points=[0, 1, 2, 23])
    assert found.points.tolist() == [0, 2, 23]
    np.testing.assert_array_equal(found.coordinates.T, [[1.5, 0, 21], METADATA["v"][[0, 2, 23]]])
    assert "Left out for a blank: 1 point." in found.summary


def test_only_columns_of_very_different_ranges_are_stretched():
    assert layout("u", "v").stretch.tolist() == [1, 1]
    stretched = layout("v", "grams")
    assert np.ptp(stretched.coordinates * stretched.stretch, axis=0) == pytest.approx([1.25, 1])
    assert stretched.within(10, 0.06).tolist() == [9, 10, 11]


def test_levels_stand_apart_and_dates_are_years():
    site, year = layout("site", "day").coordinates.T
    assert site.round().tolist() == [2, 1] * 12
    assert len(set(site)) == 24
    assert year == pytest.approx(np.arange(2001, 2025), abs=0.01)


@pytest.mark.parametrize(
    ("columns", "message"),
    [(("typo", "v"), "such as '1.o'"), (("empty", "v"), "Fewer than 2"), (("", ""), "Choose a")],
)
def test_an_impossible_axis_names_its_cause(columns, message):
    with pytest.raises(WorkbenchError, match=message):
        layout(*columns)


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (["age", "UMAP2", "UMAP1"], ["UMAP1", "UMAP2"]),
        (["umap_1", "X_tsne.x", "X_tsne.y"], ["X_tsne.x", "X_tsne.y"]),
        ([f"umap_{number}" for number in range(10)], []),
        (["phosphate1", "phosphate2"], []),
    ],
)
def test_a_projection_is_known_by_its_names(names, expected):
    assert projection_columns(names) == expected
