from itertools import permutations

import numpy as np
import pytest
import statsmodels.api as sm

import workbench as wb
from tests.support.tables import FAMILIES, linear, noise, of_family, terms, usual
from workbench.export.summary import summary_text
from workbench.inference.checks import diagnose
from workbench.inference.interval_advice import ToReport, interval_advice
from workbench.models.concordance import concordance
from workbench.models.survival_curves import kaplan_meier
from workbench.results.report import Report

NEW = FAMILIES[2:]


def start(frame, options, **more):
    return wb.Study.start(frame, "y", **options | more)


def test_concordance_counts_the_pairs():
    random = np.random.default_rng(0)
    stages, predicted = random.integers(13, size=60), random.integers(9, size=60).astype(float)
    weights, leads = random.uniform(1, 3, 60), random.random(60) < 0.7
    pairs = [(i, j) for i, j in permutations(range(60), 2) if stages[i] < stages[j] and leads[i]]
    right = [(1 + np.sign(predicted[j] - predicted[i])) / 2 for i, j in pairs]
    expected = np.average(right, weights=[weights[i] * weights[j] for i, j in pairs])
    assert concordance(stages, predicted, weights, leads)[0] == pytest.approx(expected)


def test_survival_curves_are_statsmodels():
    frame = usual("cox")[0]
    expected = sm.SurvfuncRight(frame["y"], frame["died"])
    found = kaplan_meier(
        frame["y"].to_numpy(), frame["died"].to_numpy(), np.ones(300), expected.surv_times
    )
    np.testing.assert_allclose(found, expected.surv_prob, atol=1e-12)


@pytest.mark.parametrize("family", NEW)
def test_the_recommendation_keeps_five_true_features_among_forty(family):
    frame = noise(800, [f"x{i}" for i in range(40)])
    study = start(
        *of_family(family, frame, frame.iloc[:, :5] @ [0.4, -0.4, 0.35, -0.35, 0.3])
    ).recommend()
    assert set(frame.columns[:5]) <= set(study.kept)


@pytest.mark.parametrize("family", NEW)
def test_everything_after_the_selection_works_and_passes_its_checks(family):
    frame, options = usual(family, 500)
    study = start(frame, options, holdout=0.3).pin("c").recommend(shapes=True).curve("b").confirm()
    found = study.validate()
    assert found["low"] > (0.5 if found["measure"] == "concordance" else 0)
    effects = study.effects().set_index("feature")
    assert effects.loc["a", "ratio_low"] > 1 > effects.loc["b", "ratio_high"]
    predicted = study.predict(frame)
    assert (
        (predicted["low"] < predicted["prediction"]) & (predicted["prediction"] < predicted["high"])
    ).all()
    assert all(check.passed for check in diagnose(study).checks)
    assert "R²" not in summary_text(Report(study.compare()).document())


@pytest.mark.parametrize("family", NEW)
def test_a_bend_is_found_by_the_check_and_by_the_search(family):
    frame = noise(1500, "ab")
    # Smooth, and straight in its tails: what a curve cannot follow would feed other shapes.
    bend = 0.6 * (frame["a"] + np.hypot(frame["a"], 0.8))
    study = start(*of_family(family, frame, bend + 0.2 * frame["b"]))
    assert diagnose(study).bends
    assert list(study.recommend(shapes=True).shapes) == [("a",)]


def test_censoring_does_not_make_a_feature_relevant():
    frame, random = noise(3000, "ab"), np.random.default_rng(1)
    times, ends = random.exponential(np.exp(-frame["a"])), random.exponential(np.exp(-frame["b"]))
    frame = frame.assign(y=np.minimum(times, ends), died=times < ends)
    analysis = wb.Study.start(frame, "y", family="cox", status="died").analysis
    assert abs(frame["y"].corr(frame["b"])) > 0.2 > 0.05 > analysis.relevance_of("b")


