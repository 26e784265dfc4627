import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from sample_data import churn
from tests.sequences.examples import events_of, uneven
from tests.support.server import ROOT
from workbench import WorkbenchError, sequences
from workbench.sequences.attention import Attention
from workbench.sequences.ranking import Verdict, rank_attributes
from workbench.sequences.slices import Cut
from workbench.sequences.training import train_on

pytestmark = pytest.mark.usefixtures("one_fold")


def train(frame, **options):
    return sequences.train(frame, id="id", time="t", label="label", **options)


@pytest.fixture
def model():
    return train(uneven())


def test_the_sample_is_as_documented(sample):
    assert (sample["customer"].nunique(), sample["month"].nunique()) == (2500, 12)
    assert sample.shape[1] == 3 + 14
    assert sample.equals(churn.churn())


@pytest.mark.parametrize("seed", range(3))
def test_planted_attributes_rank_first_by_both_measures(sample_models, seed):
    model = sample_models[seed]
    ranking = rank_attributes(Attention.learned(model).slice(Cut()), model.permutation)
    planted = set(churn.PLANTED_ATTRIBUTES)
    assert set(ranking.index[:3]) == planted
    assert set(ranking.index[ranking["verdict"] == Verdict.BOTH]) == planted
    assert ranking.loc[churn.BYSTANDER, "verdict"] == Verdict.DIFFERENCE_ONLY
    assert ranking.loc["usage_hours", "reading"] == "Lower values go with churned = yes."
    assert ranking.loc["support_tickets", "reading"] == "Higher values go with churned = yes."
    assert ranking.loc["service_visit", "reading"] == "'repair' goes with churned = yes."
    assert model.cautions == []
    assert model.evaluation.verdict[0] == "The network beats the simple model"
    assert set(model.ranking["attribute"][model.ranking["confirmed"]]) == planted


@pytest.mark.parametrize("seed", range(3))
def test_attention_is_concentrated_on_the_planted_months(sample, sample_models, seed):
    attention = sample_models[seed].attention
    # Even attention would put about a quarter there.
    assert attention[sample["month"].isin(churn.PLANTED_MONTHS)].sum() / attention.sum() > 0.75


def test_shuffled_labels_give_a_coin_toss_and_a_warning(sample):
    labels = sample.groupby("customer")["churned"].first()
    labels[:] = np.random.default_rng(0).permutation(labels)
    frame = sample.assign(churned=sample["customer"].map(labels))
    model = sequences.train(frame, id="customer", time="month", label="churned")
    # The standard error on 250 held-out ids is 0.04.
    assert model.test_auc == pytest.approx(0.5, abs=0.1)
    assert "too weak to interpret" in model.cautions[0]
    assert not model.ranking["confirmed"].any()


def test_credit_default(reference_data):
    frame = pd.read_csv(reference_data / "sequences" / "credit_default.csv")
    models = [sequences.train(frame, "id", "step", "default", seed) for seed in range(3)]
    assert np.mean([model.test_auc for model in models]) >= 0.74
    # The reference gives 0.742 for such a baseline; three splits have a standard error of 0.015.
    baseline = np.mean([model.evaluation.logistic.auc for model in models])
    assert baseline == pytest.approx(0.742, abs=0.03)


def test_it_learns_from_order_alone():
    """Every id has one a and one b, so only a memory of which came first can tell the label."""
    random = np.random.default_rng(0)
    frame = uneven(900).assign(signal=lambda f: random.normal(size=len(f)), kind="c")
    place = frame.groupby("id")["signal"].rank()
    frame.loc[place == 1, "kind"], frame.loc[place == 2, "kind"] = "a", "b"
    first = frame[frame["kind"] != "c"].groupby("id")["kind"].first()
    frame = frame.assign(label=frame["id"].map(first == "a"), signal=random.normal(size=len(frame)))
    frame.loc[frame["kind"].eq("c") & (random.random(len(frame)) < 0.1), "kind"] = np.nan
    model = train(frame)
    assert model.test_auc > 0.97
    assert model.permutation["loss_rise"].idxmax() == "kind"


def test_attention_has_one_value_per_row_and_sums_to_one_per_id(model):
    frame = uneven()
    assert model.attention.shape == (len(frame),)
    assert np.allclose(pd.Series(model.attention).groupby(frame["id"]).sum(), 1)


def test_row_order_changes_nothing(model):
    shuffled = uneven().sample(frac=1, random_state=0)
    again = train(shuffled)
    assert again.evaluation == model.evaluation
    assert np.array_equal(again.attention, model.attention[shuffled.index])


def test_another_seed_holds_out_other_ids(model):
    assert set(train(uneven(), seed=1).split.held_out) != set(model.split.held_out)


def test_nothing_is_learned_from_the_held_out_ids(model):
    frame = uneven()
    held_out = frame["id"].isin(model.events.ids[model.split.held_out])
    frame.loc[held_out, ["signal", "noise"]] *= -1000
    again = train(frame)
    assert again.curve == model.curve
    assert again.levels["signal"].labels == model.levels["signal"].labels
    assert np.array_equal(again.attention[~held_out], model.attention[~held_out])
    assert again.evaluation.lstm != model.evaluation.lstm


def test_it_stops_early_and_keeps_several_epochs(sample_models):
    model = sample_models[0]
    losses = [epoch.stopping_loss for epoch in model.curve]
    assert len(losses) == model.best_epoch + 10
    assert losses[model.best_epoch - 1] == pytest.approx(min(losses), abs=1e-4)
    assert {1, model.best_epoch, len(losses)} < set(model.shares)
    assert not np.allclose(model.shares[1], model.shares[model.best_epoch])


def test_running_out_of_epochs_and_a_small_held_out_class_are_both_reported():
    cautions = train_on(events_of(uneven()), most_epochs=2).cautions
    assert "too weak to interpret" in cautions[0]
    assert "reached its last epoch" in cautions[1]


def test_a_misspelt_column_gets_a_suggestion():
    with pytest.raises(WorkbenchError, match="Did you mean 'label'"):
        sequences.train(uneven(), id="id", time="t", label="lable")


def test_without_the_extra_the_message_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "jax", None)
    with pytest.raises(WorkbenchError, match="pip install jax optax"):
        train(uneven())


def test_own_attention_imports_no_jax():
    code = """
import sys
from tests.sequences.examples import own_attention, tiny
from workbench.sequences.slices import Cut
from workbench.sequences.attribution import attribution_table
attribution_table(own_attention(tiny()), Cut())
assert not {"jax", "optax", "streamlit"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", code], check=True, cwd=ROOT)
