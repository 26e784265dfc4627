"""The study's rows and features as points, and what a selection cost."""

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist
from scipy.stats import rankdata
from sklearn.neighbors import NearestNeighbors

from workbench import WorkbenchError
from workbench.projector.comparison import Comparison
from workbench.projector.kept_neighbours import count_kept_neighbours
from workbench.projector.layout import Method, Recipe
from workbench.projector.neighbours import Metric
from workbench.projector.study_vectors import features_as_points, rows_as_points, rows_that_fit
from workbench.projector.vectors import make_vectors


def kept_neighbours(before, after, k, metric=Metric.EUCLIDEAN):
    return count_kept_neighbours(make_vectors(before), make_vectors(after), k, metric)


@pytest.mark.parametrize("metric", list(Metric))
def test_the_share_kept_is_the_overlap_of_scikit_learns_neighbours(metric):
    values = np.random.default_rng(0).normal(size=(1200, 6))
    before, after = (
        NearestNeighbors(n_neighbors=10, metric=metric.value).fit(space).kneighbors()[1]
        for space in (values, values[:, :4])
    )
    expected = np.array([len(set(a) & set(b)) / 10 for a, b in zip(before, after, strict=True)])
    found = kept_neighbours(values, values[:, :4], 10, metric)
    np.testing.assert_array_equal(found.shares, expected)
    assert expected[found.moved_most(5)].tolist() == sorted(expected)[:5]
    ranks = rankdata(cdist(values[:, :4], values[:, :4], metric.value), axis=1) - 1
    np.testing.assert_array_equal(found.ranks, np.sort(np.take_along_axis(ranks, before, 1))[:, 4])


def test_ties_neither_flatter_a_selection_nor_depend_on_the_order_of_rows():
    rng = np.random.default_rng(0)
    values = rng.integers(1, 4, (200, 3)) / 7
    np.testing.assert_allclose(kept_neighbours(values, values, 10).shares, 1)
    blind = kept_neighbours(rng.normal(size=(200, 3)), np.ones((200, 1)), 10)
    np.testing.assert_allclose(blind.shares, 10 / 199)
    assert blind.chance == 10 / 199
    order = rng.permutation(200)
    shuffled = kept_neighbours(values[order], values[order, :2], 10)
    np.testing.assert_allclose(
        shuffled.shares, kept_neighbours(values, values[:, :2], 10).shares[order]
    )


def test_few_rows_lower_the_number_of_neighbours():
    assert kept_neighbours(np.eye(5), np.eye(5), 10).k == 3
    with pytest.raises(WorkbenchError, match="needs 3"):
        kept_neighbours(np.eye(2), np.eye(2), 10)


def test_a_rows_neighbours_are_followed_into_the_kept_space():
    # Row 0 is nearest to rows 1 and 2. On the first feature alone the order is 3, 2, 1.
    values = np.array([[1.0, 1], [4, 1], [3, 4], [2, 9]])
    comparison = Comparison(make_vectors(values), make_vectors(values[:, :1]))
    ranks = comparison.inspect(0, 2, Metric.EUCLIDEAN)
    assert ranks.to_dict("index") == {1: {"before": 1, "now": 3}, 2: {"before": 2, "now": 2}}
    assert comparison.after.selection.tolist() == [0, 1, 2]


def test_the_two_pictures_face_the_same_way(clusters):
    comparison = Comparison(clusters, make_vectors(-clusters.values))
    left, right = comparison.project(Recipe(Method.PCA, 2, components=(1, 2)))
    np.testing.assert_allclose(right.coordinates, left.coordinates, atol=1e-10)


def test_too_many_rows_are_sampled_with_a_note_and_keep_their_numbers(monkeypatch):
    monkeypatch.setenv("WORKBENCH_PROJECTOR_MAX_VALUES", "40")
    rows = pd.DataFrame({"a": np.arange(100.0) + 2, "row": 1.0}, index=np.arange(100) + 2)
    chosen = rows_that_fit(100, 2)
    vectors = rows_as_points(rows.iloc[chosen], rows, ["a", "row"], chosen, "rows")
    assert vectors.metadata["row (2)"].tolist() == vectors.values[:, 0].tolist()
    assert "a seeded sample of 20 of the 100 rows" in vectors.notes[1]


@pytest.mark.parametrize("limit", ["1000000", "50"], ids=["as given", "compressed"])
def test_cosine_distance_between_features_is_one_minus_r(monkeypatch, limit):
    monkeypatch.setenv("WORKBENCH_PROJECTOR_MAX_VALUES", limit)
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.normal(size=(90, 4)) @ rng.normal(size=(4, 4)), columns=list("abcd"))
    standardised = ((table - table.mean()) / table.std()).T
    vectors = features_as_points(standardised, pd.DataFrame(index=list("abcd")), "features")
    found = vectors.neighbors("a").set_index("label")["distance"]
    np.testing.assert_allclose(found, 1 - table.corr().loc["a", found.index], atol=1e-12)