def test_a_count_effect_is_the_difference_in_expected_counts():
    frame, options = usual("poisson")
    frame = frame[["a", "y"]].assign(hours=np.linspace(1, 2, 300))
    study = start(frame, options, exposure="hours")
    effect, exposure = study.effects().iloc[0], frame["hours"]
    fit = sm.GLM.from_formula("y ~ a", frame, family=sm.families.Poisson(), exposure=exposure).fit()
    low, high = (
        fit.predict(frame.assign(a=effect[end]), exposure=exposure) for end in ("from", "to")
    )
    assert (effect["effect"], effect["ratio"]) == pytest.approx(
        ((high - low).mean(), (high / low).mean())
    )
    np.testing.assert_allclose(study.predict(frame)["prediction"], fit.fittedvalues, rtol=1e-6)


def test_the_chances_of_the_ratings_are_statsmodels():
    from statsmodels.miscmodels.ordinal_model import OrderedModel

    frame, options = usual("ordinal")
    study = start(frame[["a", "b", "y"]], options)
    fit = OrderedModel(frame["y"], frame[["a", "b"]], distr="logit").fit(
        method="newton", disp=False
    )
    found = study.predict(frame)
    np.testing.assert_allclose(
        found.filter(like="chance of"), fit.predict(frame[["a", "b"]]), atol=1e-6
    )
    np.testing.assert_allclose(
        found["prediction"], fit.predict(frame[["a", "b"]]) @ [1, 2, 3, 4], atol=1e-5
    )
    effect = study.compare().to_dict()["effects"][0]
    low, high = (
        fit.predict(frame[["a", "b"]].assign(a=effect[end])).mean() for end in ("from", "to")
    )
    np.testing.assert_allclose(
        [one[0] for one in effect["chances"].values()], high - low, atol=1e-6
    )


def failed(study):
    return [check.key for check in diagnose(study).checks if not check.passed]


def test_each_familys_own_checks_find_their_faults():
    frame, random = noise(1500, "a"), np.random.default_rng(2)
    zeros, options = of_family("poisson", frame, 1 + 0.3 * frame["a"])
    assert "zeros" in failed(
        start(zeros.assign(y=zeros["y"] * (random.random(1500) < 0.8)), options)
    )
    crossing = np.where(frame["a"] > 0, random.weibull(3, 1500), random.weibull(0.7, 1500))
    assert "hazards" in failed(
        start(frame.assign(y=crossing, died=1), {"family": "cox", "status": "died"})
    )
    spread = np.searchsorted([-1, 1], np.exp(frame["a"]) * random.logistic(size=1500))
    assert "odds" in failed(start(frame.assign(y=spread), {"family": "ordinal"}))


def test_an_overdispersed_poisson_fit_offers_the_negative_binomial():
    frame, options = usual("negative_binomial")
    comparison = start(frame, options, family="poisson").compare()
    assert any("use family='negative_binomial'" in note for note in comparison.to_dict()["notes"])
    assert interval_advice(comparison).kind is ToReport.NONE
    assert interval_advice(start(frame, options).compare()).kind is ToReport.ORDINARY


@pytest.mark.parametrize(
    ("family", "column", "value"), [("poisson", "y", 0), ("ordinal", "y", 4), ("cox", "died", 0)]
)
def test_a_level_with_no_finite_estimate_costs_only_its_own(family, column, value):
    frame, options = usual(family)
    frame.loc[:5, ["site", column]] = "zenith", value
    model, rest = (start(rows, options).compare().after for rows in (frame, frame[6:]))
    assert np.isnan(model.terms[-1].estimate)
    assert "'site[zenith]'" in str(model.notes[0])
    assert [t.se for t in model.terms[:-1]] == pytest.approx([t.se for t in rest.terms], rel=1e-6)


def test_a_fit_that_does_not_converge_shows_no_numbers(monkeypatch):
    monkeypatch.setattr("workbench.models.families.newton._MOST_STEPS", 1)
    with pytest.raises(wb.WorkbenchError, match=r"'y' on .* does not converge.*Rows \d+"):
        start(*usual("poisson")).compare()


