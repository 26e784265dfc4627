import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import cdist
from sklearn.neighbors import NearestNeighbors

from workbench import WorkbenchError
from workbench.projector.neighbours import Metric
from workbench.projector.search import Match, search
from workbench.projector.vectors import make_vectors


def labelled(values, labels):
    return make_vectors(
        np.array(values, float), pd.DataFrame({"w": list(labels)}), label_column="w"
    )


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("metric", list(Metric))
@pytest.mark.parametrize("count", [800, 6400])
def test_neighbours_agree_with_scikit_learn(metric, dtype, count):
    values = np.random.default_rng(1).normal(1, 2, (count, 30)).astype(dtype)
    peer = NearestNeighbors(n_neighbors=15, algorithm="brute", metric=metric.value)
    distances, points = peer.fit(values.astype(float)).kneighbors()
    vectors = make_vectors(values)
    for point in range(0, count, 40):
        found, apart = vectors.nearest(point, 15, metric)
        np.testing.assert_array_equal(found, points[point])
        np.testing.assert_allclose(apart, distances[point], rtol=1e-10)


def test_points_far_from_the_origin_keep_their_exact_distances():
    near = np.random.default_rng(2).integers(0, 1000, (200, 4)).astype(float)
    found, apart = make_vectors(near + 2e14).nearest(0, 5, Metric.EUCLIDEAN)
    expected = cdist(near[:1], near)[0]
    np.testing.assert_array_equal(found, np.argsort(expected)[1:6])
    np.testing.assert_allclose(apart, np.sort(expected)[1:6], rtol=1e-14)


def test_a_duplicate_is_a_neighbour_and_the_point_itself_is_not():
    found = labelled([[1, 2], [1, 2], [2, -1]], "abc").neighbors("b", k=99)
    assert found["label"].tolist() == ["a", "c"]
    assert found["distance"].tolist() == [0, pytest.approx(1)]


def test_a_zero_vector_is_named_and_only_cosine_leaves_it_out():
    vectors = labelled([[0, 0], [1, 0], [5, 1]], ["pad", "a", "b"])
    assert "zero vector" in vectors.notes[0] and "'pad'" in vectors.notes[0]
    with pytest.raises(WorkbenchError, match=r"zero vector.*'pad'"):
        vectors.neighbors("pad")
    assert vectors.neighbors("a")["label"].tolist() == ["b"]
    assert vectors.neighbors("a", metric="euclidean")["label"].tolist() == ["pad", "b"]


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ({"label": "z"}, "No point has the label 'z'"),
        ({"label": "b"}, "2 points have the label 'b'"),
        ({"label": "a", "k": 0}, "1 or more"),
        ({"label": "a", "metric": "city"}, "not 'city'"),
    ],
)
def test_a_bad_query_names_its_cause(query, message):
    with pytest.raises(WorkbenchError, match=message):
        labelled([[1, 0], [0, 1], [1, 1]], "abb").neighbors(**query)


WORDS = labelled(np.eye(5), ["man", "Woman", "a.b", "axb", "a" * 5000 + "!"])


@pytest.mark.parametrize(
    ("query", "match", "expected"),
    [
        ("MAN", Match.CONTAINS, [0, 1]),
        ("a.b", Match.CONTAINS, [2]),
        ("man", Match.EQUALS, [0]),
        ("MAN", Match.WORD, [0]),
        ("b", Match.WORD, [2]),
        ("^a.b$", Match.PATTERN, [2, 3]),
        # A backtracking engine would never finish the first half of this on the long label.
        ("^(a+)+$|^man", Match.PATTERN, [0]),
    ],
)
def test_search(query, match, expected):
    assert search(WORDS, "w", query, match).tolist() == expected


@pytest.mark.parametrize(
    ("query", "message"),
    [("(", "not a valid pattern"), (r"(a)\1", "back-references"), ("zzz", "Nothing in the column")],
)
def test_a_bad_search_names_its_cause(query, message):
    with pytest.raises(WorkbenchError, match=message):
        search(WORDS, "w", query, Match.PATTERN)
