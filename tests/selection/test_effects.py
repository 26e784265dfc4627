import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
from scipy.special import expit
from statsmodels.miscmodels.ordinal_model import OrderedModel

import workbench as wb
from tests.support.tables import bent, linear, noise
from workbench.figures.coefficients import coefficient_figure
from workbench.figures.effects import effects_figure
from workbench.inference.effects import effects_of
from workbench.inference.prediction import read_for
from workbench.results.report import Report
from workbench.results.tables.selected import coefficient_table


def start(frame, **options):
    return wb.Study.start(frame, "y", **options)


def averaged(fit, frame, effect):
    low, high = (
        fit.predict(frame.assign(**{effect["feature"]: effect[e]})) for e in ("from", "to")
    )
    return (high - low).mean()


def test_a_straight_effect_is_the_slope_between_rounded_quartiles():
    frame = linear().assign(a=lambda f: 170 + 10 * f["a"])
    effects, fit = start(frame).effects(), smf.ols("y ~ a+b+c+twin+site", frame).fit()
    assert list(effects) == ["feature", "from", "to", "effect", "low", "high"]
    first = effects.iloc[0]
    assert [first["feature"], first["from"], first["to"]] == [
        "a",
        *frame["a"].quantile([0.25, 0.75]).round(),
    ]
    expected = (first["to"] - first["from"]) * np.array([fit.params["a"], *fit.conf_int().loc["a"]])
    assert list(first[3:]) == pytest.approx(expected)
    west = effects[effects["to"] == "west"].iloc[0]
    assert (west["from"], west["effect"]) == ("east", pytest.approx(fit.params["site[T.west]"]))


@pytest.mark.slow
def test_logistic_effects_and_their_intervals_agree_with_a_bootstrap():
    frame = bent(800)[["a", "b", "y"]].assign(y=lambda f: (f["y"] > 1).astype(int))
    effect = start(frame).interact("a", "b").effects().iloc[1]

    def estimate(rows):
        return averaged(smf.logit("y ~ a*b", rows).fit(disp=False), frame, effect)

    assert effect["effect"] == pytest.approx(estimate(frame))
    draws = [estimate(frame.sample(frac=1, replace=True, random_state=seed)) for seed in range(120)]
    assert (effect["high"] - effect["low"]) / 3.92 == pytest.approx(np.std(draws), rel=0.15)


def test_a_logged_response_gives_per_cent():
    frame = linear()[["a", "y"]].assign(y=lambda f: np.exp(f["y"] / 10))
    study = start(frame, log=["y"])
    effect, slope = study.effects().iloc[0], smf.ols("np.log(y) ~ a", frame).fit().params["a"]
    ratio = np.exp(slope * (effect["to"] - effect["from"])) - 1
    assert effect["effect"] == pytest.approx(ratio)
    assert f"'y' is higher by {100 * ratio:.1f}% (" in str(Report(study.compare()).effects[0])


@pytest.mark.parametrize("low", [0, 1])
def test_a_coded_feature_is_said_and_drawn_as_one_value_against_the_other(low):
    frame = linear(600).assign(
        b=lambda f: (f["b"] > 0.5).astype(int), y=lambda f: (f["y"] > 0).astype(int)
    )
    comparison = start(frame[["b", "y"]] + [low, 0]).compare()
    shares = frame.groupby("b")["y"].mean()
    odds = shares / (1 - shares)
    marks = coefficient_figure(comparison)[0].frames["marks"]
    assert marks["estimate"].iloc[0] == pytest.approx(odds[1] / odds[0])
    (sentence,) = map(str, Report(comparison).effects)
    points = f"{100 * (shares[0] - shares[1]):.0f} percentage points"
    assert sentence.startswith(f"The chance that 'y' is '1' is lower by {points} (")
    assert sentence.endswith(f"where 'b' is {low + 1} rather than {low}.")


def test_units_from_the_file_are_used():
    text = "height,y\ncm,kg\n" + linear()[["a", "y"]].mul(10).add(170).to_csv(
        index=False, header=False
    )
    (sentence,) = map(
        str, Report(start(wb.read_table(text.encode(), name="t.csv")).compare()).effects
    )
    assert " kg (" in sentence
    assert sentence.endswith(" cm.")


