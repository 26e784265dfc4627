from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.datasets import load_breast_cancer

from sample_data import wide
from workbench.errors import WorkbenchError
from workbench.models.search import best, best_subsets, branch_and_bound, stepwise
from workbench.models.search.leaders import Leaders
from workbench.models.search.neighbours import Neighbours
from workbench.models.search.problem import Problem


def unit(values):
    centred = np.asarray(values, float) - np.mean(np.asarray(values, float), axis=0)
    lengths = np.linalg.norm(centred, axis=0)
    return centred / np.where(lengths > 0, lengths, 1)


def singles(count):
    return [[column] for column in range(count)]


def r2_by_svd(columns, response, blocks, features):
    design = columns[:, [column for feature in features for column in blocks[feature]]]
    residual = response - design @ np.linalg.lstsq(design, response, rcond=1e-11)[0]
    return 1 - residual @ residual


def brute_force(columns, response, blocks, size, max_terms=np.inf):
    """Every R² at this size, the highest first."""
    allowed = [
        features
        for features in combinations(range(len(blocks)), size)
        if sum(len(blocks[feature]) for feature in features) <= max_terms
    ]
    return sorted((r2_by_svd(columns, response, blocks, f) for f in allowed), reverse=True)


@st.composite
def awkward_problems(draw):
    """Blocks, strong correlation, copies, totals, constants, and fewer rows than columns."""
    rng = np.random.default_rng(draw(st.integers(0, 9999)))
    widths = draw(st.lists(st.sampled_from([1, 1, 1, 2, 4]), min_size=1, max_size=8))
    rows, count = draw(st.sampled_from([4, 9, 60])), sum(widths)
    columns = rng.standard_normal((rows, count))
    columns += draw(st.sampled_from([0, 30])) * rng.standard_normal((rows, 1))
    for parts in draw(st.lists(st.integers(0, 3), max_size=3)):
        columns[:, rng.integers(count)] = columns[:, rng.integers(count, size=parts)].sum(axis=1)
    response = rng.standard_normal(rows) + columns @ rng.standard_normal(count) * rng.integers(2)
    blocks = np.split(rng.permutation(count), np.cumsum(widths)[:-1])
    return unit(columns), unit(response), blocks


@settings(max_examples=80)
@given(awkward_problems(), st.sampled_from([99, 99, 5]))
def test_exact_search_agrees_with_brute_force(problem, max_terms):
    result = best_subsets(*problem, per_size=10, max_terms=max_terms)
    assert result.exact
    for size in range(1, len(problem[2]) + 1):
        expected = brute_force(*problem, size, max_terms)[: 10 if size <= 3 else 1]
        found = result.by_size.get(size, [])
        assert [subset.r2 for subset in found] == pytest.approx(expected, abs=1e-10)
        assert len({subset.features for subset in found}) == len(found)
        for subset in found:
            assert len(set(subset.features)) == size
            assert subset.r2 == pytest.approx(r2_by_svd(*problem, subset.features), abs=1e-10)


@settings(max_examples=60)
@given(awkward_problems(), st.sampled_from([50, 1_000_000]))
def test_the_proof_needs_no_head_start(problem, batch):
    """The stepwise search often has the answer already, which would hide a wrong bound."""
    leaders = Leaders(len(problem[2]), per_size=1)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(branch_and_bound, "BATCH_NUMBERS", batch)
        assert branch_and_bound.prove(Problem.of(*problem, None).on_own_span(), leaders)
    for size in range(1, len(problem[2]) + 1):
        r2 = 1 - leaders.misfit(leaders.best(size, 1)[0])
        assert r2 == pytest.approx(brute_force(*problem, size)[0], abs=1e-10)


@pytest.mark.parametrize(
    ("name", "file", "model"),
    [("wine", "winequality-red.csv", "wine_all"), ("prostate", "prostate.data", "prostate")],
)
def test_best_subsets_agree_with_leaps(reference, reference_data, name, file, model):
    frame = pd.read_csv(reference_data / "regression" / file, sep="[;\t]", engine="python")
    frame.columns = frame.columns.str.strip('"')
    names = reference[model]["features"]
    factor = np.linalg.qr(unit(frame[[*names, reference[model]["response"]]]), mode="r")
    result = best_subsets(factor[:, :-1], factor[:, -1], singles(len(names)))
    assert result.exact
    for (found,), expected in zip(
        result.by_size.values(), reference[f"{name}_best_subsets"], strict=True
    ):
        assert {names[feature] for feature in found.features} == set(expected["features"])
        assert found.r2 == pytest.approx(expected["r2"], abs=1e-10)


