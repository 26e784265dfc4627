"""Small tables: every id is held out once, and the ranking finds what was planted."""

import numpy as np
import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score

from tests.sequences.examples import events_of, uneven
from tests.sequences.planted import NAMES, is_right, planted
from workbench.sequences import training
from workbench.sequences.permutation import permutation_check
from workbench.sequences.split import split_ids
from workbench.sequences.stability import read_stability, stability
from workbench.sequences.training import train_on

# The benchmarks train in full.
EPOCHS = 8


@pytest.mark.parametrize("kind", ["level", "trend", "noise", "blanks"])
def test_what_was_planted_is_confirmed_and_read_rightly(kind):
    model = train_on(events_of(planted(kind, seed=50)), most_epochs=EPOCHS)
    assert list(model.ranking) == ["attribute", "confirmed", "reading"]
    assert sorted(model.ranking["attribute"]) == NAMES
    assert is_right(kind, model.ranking)
    assert any("Being missing goes with" in note for note in model.notes) == (kind == "blanks")
    if kind == "blanks":
        assert model.evaluation.both.auc > 0.9
        assert not model.permutation.loc["x3", "needed"]


@pytest.mark.parametrize(("ids", "with_event"), [(30, 10), (31, 15), (312, 140), (3000, 60)])
def test_every_id_is_held_out_once_and_never_learned_from_in_that_fold(ids, with_event):
    frame = uneven(ids)
    events = events_of(frame.assign(label=frame["id"].str[1:].astype(int) < with_event))
    splits = split_ids(events, seed=3)
    assert sorted(np.concatenate([split.held_out for split in splits])) == list(range(ids))
    for split in splits:
        assert sorted([*split.fitting, *split.stopping, *split.held_out]) == list(range(ids))
        assert len(split.held_out)
        assert set(events.positive[split.stopping]) == {False, True}


def test_a_large_table_holds_out_one_tenth():
    assert len(split_ids(events_of(uneven(2000)), seed=0)) == 1


def test_the_folds_judge_every_id_but_test_auc_and_attention_are_the_first_network_s(
    monkeypatch, request
):
    folds, train_fold = [], training.train_fold

    def recorded(*arguments):
        folds.append(train_fold(*arguments))
        return folds[-1]

    monkeypatch.setattr(training, "train_fold", recorded)
    events = events_of(uneven())
    model = train_on(events, most_epochs=3)
    log_odds = np.full(120, np.nan)
    for fold in folds:
        log_odds[fold.held_out] = fold.lstm
        own = np.isin(events.sequence, fold.held_out)
        assert np.array_equal(model.best_shares[own], fold.shares[fold.fit.best_epoch][own])
    assert model.evaluation.lstm.auc == pytest.approx(roc_auc_score(events.positive, log_odds))

    request.getfixturevalue("one_fold")
    single = train_on(events, most_epochs=3)
    assert (model.folds, single.folds) == (10, 1)
    assert model.test_auc == single.evaluation.lstm.auc
    assert np.array_equal(model.attention, single.attention)


def test_an_attribute_is_needed_when_its_harm_is_clear_and_not_negligible():
    from scipy.stats import ttest_1samp

    rises = np.random.default_rng(0).normal([1, 0.2, 0.01], [1, 9, 0.001], (200, 3))
    check = permutation_check(rises, ["clear", "unsure", "tiny"], predicts=True)
    interval = ttest_1samp(rises, 0).confidence_interval()
    assert check["loss_rise_low"].to_numpy() == pytest.approx(interval.low)
    assert check["needed"].tolist() == [True, False, False]
    assert not permutation_check(rises, list(check.index), predicts=False)["needed"].any()


def test_stability_counts_the_seeds_that_confirm_each_attribute():
    def ranking(order, confirmed):
        return pd.DataFrame({"attribute": list(order), "confirmed": np.arange(3) < confirmed})

    rankings = {0: ranking("abc", 2), 1: ranking("acb", 1), 2: ranking("bac", 2)}
    assert stability(rankings).to_numpy().tolist() == [[3, 1, 2], [2, 1, 3], [0, 2, 3]]
    assert read_stability(rankings) == (
        "All 3 seeds confirm 'a'. Whether 'b' can be confirmed depends on the seed."
    )
