import numpy as np
import pandas as pd
import pytest
from sklearn.decomposition import PCA
from sklearn.linear_model import LinearRegression
from sklearn.metrics import r2_score
from sklearn.model_selection import KFold, cross_val_predict

from workbench import WorkbenchError
from workbench.projector.directions import suggest_directions
from workbench.projector.exploration import Exploration
from workbench.projector.layout import Method, Recipe
from workbench.projector.linear import NO_AXIS
from workbench.projector.pca import principal_components
from workbench.projector.vectors import make_vectors

FLAT = Recipe(Method.PCA, 2, components=(1, 2))


def projected(vectors, recipe):
    exploration = Exploration(vectors)
    exploration.project(recipe)
    return exploration.layout


def custom(*searches):
    return Recipe(Method.CUSTOM, len(searches), column="name", searches=searches)


@pytest.mark.parametrize("shape", [(2000, 20), (40, 300), (520, 510), (6, 12)])
def test_pca_agrees_with_scikit_learn_and_the_singular_values(shape):
    values = np.random.default_rng(0).normal(size=shape) * np.linspace(3, 1, shape[1]) + 5
    found, count = principal_components(values), min(10, shape[0] - 1)
    peer = PCA(count, svd_solver="full")
    np.testing.assert_allclose(found.scores, peer.fit_transform(values), atol=1e-8)
    squares = np.linalg.svd(values - values.mean(axis=0), compute_uv=False) ** 2
    np.testing.assert_allclose(found.shares, squares[:count] / squares.sum(), rtol=1e-10)


def test_pca_is_unmoved_by_a_large_offset():
    values = np.random.default_rng(0).integers(0, 64, (512, 3)).astype(float)
    near, far = principal_components(values), principal_components(values + 2**40)
    np.testing.assert_allclose(far.scores, near.scores, atol=1e-9)


def test_any_three_components_are_shown_with_their_variance(digits):
    layout = projected(digits, Recipe(Method.PCA, 3, components=(10, 2, 4)))
    peer = PCA(10, svd_solver="full").fit(digits.values)
    np.testing.assert_allclose(
        layout.coordinates, peer.transform(digits.values)[:, [9, 1, 3]], atol=1e-8
    )
    assert layout.titles[1] == f"PC 2 ({peer.explained_variance_ratio_[1]:.1%})"
    assert f"{peer.explained_variance_ratio_[[9, 1, 3]].sum():.1%}" in layout.summary


def test_one_dimension_still_draws():
    layout = projected(make_vectors(np.array([[1.0], [2.0], [6.0]])), FLAT)
    np.testing.assert_allclose(layout.coordinates, [[-2, 0], [-1, 0], [3, 0]])
    assert layout.titles == ("PC 1 (100.0%)", NO_AXIS)


def test_isolating_recomputes_and_show_all_goes_back(clusters):
    exploration = Exploration(clusters)
    exploration.project(FLAT)
    whole = exploration.layout
    exploration.select(np.arange(20, 40))
    exploration.isolate()
    exploration.project(FLAT)
    expected = PCA(2).fit_transform(clusters.values[20:40])
    np.testing.assert_allclose(exploration.layout.coordinates, expected, atol=1e-10)
    exploration.show_all()
    exploration.project(FLAT)
    assert exploration.layout is whole
    assert exploration.selection.tolist() == list(range(20, 40))


def test_too_few_or_identical_points_cannot_be_isolated():
    exploration = Exploration(make_vectors(np.array([[1.0, 1]] * 3 + [[2, 5]])))
    for points, message in ([0, 3], "Too few points"), ([0, 1, 2], "the same vector"):
        exploration.select(np.array(points))
        with pytest.raises(WorkbenchError, match=message):
            exploration.isolate()
        assert not exploration.isolated


