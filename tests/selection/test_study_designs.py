"""Planned analyses and the designs, through the advice, validation, prediction and the report."""

import json

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from statsmodels.stats.multicomp import pairwise_tukeyhsd

import workbench as wb
from benchmarks.audit import broken_rules
from tests.against_r.design_cases import CASES, synthetic
from tests.support.tables import linear, noise
from workbench.cli import main
from workbench.export.summary import summary_text
from workbench.results.report import Report
from workbench.storage.source import Source
from workbench.storage.study_file import parse_study, reopen, study_json

FRAME = synthetic().join(noise(len(synthetic()), ["u", "v"], 9))
# Entries that grow with the time of the event would hide what `x` does.
FRAME = FRAME.assign(y=FRAME["y"] + FRAME["x"], start=FRAME["start"].clip(upper=1))
DESIGNS = [name for name, case in CASES.items() if case.options and not case.file]


def text_of(study):
    return summary_text(Report(study.compare()).document())


def answers(frame, response, **options):
    questions = wb.Study.start(frame, response, **options).analysis.questions
    return [answer.value for one in questions for answer in one.notice.answers]


@pytest.mark.parametrize("name", DESIGNS)
def test_a_design_goes_through_the_advice_and_all_that_follows(name):
    case, source = CASES[name], Source("t.csv", FRAME.to_csv(index=False).encode())
    options = {"features": [*case.features, "u", "v"], **case.options}
    study = wb.Study.start(source.read({}), case.response, **options).advise()
    assert "x" in study.kept
    assert not {"u", "v"} <= set(study.kept)
    assert broken_rules(study, source) == []
    assert study.validate()["score"] is not None
    assert study.predict(FRAME.head(5))["prediction"].notna().all()
    assert (
        reopen(parse_study(study_json(study)), source).compare().to_dict()
        == study.compare().to_dict()
    )
    locked = wb.Study.start(FRAME, case.response, holdout=0.5, **options).confirm()
    assert locked.compare().to_dict()["confirmed"]["terms"][0]["se"] > 0


def test_the_confirmation_rows_of_a_series_are_its_end():
    study = wb.Study.start(FRAME, "y", features=["x"], time="t", holdout=0.3)
    prepared = study.analysis.prepared
    assert FRAME["t"].iloc[prepared.locked].min() > FRAME["t"].iloc[prepared.rows].max()


def test_a_planned_trial_is_told_as_one():
    study = wb.Study.start(
        FRAME[["x", "arm", "u", "v", "yes"]],
        "yes",
        features=["u"],
        adjust_for=["x"],
        randomised="arm",
        planned=True,
    )
    for advised in study.advise(), study.recommend(shapes=True), study.apply_suggestions(0.9):
        assert (advised.kept, advised.decisions) == (["x", "arm", "u"], ())
    result, text = study.compare().to_dict(), text_of(study)
    assert result["report"] == "ordinary"
    assert [effect["feature"] for effect in result["effects"]] == ["arm", "arm", "u"]
    fit = smf.logit("yes ~ x + arm + u", FRAME).fit(disp=0)
    risks = {arm: fit.predict(FRAME.assign(arm=arm)).mean() for arm in "ab"}
    first = result["effects"][0]
    expected = risks["b"] - risks["a"], risks["b"] / risks["a"], np.exp(fit.params["arm[T.b]"])
    assert (first["effect"], first["risk_ratio"], first["ratio"]) == pytest.approx(expected)
    assert "assigned at random" in text
    assert "by chance" not in text
    assert "not causes" not in text
    assert study.drop("u").compare().to_dict()["report"] != "ordinary"
    with pytest.raises(wb.WorkbenchError, match="must stay"):
        study.drop("x")


def test_contrasts_are_tukeys_and_widen_after_a_selection():
    frame = linear()
    found = wb.Study.start(frame, "y", features=["site"]).contrasts("site")
    tukey = pairwise_tukeyhsd(frame["y"], frame["site"])
    assert found[["high", "low"]].to_numpy() == pytest.approx(-tukey.confint)
    assert found["p"].tolist() == pytest.approx(tukey.pvalues.tolist(), abs=1e-6)
    advised = wb.Study.start(frame, "y").advise()
    plain = wb.Study.start(frame, "y", features=advised.kept)
    for key in "tests", "contrasts":
        wide, narrow = (getattr(one, key)(*["site"] * (key != "tests")) for one in (advised, plain))
        assert (wide["p"] > narrow["p"]).all()
    wide = advised.contrasts("site")
    assert ((wide["p"] < 0.05) == (wide["low"] * wide["high"] > 0)).all()


def test_effects_at_each_level_of_another_feature(capsys, tmp_path):
    frame = linear()[["a", "site", "y"]]
    found = wb.Study.start(frame, "y").interact("a", "site").effects(by="site")
    slopes = [np.polyfit(own["a"], own["y"], 1)[0] for _, own in frame.groupby("site")]
    assert found["by"].tolist() == ["east", "north", "west"]
    assert (found["effect"] / (found["to"] - found["from"])).tolist() == pytest.approx(slopes)
    frame.to_csv(file := tmp_path / "t.csv", index=False)
    flags = ["--response", "y", "--planned", "--contrasts", "site", "--by", "a", "--json"]
    assert main(["select", str(file), *flags, "--out", str(tmp_path / "out")]) == 0
    result = json.loads(capsys.readouterr().out)
    assert [len(result[key]) for key in ("tests", "means", "contrasts", "effects_by")] == [
        2,
        9,
        9,
        6,
    ]
    assert (tmp_path / "out" / "figures" / "contrasts.svg").exists()