def test_a_bad_row_gets_a_reason_and_leaves_the_others_theirs():
    frame = linear()
    study = start(frame).drop("twin").curve("b")
    new = frame[:7].astype({"a": object}).set_axis(list("pqrstuv")).drop(columns=["twin", "y"])
    new.loc["p", "a"], new.loc["q", "a"], new.loc["r", "site"] = None, "many", "south"
    new.loc["s", "b"], new.loc["t", "c"], new.loc["u", "site"] = (
        50,
        50,
        " " + new.loc["u", "site"].upper(),
    )
    found = study.predict(new)
    assert list(found["prediction"].isna()) == [True] * 3 + [False] * 4
    expected = [
        "is blank",
        "not a number (many)",
        "not seen (south)",
        "held at",
        "extended",
        "",
        "",
    ]
    assert all(
        words in note and bool(words) == bool(note)
        for words, note in zip(expected, found["note"], strict=True)
    )
    held = frame[3:7].assign(
        b=[frame["b"].max(), *frame["b"][4:7]], c=[frame["c"][3], 50, *frame["c"][5:7]]
    )
    np.testing.assert_allclose(found["prediction"][3:], study.predict(held)["prediction"])


def test_a_missing_column_is_refused_by_name():
    with pytest.raises(wb.WorkbenchError, match="lack 'b' and 'site'"):
        start(linear()).predict(linear().drop(columns=["b", "site"]))


def test_new_rows_are_read_as_the_old_ones_were():
    frame = (
        linear().round(2).assign(site=lambda f: f["site"].map({"east": 1, "north": 2, "west": 3}))
    )
    frame.loc[::20, "a"] = -999
    text = frame[["a", "site", "y"]].to_csv(index=False, sep=";", decimal=",").encode()
    table = wb.read_table(text, name="t.csv", missing={"a": [-999]}, kinds={"site": "category"})
    study = start(table, fill_median=True)
    found = study.predict(read_for(study, b"site;a\n3;1,250\n1;-999\n", "new.csv"))
    median = frame["a"][frame["a"] > -999].median()
    expected = study.predict(pd.DataFrame({"a": [1.25, median], "site": [3.0, 1.0]}))
    np.testing.assert_allclose(found["prediction"], expected["prediction"], equal_nan=False)
    assert "filled with the median" in found["note"].iloc[1]


@pytest.mark.parametrize("first", [0, 1])
def test_a_pair_of_codes_is_drawn_as_two_means_and_not_as_a_line(first):
    frame = linear()[["a", "y"]]
    frame["sex"] = first + (frame.pop("a") > 0)
    figure = effects_figure(wb.Study.start(frame, "y").compare())[0]
    means = figure.frames["means_0"]
    assert means["x"].tolist() == [0, 1]
    assert means["y"].tolist() == pytest.approx(frame.groupby("sex")["y"].mean().tolist())
    assert figure.frames["rows_0"]["x"].between(-0.3, 1.3).all()
    assert f'["{first}", "{first + 1}"]' in str(figure.spec)


def test_a_slightly_different_model_keeps_the_axis_which_holds_every_line():
    frame = linear()[["a", "y"]]
    figures = [
        effects_figure(wb.Study.start(frame.assign(y=frame["y"] + shift), "y").compare())[0]
        for shift in (0, 1e-4)
    ]
    assert figures[0].spec == figures[1].spec
    assert not figures[0].frames["means_0"].equals(figures[1].frames["means_0"])
    low, high = figures[0].spec["concat"][0]["layer"][-1]["encoding"]["y"]["scale"]["domain"]
    assert figures[0].frames["means_0"]["y"].between(low, high).all()


def strong(cuts):
    """Far along 'a', which has an outlier, only a few rows are still in doubt."""
    random = np.random.default_rng(0)
    frame = pd.DataFrame(random.standard_t(4, (400, 3)), columns=list("abc"))
    frame.loc[0, "a"] = 40
    return frame.assign(y=np.digitize(frame @ [1, 4, -4] + random.logistic(size=400), cuts))


