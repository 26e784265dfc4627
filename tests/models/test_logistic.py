import numpy as np
import pytest
import statsmodels.formula.api as smf
from scipy import stats
from sklearn.metrics import average_precision_score, roc_auc_score

import workbench as wb
from tests.support.tables import linear, terms
from workbench.inference.checks import diagnose


@pytest.fixture
def frame():
    frame = linear(300)
    return frame.assign(y=(frame["y"] > 0.5).astype(int))


def test_a_yes_no_response_gets_statsmodels_logit(frame):
    comparison = (
        wb.Study.start(frame.assign(y=frame["y"].map({0: "no", 1: "yes"})), "y")
        .drop("twin")
        .compare()
    )
    result, fit = comparison.to_dict(), smf.logit("y ~ a + b + c + site", frame).fit(disp=False)
    model = result["after"]
    for name, term in terms(model).items():
        name = name.replace("[", "[T.")
        expected = [fit.params[name], fit.bse[name], fit.pvalues[name], *fit.conf_int().loc[name]]
        assert [term["estimate"], term["se"], term["p"], *term["ci"]] == pytest.approx(expected)
        assert term["adjusted_ci"][1] == pytest.approx(
            term["estimate"] + result["adjustment"]["k"] * term["se"]
        )
    assert (model["r2"], model["adj_r2"], result["event"]) == (None, None, "yes")
    assert (model["aic"], model["bic"]) == pytest.approx((fit.aic, fit.bic))
    assert model["auc"] == pytest.approx(roc_auc_score(frame["y"], fit.predict()))
    assert model["pr_auc"] == pytest.approx(average_precision_score(frame["y"], fit.predict()))
    gain = 2 * (smf.logit("y ~ a+b+c+site+twin", frame).fit(disp=False).llf - fit.llf)
    assert comparison.after.family.test(
        comparison.before.fit, comparison.after.fit
    ).p == pytest.approx(stats.chi2.sf(gain, 1))
    cook = fit.get_influence().cooks_distance[0]
    np.testing.assert_allclose(diagnose(comparison.study).rows["cook"], cook, rtol=1e-5)


@pytest.mark.parametrize(
    ("score", "culprit"),
    [(lambda f: f["c"], "by 'c'"), (lambda f: f["a"] + f["b"], "a combination")],
)
def test_complete_separation_is_said_and_leaves_no_odds_ratios(frame, score, culprit):
    result = wb.Study.start(frame.assign(y=(score(frame) > 0).astype(int)), "y").compare().to_dict()
    assert all(term["estimate"] is None for term in result["after"]["terms"])
    assert any("eparat" in note and culprit in note for note in result["notes"])


@pytest.mark.parametrize("order", ["random", "sorted", "repeating", "with a separated level"])
def test_a_tall_table_gets_statsmodels_logit_in_any_order(order):
    frame = linear(200_000).drop(columns="twin")
    frame["y"] = (frame["y"] + np.random.default_rng(1).logistic(size=len(frame)) > 0).astype(int)
    if order == "sorted":
        frame = frame.sort_values(["y", "a"], ignore_index=True)
    if order == "repeating":
        frame.loc[::20, "y"] = (frame["a"][::20] < 0).astype(int)
    if order == "with a separated level":
        frame.loc[frame.index[frame["y"] == 1][:5], "site"] = "zenith"
    found = terms(wb.Study.start(frame, "y").compare().to_dict()["after"])
    fit = smf.logit("y ~ a + b + c + site", frame[frame["site"] != "zenith"]).fit(disp=False)
    for name in ("a", "b", "c"):
        expected = [fit.params[name], fit.bse[name]]
        assert [found[name]["estimate"], found[name]["se"]] == pytest.approx(expected)
    if order == "with a separated level":
        assert found["site[zenith]"]["estimate"] is None


def test_a_level_with_one_outcome_costs_only_its_own_estimate(frame):
    rare = frame.index[frame["y"] == 1][:4]
    frame.loc[rare, "site"] = "zenith"
    result = wb.Study.start(frame, "y").compare().to_dict()
    found, fit = (
        terms(result["after"]),
        smf.logit("y ~ a+b+c+twin+site", frame.drop(rare)).fit(disp=False),
    )
    assert found["site[zenith]"]["estimate"] is None
    assert (found["b"]["estimate"], found["b"]["se"]) == pytest.approx(
        (fit.params["b"], fit.bse["b"])
    )
    assert any("4 rows is predicted perfectly by 'site'" in note for note in result["notes"])


def test_a_strong_feature_that_overlaps_is_not_called_separation(frame):
    frame["y"] = (frame["a"] + 0.08 * frame["c"] > 0).astype(int)
    model = wb.Study.start(frame[["a", "y"]], "y").compare().after
    assert not model.fit.separated
    assert model.terms[0].estimate == pytest.approx(
        smf.logit("y ~ a", frame).fit(disp=False).params["a"]
    )


def test_a_rare_level_is_not_blamed_for_every_row(frame):
    frame = frame.assign(
        y=frame["a"] + frame["b"] > 0, site=frame["site"].where(frame.index > 0, "z")
    )
    note = str(wb.Study.start(frame, "y").compare().after.notes[0])
    assert "every row is predicted perfectly by a combination" in note


def test_few_events_are_counted_and_warned_of(frame):
    notes = " ".join(
        wb.Study.start(frame.assign(y=frame.index < 9), "y").compare().to_dict()["notes"]
    )
    assert "'1' (9 rows) against '0' (291)" in notes
    assert "9 rows for 6 terms" in notes


def test_the_event_is_the_case_unless_the_person_says_otherwise(frame):
    named = frame.assign(y=frame["y"].map({1: "case", 0: "control"}))
    coded, usual, other = (
        wb.Study.start(table, "y", event=event).compare().to_dict()
        for table, event in ((frame, None), (named, None), (named, "Control"))
    )
    assert (usual["event"], other["event"]) == ("case", "control")
    assert usual["after"] == coded["after"]
    assert other["after"]["intercept"] == pytest.approx(-coded["after"]["intercept"])


def test_two_other_numbers_stay_linear_with_a_note(frame):
    result = wb.Study.start(frame.assign(y=frame["y"] + 1), "y").compare().to_dict()
    assert result["after"]["r2"] > 0
    assert any("set its kind to yes/no" in note for note in result["notes"])


def test_only_numbers_are_standardised(frame):
    found = terms(wb.Study.start(frame, "y").compare().to_dict()["after"])
    assert found["a"]["std_estimate"] == pytest.approx(found["a"]["estimate"] * frame["a"].std())
    assert found["site[west]"]["std_ci"] == found["site[west]"]["ci"]