def panel():
    """Between the states, x goes with a higher y. Within each, it goes with a lower one."""
    frame = noise(200, "xy").assign(
        state=[f"s{n // 5}" for n in range(200)], year=np.arange(200) % 5
    )
    level = noise(40, "l", 1)["l"].to_numpy().repeat(5)
    return frame.assign(
        x=frame["x"] + 2 * level, y=frame["y"] - frame["x"] + 3 * level, coast=level > 0
    )


def test_a_panel_is_recognised_and_its_two_slopes_are_told_apart():
    frame = panel()
    assert answers(frame, "y")[:2] == [{"within": "state"}, {"cluster": "state"}]
    assert wb.Study.start(frame, "y").compare().to_dict()["report"] == "none"
    for option in {"cluster": "state"}, {"random": ["state"]}, {"within": "state"}:
        notes = wb.Study.start(frame, "y", features=["x"], **option).compare().to_dict()["notes"]
        assert any("'x' goes opposite ways within the groups" in note for note in notes)
    aside = wb.Study.start(frame, "y", within="state").compare().to_dict()["set_aside"]
    assert "the same within each group" in {one["column"]: one["reason"] for one in aside}["coast"]


def test_matched_sets_a_survey_and_a_series_are_recognised():
    sets = noise(120, "xz").assign(m=np.arange(120) // 3, ill=np.arange(120) % 3 == 0)
    assert answers(sets, "ill")[0] == {"within": "m"}
    survey = FRAME[["y", "x", "psu"]].assign(stratum=FRAME["region"], wt=FRAME["w"])
    assert answers(survey, "y")[0] == {"strata": "stratum", "cluster": "psu", "weights": "wt"}
    series = noise(200, "xy").assign(y=lambda f: f["y"].rolling(6, min_periods=1).sum())
    assert answers(series, "y")[0]["time"] == "order"
    dated = series.assign(date=pd.date_range("2020", periods=200)).sample(frac=1, random_state=0)
    assert answers(dated, "y")[0] == {"time": "date"}
    for frame, response in (sets, "ill"), (survey, "y"), (dated, "y"):
        assert wb.Study.start(frame, response).compare().to_dict()["report"] == "none"
    assert answers(linear().assign(date=pd.date_range("2020", periods=120)), "y") == []


@pytest.mark.parametrize(
    ("response", "options", "message"),
    [
        ("yes", {"random": ["g"]}, "random does not work with the logistic family"),
        ("y", {"random": ["g"], "weights": "w"}, "random .* and weights .* cannot be combined"),
        ("y", {"within": "g", "cluster": "region"}, "only for the same column"),
        ("y", {"random": ["g", "region", "rater"]}, "At most two"),
        ("y", {"slope": "x"}, "needs its groups"),
        ("y", {"random": ["t"]}, "Every group of 't' has only one row"),
        ("y", {"within": "t"}, "'t'"),
        ("y", {"strata": "g", "cluster": "region"}, "only one sampling unit.*Recode"),
        ("y", {"time": "g"}, "'g' is repeated.*compare within"),
        ("y", {"time": "gappy"}, "'gappy' is blank.*leave the rows out"),
        ("exact", {"random": ["g"]}, "does not converge.*cluster-robust"),
        ("y", {"within": "g", "randomised": "region"}, "same within each group"),
    ],
)
def test_what_cannot_be_fitted_is_refused_by_name(response, options, message):
    frame = FRAME.assign(gappy=FRAME["t"].mask(FRAME["t"] == 5), exact=FRAME["g"] ** 2 + FRAME["x"])
    with pytest.raises(wb.WorkbenchError, match=message):
        wb.Study.start(frame, response, features=["x"], **options).compare()


def test_a_variance_of_zero_is_said():
    frame = noise(60, "xy").assign(g=np.arange(60) // 4)
    frame["y"] -= frame.groupby("g")["y"].transform("mean")
    result = wb.Study.start(frame, "y", random=["g"]).compare().to_dict()
    assert result["after"]["variances"]["g"] == 0
    assert result["after"]["terms"][0]["se"] == pytest.approx(
        smf.ols("y ~ x", frame).fit().bse["x"]
    )
    assert any("estimated at zero" in note for note in result["notes"])


def test_an_effect_within_groups_is_for_a_step_that_groups_take():
    random, group = np.random.default_rng(0), np.arange(400) // 10
    x = 10.0 * group + random.normal(size=400)
    frame = pd.DataFrame({"g": group, "x": x, "y": 2 * x + random.normal(size=400)})
    (effect,) = wb.Study.start(frame, "y", within="g").effects().to_dict("records")
    step = effect["to"] - effect["from"]
    assert 1 < step < 2  # a standard normal's quartiles are 1.35 apart, and all rows' are 200
    assert effect["effect"] == pytest.approx(2 * step, rel=0.1)


def test_an_explanation_opens_with_an_effect_that_is_clear():
    random = np.random.default_rng(0)
    frame = pd.DataFrame(random.normal(size=(300, 3)), columns=["vague", "clear", "noise"])
    frame["twin"] = frame["vague"] + 0.01 * random.normal(size=300)
    frame["y"] = 0.5 * frame["clear"] + random.normal(size=300)
    effects = wb.Study.start(frame, "y").pin("vague").pin("twin").advise().effects()
    first, *others = effects.to_dict("records")
    assert first["feature"] == "clear"
    assert max(abs(one["effect"]) for one in others) > first["effect"]