def band_along_a(study, line=""):
    frames = effects_figure(study.compare())[0].frames
    (band,) = (
        means[means["line"] == line]
        for name, means in frames.items()
        if name.startswith("means") and means["x"].max() == study.table.frame["a"].max()
    )
    return band


def test_one_features_band_is_the_usual_interval_on_the_logit_scale():
    frame = strong([0])[["a", "y"]]
    band = band_along_a(start(frame))
    expected = (
        smf.logit("y ~ a", frame).fit(disp=0).get_prediction(band.assign(a=band["x"])).conf_int()
    )
    np.testing.assert_allclose(band[["low", "high"]], expected, rtol=1e-6)


@pytest.mark.parametrize("cuts", [[0], [-1, 1]])
def test_a_chances_band_follows_the_coefficients_uncertainty_up_to_certainty(cuts):
    frame = strong(cuts)
    features = frame[list("abc")]
    if len(cuts) == 1:
        band = band_along_a(start(frame))
        fit = sm.Logit(frame["y"], features.assign(cut=-1)).fit(disp=0)
    else:
        band = band_along_a(start(frame, family="ordinal"), "0")
        fit = OrderedModel(frame["y"], features, distr="logit").fit(method="bfgs", disp=0)
    draws = np.random.default_rng(0).multivariate_normal(fit.params, fit.cov_params(), 20_000)
    sign = 1 if len(cuts) == 1 else -1
    chances = [
        expit(sign * (features.assign(a=a, cut=-1).to_numpy() @ draws[:, :4].T)).mean(axis=0)
        for a in band["x"]
    ]
    expected = np.quantile(chances, [0.025, 0.975], axis=1).T
    np.testing.assert_allclose(band[["low", "high"]], expected, atol=0.01)
    assert (sign * band["low"]).is_monotonic_increasing


def test_a_separated_outcome_gets_no_band():
    frame = strong([0])[["a"]].assign(y=lambda f: (f["a"] > 0).astype(int), b=strong([0])["b"])
    frames = effects_figure(start(frame).compare())[0].frames
    assert frames["means_0"][["low", "high"]].isna().all(axis=None)


def test_separated_ratings_get_no_band_for_the_middle_one_either():
    frame = strong([0]).assign(y=lambda f: np.digitize(f["a"], [-0.5, 0.5]))
    band = band_along_a(start(frame, family="ordinal"), "1")
    assert len(band) == 30
    assert band[["low", "high"]].isna().all(axis=None)


def test_a_clear_u_leads_unclear_effects_and_its_turn_reaches_the_results():
    half = noise(150, ["u", "weak", "y"], seed=4)
    half["y"] -= np.polyval(np.polyfit(half["weak"], half["y"], 1), half["weak"])
    frame = pd.concat([half, half.assign(u=-half["u"])], ignore_index=True)
    frame["y"] += frame["u"] ** 2 + 0.01 * frame["u"] + 0.07 * frame["weak"]
    comparison = wb.Study.start(frame, "y").pin("weak").advise().compare()
    first, second = effects_of(comparison)
    assert first.mean.allows_none and second.mean.allows_none
    assert first.mean.size < second.mean.size
    assert first.feature == "u"
    assert "the relation is curved, and lowest near" in str(Report(comparison).results_paragraph)


def test_a_curved_feature_shows_its_overlap_in_the_table():
    frame = noise(300, ["u", "v", "y"])
    frame["v"] += frame["u"]
    frame["y"] += frame["u"] ** 2 + frame["v"]
    comparison = start(frame).advise().compare()
    table = coefficient_table(comparison, comparison.after, standardised=True)
    cells = next(line.cells for line in table.lines if "Curve" in line.cells)
    assert f"{1 / (1 - frame['u'].corr(frame['v']) ** 2):.1f}" in cells


def test_the_log_names_the_term_that_asks_for_robust_errors():
    frame = noise(400, ["u", "v", "y"])
    frame["y"] = 3 * frame["v"] + frame["u"] + frame["y"] * frame["u"].abs()
    reasons = [decision.reason for decision in start(frame).advise().decisions]
    assert "the classical error for 'u' is clearly smaller than its robust one" in reasons
