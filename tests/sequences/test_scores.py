import numpy as np
import pytest
from scipy.special import expit
from sklearn.metrics import accuracy_score, log_loss, roc_auc_score

from workbench.sequences.scores import evaluate, score


@pytest.fixture
def case():
    random = np.random.default_rng(0)
    positive = random.random(300) < 0.3
    # Rounded, so that there are ties.
    return np.round(1.2 * positive + random.normal(size=300) - 0.95, 1), positive


def test_scores_match_scikit_learn(case):
    log_odds, positive = case
    found = score(log_odds, positive)
    assert found.auc == pytest.approx(roc_auc_score(positive, log_odds))
    assert found.accuracy == pytest.approx(accuracy_score(positive, log_odds > 0))
    assert found.loss == pytest.approx(log_loss(positive, expit(log_odds)))


def test_the_interval_is_delong_s_from_all_pairs(case):
    log_odds, positive = case
    wins = (np.sign(log_odds[positive, None] - log_odds[~positive]) + 1) / 2
    variance = sum(wins.mean(axis).var(ddof=1) / wins.shape[1 - axis] for axis in (0, 1))
    expected = wins.mean() + np.array([-1, 1]) * 1.959964 * np.sqrt(variance)
    assert score(log_odds, positive).auc_interval == pytest.approx(expected)


def test_the_majority_class_is_that_of_the_training_ids(case):
    log_odds, positive = case
    majority = evaluate(positive, log_odds, log_odds, positive_share=0.8).majority
    assert (majority.auc, majority.accuracy) == (0.5, positive.mean())


@pytest.mark.parametrize(
    ("lstm", "logistic", "headline"),
    [
        (2.0, 0.5, "The network beats the simple model"),
        (0.0, 1.0, "The simple model beats the network"),
        (1.0, 1.0, "The network does not clearly beat the simple model"),
        (0.0, 0.0, "Neither model clearly beats a coin toss"),
    ],
)
def test_the_verdict_follows_the_interval_of_the_difference(case, lstm, logistic, headline):
    positive, noise = case[1], np.random.default_rng(1).normal(size=(2, 300))
    found = evaluate(positive, lstm * positive + noise[0], logistic * positive + noise[1], 0.3)
    assert found.verdict[0] == headline
    assert "95% interval" in found.verdict[1]
    assert (found.weakness is None) == (lstm > 0)
    assert found.predicts == (logistic > 0)


def test_a_perfect_score_on_a_handful_of_ids_is_not_trusted():
    positive = np.arange(12) < 3
    assert (
        "Only 3 held-out ids" in evaluate(positive, positive - 0.5, positive - 0.5, 0.25).weakness
    )