def test_a_region_is_a_sphere_in_the_picture(clusters):
    layout = projected(clusters, Recipe(Method.PCA, 3, components=(1, 2, 3)))
    assert layout.within(25, 0.4).tolist() == list(range(20, 40))


def test_a_custom_axis_joins_two_centroids():
    # The centroids are (1, 0) and (4, 4), so the axis is (3, 4) / 5. The mean is (2.5, 2).
    values = np.array([[0, 0], [2, 0], [4, 3], [4, 5]], dtype=float)
    vectors = make_vectors(values, pd.DataFrame({"name": ["low a", "low b", "high a", "high b"]}))
    layout = projected(vectors, custom(("low", "high"), ("", "")))
    np.testing.assert_allclose(layout.coordinates[:, 0], [-3.1, -1.9, 1.7, 3.3])
    # What is left lies along (4, −3) / 5.
    np.testing.assert_allclose(layout.coordinates[:, 1], [-0.8, 0.8, 0.6, -0.6])
    assert layout.titles == ("low (n = 2) → high (n = 2)", "Other variation 1")


def test_axes_that_are_not_square_say_so():
    vectors = make_vectors(np.eye(3), pd.DataFrame({"name": list("abc")}))
    assert "60° apart" in projected(vectors, custom(("a", "b"), ("a", "c"))).summary


@pytest.mark.parametrize(
    ("recipe", "message"),
    [
        (custom(("red", "mauve"), ("", "")), "contains 'mauve'"),
        (custom(("red", "RED"), ("", "")), "the same centre"),
        (custom(("red", ""), ("", "")), "its other end"),
        (Recipe(Method.PCA, 2, components=(2, 2)), "the same component"),
    ],
)
def test_a_bad_axis_leaves_the_view(clusters, recipe, message):
    exploration = Exploration(clusters)
    exploration.project(FLAT)
    before = exploration.layout
    with pytest.raises(WorkbenchError, match=message):
        exploration.project(recipe)
    assert exploration.layout is before


def ranked(values, not_targets=(), **columns):
    vectors = make_vectors(values, pd.DataFrame(columns), not_targets=frozenset(not_targets))
    return suggest_directions(vectors, np.arange(len(values))).directions


def test_suggested_directions_recover_what_was_planted():
    rng = np.random.default_rng(0)
    values = rng.normal(size=(600, 6))
    strong = 3 * values[:, 0] - 4 * values[:, 1] + rng.normal(size=600)
    found = ranked(
        values,
        not_targets=["own"],
        noise=rng.normal(size=600),
        own=values[:, 3],
        name=[f"p{number}" for number in range(600)],
        side=np.where(values[:, 2] > 0, "yes", "no"),
        strong=np.where(np.arange(600) < 50, np.nan, strong),
    )
    assert [one.name for one in found] == ["strong", "side = yes", "noise"]
    assert [one.points for one in found] == [550, 600, 600]
    np.testing.assert_allclose(found[0].weights, [0.6, -0.8, 0, 0, 0, 0], atol=0.03)
    # With many points and few dimensions, ridge is all but ordinary least squares.
    folds = KFold(5, shuffle=True, random_state=0)
    predicted = cross_val_predict(LinearRegression(), values[50:], strong[50:], cv=folds)
    assert found[0].score == pytest.approx(r2_score(strong[50:], predicted), abs=1e-3)
    # A normal variable explains 2/π of the variance of its own sign.
    assert found[1].score == pytest.approx(2 / np.pi, abs=0.04)


def test_noise_scores_nothing_even_where_it_can_be_fitted_exactly():
    rng = np.random.default_rng(0)
    assert ranked(rng.normal(size=(60, 400)), noise=rng.normal(size=60))[0].score < 0.05


def test_suggesting_says_what_it_needs():
    with pytest.raises(WorkbenchError, match="needs 20"):
        ranked(np.eye(10), y=np.arange(10))
    with pytest.raises(WorkbenchError, match="no column"):
        ranked(np.eye(30), same=np.ones(30))
