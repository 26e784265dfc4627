"""A check of a true model must pass, however the rows were sampled, and still see a real fault."""

import numpy as np
import pytest

import workbench as wb
from tests.support.tables import noise, of_family, terms, usual
from workbench.inference.checks import diagnose

TRIALS = 25


def study_of(family, design, seed, bend=0.0):
    """Weights undo a sampling that depends on the response. A group's rows are copies."""
    random = np.random.default_rng(seed + 5000)
    frame = noise(2000 if design == "weights" else 150, "ab", seed)
    score = 0.7 * frame["a"] + bend * (frame["a"] ** 2 - 1)
    if family == "multinomial":
        best = (np.outer(score, [0, 1, -1]) + random.gumbel(size=(len(frame), 3))).argmax(axis=1)
        frame, options = frame.assign(y=best), {"family": family}
    else:
        frame, options = of_family(family, frame, score, seed)
    if design == "cluster":
        frame = frame.assign(unit=frame.index).loc[frame.index.repeat(6)].reset_index(drop=True)
    else:
        chances = np.where((frame["y"] > frame["y"].mean()) & (frame["a"] > 0), 0.15, 0.6)
        frame = frame.assign(unit=1 / chances)[random.random(len(frame)) < chances]
    return wb.Study.start(frame, "y", **options, **{design: "unit"})


def failed(study):
    return {check.key for check in diagnose(study).checks if not check.passed}


@pytest.mark.parametrize(
    ("family", "design", "keys"),
    [
        ("linear", "weights", {"fitted", "normal"}),
        ("linear", "cluster", {"fitted"}),
        ("logistic", "weights", {"calibration"}),
        ("logistic", "cluster", {"calibration"}),
        ("multinomial", "weights", {"calibration"}),
        ("multinomial", "cluster", {"calibration"}),
        ("negative_binomial", "weights", {"zeros"}),
    ],
)
def test_a_true_model_seldom_fails_a_check(family, design, keys):
    alarms = sum(bool(keys & failed(study_of(family, design, seed))) for seed in range(TRIALS))
    assert alarms <= 2


@pytest.mark.parametrize(("family", "key"), [("linear", "fitted"), ("logistic", "calibration")])
def test_a_real_bend_is_still_found(family, key):
    assert key in failed(study_of(family, "weights", 0, bend=0.7))


def test_a_model_of_one_category_is_not_said_to_have_passed_a_test():
    frame = noise(90, "y").assign(arm=["a", "b", "c"] * 30)
    for response, options in (frame["y"], {}), (frame["y"].abs().round(), {"family": "poisson"}):
        first = diagnose(wb.Study.start(frame.assign(y=response), "y", **options)).checks[0]
        assert "nothing can bend" in first.verdict


@pytest.mark.parametrize("seed", range(6))
def test_a_separated_level_in_one_group_leaves_the_other_levels_their_errors(seed):
    frame, _ = usual("logistic", 150, seed)
    frame = frame.assign(g=np.arange(150) // 5, site=frame["site"].astype(str))
    frame.loc[5, "site"] = "zone"
    options = {"features": ["a", "site"], "cluster": "g"}
    found = terms(wb.Study.start(frame, "y", **options).compare().to_dict()["after"])
    expected = terms(
        wb.Study.start(frame.drop(index=5), "y", **options).compare().to_dict()["after"]
    )
    for name, term in expected.items():
        assert found[name]["se"] == pytest.approx(term["se"], rel=1e-4)