def test_25_correlated_features_are_searched_exactly():
    cancer = load_breast_cancer()
    factor = np.linalg.qr(unit(np.column_stack([cancer.data[:, :25], cancer.target])), mode="r")
    problem = factor[:, :-1], factor[:, -1], singles(25)
    result = best_subsets(*problem, per_size=10)
    assert result.exact
    for size in (1, 2, 3, 23, 24, 25):
        found = [subset.r2 for subset in result.by_size[size]]
        assert found == pytest.approx(brute_force(*problem, size)[: len(found)], abs=1e-10)


def test_nearly_dependent_columns_keep_their_digits():
    rng = np.random.default_rng(0)
    base, hidden, other = np.linalg.qr(unit(rng.standard_normal((50, 3)))).Q.T
    columns = np.column_stack([other, base, base + 1e-7 * hidden])
    # Only the difference of the last two columns reaches 0.64 of the response.
    (pair,) = best_subsets(columns, 0.8 * hidden + 0.6 * other, singles(3)).by_size[2]
    assert pair.features == (1, 2)
    # Rounding the input leaves 1e-16 / 1e-7 of doubt; normal equations would leave 1e-2.
    assert pair.r2 == pytest.approx(0.64, abs=1e-8)


def test_r2_stops_rising_at_the_rank():
    rng = np.random.default_rng(0)
    sources, response = unit(rng.standard_normal((100, 6))), unit(rng.standard_normal(100))
    result = best_subsets(sources @ rng.standard_normal((6, 20)), response, singles(20))
    ceiling = r2_by_svd(sources, response, singles(6), range(6))
    beyond = [result.by_size[size][0].r2 for size in range(6, 21)]
    assert beyond == pytest.approx([ceiling] * 15, abs=1e-10)


def test_the_wide_search_finds_the_true_subset_and_repeats_itself():
    frame = wide.generate()
    response = unit(frame.pop(wide.RESPONSE))
    problem = unit(frame), response, singles(2000)
    result = best_subsets(*problem, max_size=9, per_size=10)
    assert not result.exact
    assert result == best_subsets(*problem, max_size=9, per_size=10)
    assert [len(found) for found in result.by_size.values()] == [10] * 3 + [1] * 6
    assert set(frame.columns[list(result.by_size[7][0].features)]) == set(wide.TRUE_FEATURES)
    for found in result.by_size.values():
        assert found[-1].r2 == pytest.approx(r2_by_svd(*problem, found[-1].features), abs=1e-10)


def test_the_wide_search_matches_the_exact_one_on_breast_cancer(monkeypatch):
    cancer = load_breast_cancer()
    problem = unit(cancer.data), unit(cancer.target), singles(30)
    found = best_subsets(*problem, max_size=8)
    monkeypatch.setattr(best, "MOST_EXACT", 30)
    proven = best_subsets(*problem, max_size=8)
    assert (found.exact, proven.exact) == (False, True)
    for size in range(1, 9):
        assert found.by_size[size][0].features == proven.by_size[size][0].features


def test_estimates_for_neighbours_agree_with_their_fits():
    rng = np.random.default_rng(0)
    blocks = np.split(np.arange(14), [1, 4, 5, 7, 10, 11])
    problem = unit(rng.standard_normal((40, 14))), unit(rng.standard_normal(40)), blocks
    neighbours = Neighbours(Problem.of(*problem, None))
    subset = (0, 1, 3)
    added, exchanged = (neighbours.misfits(subset, exchange) for exchange in (False, True))
    for feature in (2, 4, 5, 6):
        assert 1 - added[0, feature] == pytest.approx(r2_by_svd(*problem, (*subset, feature)))
        for place, leaving in enumerate(subset):
            features = {*subset, feature} - {leaving}
            assert 1 - exchanged[place, feature] == pytest.approx(r2_by_svd(*problem, features))


def test_spent_budgets_still_give_every_size_but_claim_no_proof(monkeypatch):
    monkeypatch.setattr(branch_and_bound, "WORK_BUDGET", 1)
    monkeypatch.setattr(stepwise, "WORK_BUDGET", 1)
    rng = np.random.default_rng(0)
    result = best_subsets(unit(rng.random((50, 12))), unit(rng.random(50)), singles(12))
    assert not result.exact
    assert [len(found[0].features) for found in result.by_size.values()] == list(range(1, 13))


def test_no_features_give_no_subsets():
    assert best_subsets(np.empty((3, 0)), [-1, 0, 1], []).by_size == {}


@pytest.mark.parametrize(
    ("columns", "response", "blocks", "message"),
    [
        (np.eye(3), [1, -1], singles(3), "same number of rows"),
        (np.eye(3), [1, np.nan, -1], singles(3), "missing"),
        (np.eye(3), [0, 0, 0], singles(3), "constant"),
        (np.eye(3), [1, 0, -1], [[3]], "given columns"),
        (np.eye(3), [1, 0, -1], [[]], "given columns"),
    ],
)
def test_bad_input_is_explained(columns, response, blocks, message):
    with pytest.raises(WorkbenchError, match=message):
        best_subsets(columns, response, blocks)