@pytest.mark.parametrize(
    ("family", "column", "value", "more", "words"),
    [
        ("poisson", "y", -1, {}, "'y' is negative in 1 row: row 8"),
        ("negative_binomial", "y", 1.5, {}, "'y' is not a whole number in 1 row: row 8"),
        (
            "poisson",
            "hours",
            0,
            {"exposure": "hours"},
            "'hours' is zero, though 'y' is not, in 1 row: row 8",
        ),
        ("cox", "y", -2, {}, "'y' is negative in 1 row: row 8"),
        ("cox", "died", 2, {}, r"'died' has 3 values: .* and '2' \(1 row\)"),
        ("ordinal", "y", 9, {"order": [1, 2, 3, 4]}, "'y' is '9' in 1 row: row 8"),
        ("linear", "hours", -1, {"weights": "hours"}, "'hours' is negative in 1 row: row 8"),
        ("linear", "site", None, {"cluster": "site"}, "'site' is blank in 1 row: row 8"),
        ("linear", "a", 0, {"cluster": "hours"}, "only one group"),
        ("linear", "a", 0, {"exposure": "hours"}, "linear family takes no exposure"),
        ("cox", "a", 0, {"status": None}, "whether the event happened"),
        ("poisson", "a", 0, {"log": ["y"]}, "cannot be logged"),
        ("linear", "a", 0, {"family": "gamma"}, "no family 'gamma'"),
        ("linear", "a", 0, {"impute": 5, "fill_median": True}, "not both"),
        ("linear", "a", 0, {"cluster": "site", "weights": "site"}, "another role"),
    ],
)
def test_bad_input_names_the_column_and_the_row(family, column, value, more, words):
    frame, options = usual(family)
    frame = frame.assign(hours=2.0).astype({"y": float})
    frame.loc[6, column] = value
    with pytest.raises(wb.WorkbenchError, match=words):
        start(wb.read_table(frame.to_csv(index=False).encode(), name="t.csv"), options, **more)


def test_no_events_are_refused():
    frame, options = usual("cox")
    with pytest.raises(wb.WorkbenchError, match="no events: 'died'"):
        start(frame.assign(died=0), options)


@pytest.mark.parametrize(
    ("words", "event"), [(("alive", "dead"), "dead"), (("censored", "ate"), "ate"), ((1, 2), "2")]
)
def test_the_usual_status_of_an_event(words, event):
    frame, options = usual("cox")
    result = start(frame.assign(died=np.array(words)[frame["died"]]), options).compare().to_dict()
    assert (result["event"], result["after"]["events"]) == (event, frame["died"].sum())


def test_one_of_several_outcomes_can_be_the_event():
    frame = linear().rename(columns={"site": "y", "y": "z"})
    chosen, coded = start(frame, {"event": "west"}), start(frame.assign(y=frame["y"] == "west"), {})
    assert chosen.compare().to_dict()["after"] == coded.compare().to_dict()["after"]


def test_cox_costs_are_the_variation_explained():
    frame, options = usual("cox")
    fit = sm.PHReg(frame["y"], frame[["a"]], frame["died"], ties="efron").fit()
    expected = 1 - np.exp(-2 * (fit.llf - fit.model.loglike([0.0])) / frame["died"].sum())
    assert start(frame, options).analysis.explained(("a",)) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("order", ["random", "sorted", "no event among the first look"])
def test_a_cox_fit_that_starts_from_a_few_rows_gets_statsmodels_result(order, monkeypatch):
    monkeypatch.setattr("workbench.models.families.newton._TALL", 1000)
    frame = noise(2000, list("abc"))
    frame, options = of_family("cox", frame, frame["a"] - 0.5 * frame["b"])
    frame["y"] = np.ceil(10 * frame["y"].rank(pct=True))
    if order == "sorted":
        frame = frame.sort_values(["died", "y"], ignore_index=True)
    if order == "no event among the first look":
        frame.loc[::20, "died"] = frame["died"].min()
    found = terms(wb.Study.start(frame, "y", **options).compare().to_dict()["after"])
    fit = sm.PHReg(frame["y"], frame[list("abc")], frame["died"].to_numpy(), ties="efron").fit()
    assert [found[name]["estimate"] for name in "abc"] == pytest.approx(fit.params, rel=1e-6)
    assert [found[name]["se"] for name in "abc"] == pytest.approx(fit.bse, rel=1e-6)
