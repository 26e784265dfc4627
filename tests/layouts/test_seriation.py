from itertools import combinations, permutations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.datasets import load_digits

from workbench.errors import WorkbenchError
from workbench.layouts.seriation import gapped_positions, seriate


def weighted_gradient(strength, order):
    """From the definition: over all triples, how far the outer pair exceeds the inner pairs."""
    d = 1 - strength
    return sum(2 * d[a, c] - d[a, b] - d[b, c] for a, b, c in combinations(order, 3))


def random_strength(count, seed):
    rng = np.random.default_rng(seed)
    mixed = rng.standard_normal((60, 4)) @ rng.standard_normal((4, count))
    return np.abs(np.corrcoef((mixed + rng.standard_normal((60, count))).T))


def shuffled_line(count):
    """Features at points on a line, weaker with distance: the line is the one best order."""
    points = np.random.default_rng(0).permutation(count)
    return points, np.exp(-np.abs(points[:, None] - points) / (count / 4))


@settings(max_examples=20)
@given(count=st.integers(3, 6), seed=st.integers(0, 999))
def test_small_orders_equal_the_best_of_all_permutations(count, seed):
    strength = random_strength(count, seed)
    best = max(weighted_gradient(strength, order) for order in permutations(range(count)))
    result = seriate(strength)
    assert result.proven
    assert result.score == pytest.approx(best, abs=1e-12)
    assert weighted_gradient(strength, result.order) == pytest.approx(best, abs=1e-12)


# The optima in these three tests are from R's seriation 1.4.1, method BBWRCG.
@pytest.mark.parametrize(
    ("count", "optimum"), [(20, 480.217726), (25, 978.262914), (30, 1676.771439)]
)
def test_breast_cancer_optima(cancer_strength, count, optimum):
    strength = cancer_strength[:count, :count]
    result = seriate(strength)
    assert not result.proven
    assert result.score == pytest.approx(optimum, abs=1e-6)
    assert weighted_gradient(strength, result.order) == pytest.approx(optimum, abs=1e-6)


def test_digits_optimum():
    pixels = load_digits().data
    pixels = pixels[:, pixels.std(axis=0, ddof=1) > 2][:, :25]
    assert seriate(np.abs(np.corrcoef(pixels.T))).score == pytest.approx(481.308431, abs=1e-6)


def test_red_wine_optimum(reference_data):
    wine = pd.read_csv(reference_data / "regression/winequality-red.csv", sep=";")
    result = seriate(wine.drop(columns="quality").corr().abs())
    assert result.proven
    assert result.score == pytest.approx(48.410697, abs=1e-6)


def test_no_single_move_improves_a_searched_order():
    strength = random_strength(18, seed=1)
    result = seriate(strength)
    for source, target in permutations(range(18), 2):
        order = list(result.order)
        order.insert(target, order.pop(source))
        assert weighted_gradient(strength, order) <= result.score + 1e-9


@pytest.mark.parametrize("count", [3, 9, 16, 30, 70, 200])
def test_order_and_direction_ignore_the_input_order(count):
    strength = random_strength(count, seed=count)
    shuffle = np.random.default_rng(1).permutation(count)
    shuffled = seriate(strength[np.ix_(shuffle, shuffle)])
    assert tuple(shuffle[list(shuffled.order)]) == seriate(strength).order


@pytest.mark.parametrize(("count", "dtype"), [(12, float), (40, float), (600, np.float32)])
def test_a_shuffled_line_is_recovered(count, dtype):
    points, strength = shuffled_line(count)
    found = points[list(seriate(strength.astype(dtype)).order)].tolist()
    assert found in (sorted(found), sorted(found, reverse=True))


def test_clusters_of_the_wide_sample_come_together(wide_correlations):
    shuffle = np.random.default_rng(0).permutation(1000)
    order = seriate(wide_correlations[1][np.ix_(shuffle, shuffle)].astype(np.float32)).order
    assert sorted(order) == list(range(1000))
    clusters = shuffle[list(order)] // 25
    # 40 clusters need 39 breaks, and a random order has about 975.
    assert np.count_nonzero(np.diff(clusters)) < 45


def test_like_keeps_the_direction_after_a_drop(cancer_strength):
    before = np.argsort(seriate(cancer_strength).order)[1:].astype(float)
    before[3] = np.nan
    forward = seriate(cancer_strength[1:, 1:], like=before).order
    assert before[forward[0]] < before[forward[-1]]
    assert seriate(cancer_strength[1:, 1:], like=-before).order == forward[::-1]


@pytest.mark.parametrize("count", [0, 1, 2, 5, 20, 200])
@pytest.mark.parametrize("strength", [0.0, 1.0])
def test_featureless_matrices_still_get_an_order(count, strength):
    result = seriate(np.full((count, count), strength).tolist())
    assert sorted(result.order) == list(range(count))
    assert result.score == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize(
    ("strength", "message"),
    [
        ([[1, 0.5]], "square"),
        ([0.5, 0.5], "square"),
        ([[1, np.nan], [np.nan, 1]], "missing"),
        ([[1, -0.5], [-0.5, 1]], "negative"),
        ([[1, 0.5], [0.2, 1]], "symmetric"),
        ([["a", "b"], ["b", "a"]], "only numbers"),
        ([[1, 0.5], [1]], "only numbers"),
    ],
)
def test_bad_matrices_are_explained(strength, message):
    with pytest.raises(WorkbenchError, match=message):
        seriate(strength)


def test_like_needs_one_position_for_each_feature():
    with pytest.raises(WorkbenchError, match="each of the 3"):
        seriate(np.eye(3), like=[0, 1])


def test_gaps_are_95_50_and_5_percent_of_a_cell():
    neighbours = np.diag([0.3, 0.5, 0.7], 1)
    starts = gapped_positions(neighbours + neighbours.T + np.eye(4))
    assert starts == pytest.approx([0, 1.95, 1.95 + 1.5, 1.95 + 1.5 + 1.05], abs=1e-4)
    assert gapped_positions([]).tolist() == []
    assert gapped_positions([[1]]).tolist() == [0]
