from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import workbench as wb
from sample_data.catalogue import SAMPLES
from tests.support.tables import linear, noise, terms, usual


def keys(study):
    return [question.key for question in study.analysis.questions]


def answered(study, place=0):
    answer = study.analysis.questions[0].notice.answers[place]
    return study.reconfigure(study.options.answered(answer))


@pytest.mark.parametrize("name", SAMPLES)
def test_of_the_samples_only_the_trial_raises_a_question(name):
    sample = SAMPLES[name]
    found = keys(wb.Study.start(sample.load(), sample.response, **sample.options))
    assert found == ["randomised: arm"] * (name == "trial")


@pytest.mark.parametrize("family", ["poisson", "ordinal", "cox"])
def test_a_likely_family_is_offered_and_nothing_changes_until_it_is_taken(family):
    study = wb.Study.start(usual(family)[0].rename(columns={"y": "days"}), "days")
    result = study.compare().to_dict()
    assert result["family"] == "linear"
    assert any(f"use family='{family}'" in note for note in result["notes"])
    assert answered(study).analysis.family.name == family
    assert keys(answered(study)) == keys(answered(study, -1)) == []


@pytest.mark.parametrize(
    "order",
    [
        ["Strongly disagree", "Disagree", "Neither agree nor disagree", "Agree", "Strongly agree"],
        ["very dissatisfied", "somewhat dissatisfied", "somewhat satisfied", "very satisfied"],
        ["Never", "Rarely", "Sometimes", "Often", "Always"],
        ["Poor", "Fair", "Good", "Excellent"],
        ["mild", "moderate", "severe"],
        ["1 - awful", "2 - dull", "10 - superb"],
    ],
)
def test_a_usual_scale_brings_its_order(order):
    frame = linear()
    codes = pd.qcut(frame["y"], len(order), labels=False)
    worded = frame.assign(y=np.array(order)[codes])
    with pytest.raises(wb.WorkbenchError, match=r"family='ordinal'.*family='linear'"):
        wb.Study.start(worded, "y")
    assert wb.Study.start(worded, "y", family="ordinal").analysis.design.response.levels == tuple(
        order
    )
    numbered, expected = (
        wb.Study.start(f, "y", family="linear").compare().after
        for f in (worded, frame.assign(y=codes + 1))
    )
    assert numbered.to_dict() == expected.to_dict()


def test_an_ordered_categorical_brings_its_order_and_other_words_need_one():
    frame = linear()
    frame["y"] = pd.qcut(frame["y"], 3, labels=["tin", "silver", "gold"])
    assert wb.Study.start(frame, "y", family="ordinal").analysis.design.response.levels[0] == "tin"
    with pytest.raises(wb.WorkbenchError, match="order of the levels of 'y' is not known"):
        wb.Study.start(frame.astype({"y": str}), "y", family="ordinal")


@pytest.mark.parametrize(
    ("name", "spelt"), [("ParticipantID", "P{}"), ("school", "{}"), ("mouse no", "{}")]
)
def test_a_repeating_label_is_offered_as_groups_and_is_not_recommended(name, spelt):
    groups = np.repeat(np.arange(12), 10)
    frame = linear().assign(
        **{name: [spelt.format(100 + g) for g in groups]}, y=lambda f: f["y"] + groups
    )
    study = wb.Study.start(wb.read_table(frame.to_csv(index=False).encode(), name="t.csv"), "y")
    assert "120 rows come from 12" in study.analysis.questions[0].notice.finding
    assert "label" in study.recommend().dropped[name].reason
    assert name in set(study.pin(name).recommend().kept) & set(answered(study, -1).recommend().kept)
    assert study.compare().to_dict()["report"] == "none"
    assert answered(study).compare().to_dict()["errors"] == "cluster-robust"


def test_a_label_is_known_by_what_it_carries_and_years_of_school_are_none():
    groups, random = np.repeat(np.arange(12), 10), np.random.default_rng(0)
    frame = linear().assign(
        who=groups, age=30 + groups * 7 % 11, sex=groups % 2, school=random.binomial(20, 0.5, 120)
    )
    assert keys(wb.Study.start(frame, "y")) == ["groups: who"]


@pytest.mark.parametrize(
    "cut", [lambda y: y > 1, lambda y: pd.cut(y, [-99, -1, 2, 99], labels=list("pqr"))]
)
def test_a_cut_of_the_response_is_named_and_is_not_recommended(cut):
    study = wb.Study.start(linear().assign(band=lambda f: cut(f["y"])), "y")
    assert keys(study) == ["cut: band"]
    assert "band" not in study.recommend().kept
    assert "band" not in answered(study).features


def test_an_amount_that_only_one_outcome_has_is_named_and_is_not_recommended():
    frame = usual("logistic")[0]
    hours = np.random.default_rng(0).poisson(2.5, len(frame))
    study = wb.Study.start(frame.assign(hours=hours * frame["y"]), "y")
    assert keys(study) == ["cut: hours"]
    assert "hours" not in study.recommend().kept
    for leak, expected in ((0.01, ["cut: hours"]), (1, [])):
        leaky = frame.assign(hours=hours * frame["y"] + leak * (hours == 4))
        assert keys(wb.Study.start(leaky, "y")) == expected


def test_groups_that_lie_far_apart_are_no_cut():
    assert (
        keys(wb.Study.start(linear().assign(y=lambda f: f["y"] + 60 * (f["site"] == "west")), "y"))
        == []
    )


def test_the_reference_can_be_chosen_and_a_placebo_is_offered():
    frame = linear().replace({"site": {"north": "Placebo"}}).replace({"site": {"east": "Aspirin"}})
    study = wb.Study.start(frame, "y")
    before, after = (terms(one.compare().to_dict()["after"]) for one in (study, answered(study)))
    assert after["site[Aspirin]"]["reference"] == "Placebo"
    assert after["site[Aspirin]"]["estimate"] == pytest.approx(-before["site[Placebo]"]["estimate"])
    assert keys(wb.Study.start(frame, "y", reference={"site": "aspirin"})) == ["randomised: site"]
    with pytest.raises(wb.WorkbenchError, match="no level 'south'"):
        wb.Study.start(frame, "y", reference={"site": "south"})


def test_a_thin_reference_is_noticed_and_rare_levels_can_be_merged():
    frame = linear()
    frame.loc[:3, "site"] = ["alp", "alp", "bay", "bay"]
    study = wb.Study.start(frame, "y")
    assert keys(study) == ["thin references"]
    merged = study.reconfigure(replace(study.options, merged={"site": ("alp", "bay")}))
    recoded = frame.replace({"site": {"alp": "zz", "bay": "zz"}})
    np.testing.assert_allclose(
        merged.predict(frame)["high"], wb.Study.start(recoded, "y").predict(recoded)["high"]
    )


def test_imputation_is_offered_when_blanks_cost_more_than_a_twentieth():
    frame = noise(200, "abcy")
    frame.loc[:7, "a"] = np.nan
    assert keys(wb.Study.start(frame, "y")) == []
    frame.loc[50:60, "b"] = frame.loc[199, "y"] = np.nan
    assert answered(wb.Study.start(frame, "y")).analysis.design.rows == 199
