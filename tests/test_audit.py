"""Every number and sentence is true: the audit's rules, and faults that were once printed."""

import runpy

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf

import workbench as wb
from benchmarks.audit import broken_rules
from benchmarks.audit_studies import synthetic_study
from tests.support.tables import designed, noise, of_family
from workbench.export.bundle import Downloads
from workbench.inference.checks import diagnose
from workbench.messages.notices import Voice
from workbench.results.findings import opening_questions
from workbench.results.report import Report
from workbench.storage.source import Source


def terms(study):
    return {term["term"]: term for term in study.compare().to_dict()["after"]["terms"]}


# Every outcome and every design, in combinations that are supported, and those that once failed.
@pytest.mark.parametrize("seed", [*range(6), *range(7, 10), 11, 12, 22, 66, 72, 115, 142, 247])
def test_a_report_breaks_no_rule(seed):
    assert broken_rules(*synthetic_study(seed)) == []


@pytest.mark.parametrize("seed", range(40))
def test_widely_varying_counts_reach_the_maximum(seed):
    frame, random = noise(60, "abcdef", seed), np.random.default_rng(seed)
    frame["y"] = random.poisson(np.exp(0.5 + 0.6 * frame["a"]) * random.gamma(0.4, 2.5, 60))
    found = wb.Study.start(frame, "y", family="negative_binomial").compare().to_dict()["after"]
    point = [found["intercept"], *(term["estimate"] for term in found["terms"]), 1 / found["theta"]]
    model = sm.NegativeBinomial(frame["y"], sm.add_constant(frame.drop(columns="y")))
    model._transparams = False
    assert np.abs(model.score(np.array(point))).max() < 1e-3


@pytest.mark.parametrize("family", ["logistic", "ordinal"])
def test_one_huge_value_that_agrees_changes_no_estimate(family):
    frame, options = of_family(family, noise(120, "a", 1), noise(120, "a", 1)["a"])
    huge = pd.concat([frame, pd.DataFrame({"a": [99999.0], "y": [frame["y"].max()]})])
    usual, found = (terms(wb.Study.start(one, "y", **options))["a"] for one in (frame, huge))
    assert [found["estimate"], found["se"]] == pytest.approx([usual["estimate"], usual["se"]], 1e-3)


def test_no_recoding_of_the_variable_of_interest_is_a_confounder():
    frame = noise(200, "xy", 2).assign(arm=np.resize(["none", "low", "high"], 200))
    frame["treated"] = (frame["arm"] != "none").astype(int)
    start = wb.Study.start(frame, "y").focus("arm")
    for study in (start.recommend(), start.advise()):
        assert "treated" not in study.kept
        assert study.compare().to_dict()["report"] == "ordinary, for the variable of interest"


def test_an_exact_fit_has_no_effects_and_step_1_asks_why():
    frame = noise(100, ["before", "after", "other"], 3)
    study = wb.Study.start(frame.assign(change=frame["after"] - frame["before"]), "change")
    result = study.compare().to_dict()
    assert (result["effects"], result["report"]) == ([], "none")
    assert (terms(study)["other"]["estimate"], terms(study)["other"]["p"]) == (0, None)
    ((*answers,),) = (notice.answers for notice in opening_questions(study))
    assert {answer.label for answer in answers} == {"Leave out 'before'", "Leave out 'after'"}


def test_a_curve_without_evidence_is_not_called_curved_and_comes_back_with_its_feature():
    frame = noise(200, "xzy", 4)
    study = wb.Study.start(frame.assign(y=frame["x"] + frame["y"]), "y").curve("x")
    assert "evidence for it is weak" in str(Report(study.compare(), Voice.REPORT).effects[0])
    assert terms(study.drop("x").restore("x")) == terms(study)


@pytest.mark.parametrize("family", ["cox", "ordinal"])
def test_the_script_refits_a_weighted_model(family, tmp_path):
    frame, options = designed(family, weights="weight")
    study = wb.Study.start(frame, "y", **options).drop("twin")
    makers = Downloads(study.compare(), Source("t.csv", b"")).documents()
    for file in ("subset.csv", "reproduce.py"):
        (tmp_path / file).write_bytes(makers[file]())
    expected = [term["estimate"] for term in terms(study).values()]
    refitted = runpy.run_path(tmp_path / "reproduce.py")["table"]["estimate"]
    np.testing.assert_allclose(refitted.iloc[-len(expected) :], expected, atol=1e-5)


def test_a_large_residual_is_no_leverage_in_a_cox_model_with_groups():
    frame = noise(80, "a", 5).assign(group=np.arange(80) // 2, sex=np.arange(80) // 2 % 4 == 0)
    frame, options = of_family("cox", frame.astype(float), 1.5 * frame["sex"])
    frame.loc[:1, ["y", "died"]] = [[9.0, 1], [8.0, 1]]
    study = wb.Study.start(frame, "y", cluster="group", **options)
    whole = smf.phreg("y ~ a + sex", frame, status=frame["died"], ties="efron").fit().params[1]
    jackknife = [
        smf.phreg("y ~ a + sex", rest, status=rest["died"], ties="efron").fit().params[1] - whole
        for rest in (frame[frame["group"] != group] for group in range(40))
    ]
    # Leaving a group out shows all of its pull, and a sandwich only the straight part of that.
    assert 0.5 < terms(study)["sex"]["se"] / np.linalg.norm(jackknife) < 1


def constancy_p(family, seed, bent):
    """Rows with a high response are sampled less often, and weighted up for it."""
    frame = noise(1500, "ab", seed)
    frame, options = of_family(family, frame, 0.7 * frame["a"], seed)
    if bent:
        is_high = frame["y"] > frame["y"].median()
        frame["b"] += 0.8 * is_high * (frame["y"] <= frame["y"].quantile(0.75))
        frame["b"] -= 0.8 * (frame["y"] > frame["y"].quantile(0.75))
    chances = np.where((frame["y"] > frame["y"].median()) & (frame["a"] > 0), 0.15, 0.6)
    is_drawn = np.random.default_rng(seed + 5000).random(1500) < chances
    sample = frame.assign(weight=1 / chances)[is_drawn]
    checks = diagnose(wb.Study.start(sample, "y", weights="weight", **options)).checks
    return next(check.p for check in checks if check.key in ("hazards", "odds"))


@pytest.mark.slow
@pytest.mark.parametrize("family", ["cox", "ordinal"])
def test_informative_weights_raise_no_false_alarm_and_hide_no_true_one(family):
    assert 0.01 <= np.mean([constancy_p(family, seed, False) < 0.05 for seed in range(150)]) <= 0.1
    assert constancy_p(family, 0, True) < 0.01
