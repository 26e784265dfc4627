from itertools import combinations

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from hypothesis import given, settings
from hypothesis import strategies as st

import workbench as wb
from sample_data.catalogue import SAMPLES
from tests.support.tables import linear, noise
from workbench.inference.stability import Bootstrap
from workbench.results.changes import term_changes
from workbench.selection import chunks
from workbench.selection.advice import cautions
from workbench.selection.advice.costs import pair_choice
from workbench.selection.review import subsets
from workbench.selection.rules.pair_search import cluster_of
from workbench.selection.rules.size import Cheapest
from workbench.selection.rules.thresholds import Pairs


def correlated(seed, features):
    random = np.random.default_rng(seed)
    values = random.normal(size=(400, 4)) @ random.normal(size=(4, features + 1))
    names = [*(f"x{i}" for i in range(features)), "y"]
    return pd.DataFrame(values + random.normal(size=values.shape), columns=names)


def open_pairs(study):
    return Pairs(0.5).search(study.situation)


def plain_rules(frame, weak, alike):
    """The rules as they are worded, pair by pair."""
    strength = frame.corr().abs()
    relevance = strength["y"].drop("y").to_dict()
    strength = strength.to_dict()
    kept, dropped = {name for name in relevance if relevance[name] >= weak}, []
    for first, second in sorted(
        combinations(kept, 2), key=lambda pair: -strength[pair[0]][pair[1]]
    ):
        if strength[first][second] > alike and {first, second} <= kept:
            dropped.append(min(first, second, key=relevance.get))
            kept.remove(dropped[-1])
    return kept, dropped


@settings(max_examples=25)
@given(st.integers(0, 10_000), st.sampled_from([2, 9, 30, 300]), st.sampled_from([0.3, 0.5, 0.7]))
@pytest.mark.slow
def test_the_rules_match_their_wording(seed, features, alike):
    frame = correlated(seed, features)
    study = wb.Study.start(frame, "y").apply_suggestions(0.1, alike)
    by_pairs = [name for name, why in study.dropped.items() if why.step == "pairs"]
    assert (set(study.kept), by_pairs) == plain_rules(frame, 0.1, alike)


def test_shuffled_columns_give_the_same_selection_even_with_ties():
    frame = correlated(1, 12).assign(copy=lambda f: 3 * f["x0"], also=lambda f: -f["x0"] / 7)
    selections = {
        frozenset(
            wb.Study.start(frame.sample(frac=1, axis=1, random_state=seed), "y")
            .apply_suggestions(0, 0.99)
            .kept
        )
        for seed in range(8)
    }
    assert selections == {frozenset(frame.columns) - {"y", "x0", "copy"}}


def test_keeping_both_closes_that_pair_until_it_is_undone():
    study = wb.Study.start(linear(), "y")
    both = study.decide([pair_choice(study, "a", "twin", both=True, reason="")])
    assert {"a", "twin"} <= set(both.apply_suggestions().kept)
    assert (open_pairs(both).count, open_pairs(both.undo()).count) == (0, 1)


def test_a_cluster_is_all_that_ends_with_one_survivor():
    frame = noise(200, ["a1", "a2", "a3", "b1", "b2", "y"]) * 0.3
    shared = noise(200, "ab", seed=1)
    for name in frame.columns[:-1]:
        frame[name] += shared[name[0]]
    study = wb.Study.start(frame, "y")
    cluster = cluster_of(0, open_pairs(study).drops)
    assert (len(open_pairs(study).drops), len(cluster)) == (3, 2)
    assert {index for pair in cluster for index in (pair.keep, pair.drop)} == {0, 1, 2}


def test_sex_is_weak_alone_but_matters_jointly():
    study = wb.Study.start(SAMPLES["diabetes"].load(), "progression")
    found = cautions.weak_but_useful(study.analysis, study.features, ["sex", "age"])
    assert [caution.feature for caution in found] == ["sex"]


def test_the_response_in_disguise_is_flagged():
    study = wb.Study.start(linear().assign(leak=lambda f: f["y"] + 0.05 * f["c"] ** 2), "y")
    assert [c.feature for c in cautions.suspiciously_strong(study.analysis, study.features)] == [
        "leak"
    ]


def test_a_total_passes_every_pair_test_and_is_flagged_by_its_vif():
    frame = noise(3000, "abcdefy")
    frame["total"] = frame[list("abcdef")].sum(axis=1) + 0.1 * noise(3000, "e", seed=1)["e"]
    study = wb.Study.start(frame, "y")
    assert open_pairs(study).count == 0
    first = cautions.overlapping(study.analysis, study.features)[0]
    assert first.feature == "total"
    assert "overlaps heavily with '" in first.message


def test_a_dropped_confounder_is_named():
    frame = noise(500, ["x", "z", "other", "y"])
    frame["x"] += frame["z"]
    frame["y"] += 3 * frame["z"] - frame["x"] + frame["other"]
    (change,) = term_changes(wb.Study.start(frame, "y").drop("other").drop("z").compare())
    assert change.flag == "sign flipped"
    assert "dropping 'z'" in change.warning
    widths = [np.ptp(smf.ols(f, frame).fit().conf_int().loc["x"]) for f in ("y~x", "y~x+z+other")]
    assert change.narrowed == pytest.approx(1 - widths[0] / widths[1])


def test_size_drops_are_backward_elimination_and_spare_chunks():
    frame = correlated(2, 13)
    study, kept, expected = wb.Study.start(frame, "y"), list(frame.columns[:-1]), []
    while len(kept) > 9:
        expected.append(smf.ols(f"y ~ {'+'.join(kept)}", frame).fit().pvalues[1:].idxmax())
        kept.remove(expected[-1])
    assert [drop.feature for drop in Cheapest(9).suggest(study.situation)] == expected
    chunked = study.decide(chunks.naming_a_chunk("one idea", expected[:3]))
    assert (
        chunked.chunk_count,
        chunked.decide(chunks.dissolving_a_chunk(chunked, "one idea")).chunk_count,
    ) == (11, 13)
    smaller = chunked.decide(Cheapest(11).suggest(chunked.situation))
    assert (smaller.chunk_count, len(smaller.kept)) == (9, 11)


def test_the_subset_tables_are_statsmodels():
    frame = linear()
    table = subsets.best_table(wb.Study.start(frame, "y").analysis, 2)
    assert len(table) == 10
    assert table["R²"].is_monotonic_decreasing
    for names, *scores in table.to_numpy():
        fit = smf.ols(f"y ~ {names.replace(',', '+')}", frame).fit()
        assert scores == pytest.approx([fit.mse_resid, fit.aic, fit.bic, fit.rsquared])


@pytest.mark.slow
def test_stability_is_the_rules_on_the_same_resamples():
    frame = correlated(3, 5)[:60]
    shares = Bootstrap(wb.Study.start(frame, "y").apply_suggestions()).keep_rates()
    random = np.random.RandomState(0)
    kept = [plain_rules(frame.iloc[random.randint(60, size=60)], 0.1, 0.5)[0] for _ in range(200)]
    assert shares.to_dict() == pytest.approx(
        {n: np.mean([n in k for k in kept]) for n in shares.index}
    )
