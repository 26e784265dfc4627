from itertools import permutations, product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import pdist, squareform
from sklearn.datasets import load_breast_cancer

from workbench.errors import WorkbenchError
from workbench.layouts.picasso import grid_loss, place_greedily, place_on_grid


def bracket(interaction, earlier, cells, feature, cell):
    """One feature's terms of the loss, from the formula."""
    previous = cells[earlier[-1]] if len(earlier) else np.zeros(2)
    springs = interaction[feature, earlier] @ ((cells[earlier] - cell) ** 2).sum(axis=1)
    return springs + 0.05 * (cell**2).sum() + 0.02 * ((cell - previous) ** 2).sum()


def loss_by_formula(importance, interaction, cells):
    ranking = np.argsort(-importance, kind="stable")
    return sum(
        importance[feature] * bracket(interaction, ranking[:rank], cells, feature, cells[feature])
        for rank, feature in enumerate(ranking)
    )


def random_problem(count, seed):
    """Rounding makes ties and zeros common."""
    rng = np.random.default_rng(seed)
    half = rng.random((count, count)) ** 4
    return rng.random(count).round(1), (half + half.T).round(1)


@settings(max_examples=40)
@given(count=st.integers(1, 90), seed=st.integers(0, 999))
def test_cells_are_distinct_centred_and_no_worse_than_greedy(count, seed):
    importance, interaction = random_problem(count, seed)
    losses = []
    for place in (place_greedily, place_on_grid):
        cells = place(importance, interaction)
        assert cells.dtype.kind == "i"
        assert len(np.unique(cells, axis=0)) == count
        assert cells[importance.argmax()].tolist() == [0, 0]
        losses.append(loss_by_formula(importance, interaction, cells))
        assert grid_loss(importance, interaction, cells) == pytest.approx(losses[-1], rel=1e-12)
    assert losses[1] <= losses[0]


def test_greedy_takes_the_best_free_cell_each_time():
    importance, interaction = random_problem(40, seed=3)
    cells = place_greedily(importance, interaction)
    ranking = np.argsort(-importance, kind="stable")
    free = set(product(range(-8, 9), repeat=2))
    for rank, feature in enumerate(ranking):
        costs = {c: bracket(interaction, ranking[:rank], cells, feature, np.array(c)) for c in free}
        assert costs[tuple(cells[feature])] == pytest.approx(min(costs.values()))
        free.remove(tuple(cells[feature]))


def test_no_window_can_be_rearranged_for_the_better():
    importance, interaction = random_problem(12, seed=5)
    cells = place_on_grid(importance, interaction)
    reached = loss_by_formula(importance, interaction, cells)
    holder = {tuple(cell): feature for feature, cell in enumerate(cells)}
    for x, y in product(range(-3, 3), repeat=2):
        spots = sorted(set(product((x, x + 1), (y, y + 1))) - {(0, 0)})
        features = [holder[spot] for spot in spots if spot in holder]
        for targets in permutations(spots, len(features)) if features else ():
            moved = cells.copy()
            moved[features] = targets
            assert loss_by_formula(importance, interaction, moved) >= reached - 1e-9


def test_window_search_lowers_the_loss_on_real_data(cancer_strength):
    cancer = load_breast_cancer()
    problem = np.abs(np.corrcoef(cancer.data.T, cancer.target)[-1, :-1]), cancer_strength**2
    greedy = loss_by_formula(*problem, place_greedily(*problem))
    assert loss_by_formula(*problem, place_on_grid(*problem)) < 0.99 * greedy


def test_strong_pairs_of_the_wide_sample_lie_close(wide_correlations):
    relevance, strength = wide_correlations
    cells = place_on_grid(relevance, (strength**2).astype(np.float32))
    distances = pdist(cells)
    assert distances.min() == 1
    assert distances[squareform(strength, checks=False) > 0.7].mean() < 0.3 * distances.mean()


def test_cells_follow_their_features_through_a_shuffle(cancer_strength):
    importance = np.random.default_rng(0).random(30)
    shuffle = np.random.default_rng(1).permutation(30)
    shuffled = place_on_grid(
        pd.Series(importance[shuffle]), pd.DataFrame(cancer_strength[np.ix_(shuffle, shuffle)])
    )
    assert shuffled.tolist() == place_on_grid(importance, cancer_strength)[shuffle].tolist()


def test_few_features_and_unhelpful_scores():
    assert place_on_grid([], []).shape == (0, 2)
    assert grid_loss([], [], []) == 0
    assert place_on_grid([1], [[1]]).tolist() == [[0, 0]]
    assert np.abs(place_on_grid([1, 2], np.eye(2))).sum(axis=1).tolist() == [1, 0]
    cells = place_on_grid([-3, -1, -2, -4], np.zeros((4, 4)))
    assert cells[1].tolist() == [0, 0]
    assert len(np.unique(cells, axis=0)) == 4


@pytest.mark.parametrize(
    ("importance", "interaction", "message"),
    [
        ([1, 2, 3], np.eye(2), "3 importances"),
        ([1, np.nan], np.eye(2), "importance has missing"),
        ([[1, 2]], np.eye(2), "one list"),
        ([1, 2], -np.eye(2), "negative"),
    ],
)
def test_bad_input_is_explained(importance, interaction, message):
    with pytest.raises(WorkbenchError, match=message):
        place_on_grid(importance, interaction)
