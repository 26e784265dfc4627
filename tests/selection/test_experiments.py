"""Split plots, trials, series without a clock, and rows that each hold many observations."""

import itertools
import json
import shlex

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

import workbench as wb
from tests.support.tables import noise
from workbench.cli import main
from workbench.messages.notices import Voice
from workbench.results.report import Report


def keys(study):
    return [question.key for question in study.analysis.questions]


def field(plot_spread, seed=0):
    """Whole plots were watered, and each was split among three feeds."""
    random = np.random.default_rng(seed)
    cells = itertools.product(range(1, 6), ["a", "b", "c"], ["dry", "damp", "wet"])
    frame = pd.DataFrame(cells, columns=["block", "feed", "water"])
    plots = frame.groupby(["block", "water"]).ngroup()
    plain = (
        random.normal(size=45) + 2 * (frame["feed"] == "b") + random.normal(size=6)[frame["block"]]
    )
    return frame.assign(mass=plain + plot_spread * random.normal(size=15)[plots])


def test_a_split_plot_is_asked_about_and_its_answer_gives_the_classical_test(tmp_path, capsys):
    frame = field(plot_spread=2)
    study = wb.Study.start(frame, "mass")
    assert study.compare().to_dict()["report"] == "none"
    first = study.analysis.questions[0].notice.answers[0]
    assert (first.label, first.advised) == ("Whole plots got water", True)

    frame.to_csv(file := tmp_path / "field.csv", index=False)
    main(["select", str(file), "--response", "mass", "--json", *shlex.split(first.flag)])
    result = json.loads(capsys.readouterr().out)
    means = frame.groupby(["block", "water"], as_index=False)["mass"].mean()
    whole = smf.ols("mass ~ C(block) + water", means).fit()
    found = {term["term"]: term["estimate"] for term in result["after"]["terms"]}
    assert found["water[wet]"] == pytest.approx(whole.params["water[T.wet]"])
    assert result["report"] == "ordinary"
    df = {row["term"]: row["df_residual"] for row in result["tests"]}
    assert df["water"] < 13 < df["feed"]


def test_blocks_with_no_split_are_seldom_asked_about_and_other_tables_never():
    asked = [keys(wb.Study.start(field(0, seed), "mass")) for seed in range(20)]
    assert sum("plots: block" in one for one in asked) <= 10
    assert keys(wb.Study.start(field(2).rename(columns={"block": "dose"}), "mass")) == []


@pytest.mark.parametrize(
    ("name", "values", "is_asked"),
    [
        ("given", ["drug", "drug", "drug", "placebo"], True),
        ("treatment group", ["A", "B", "C", "A", "B", "C"], True),
        ("treat", [0, 0, 0, 1], False),
        ("group", ["A", "B"], False),
    ],
)
def test_a_trial_is_asked_about_and_keeps_its_intervals(name, values, is_asked):
    study = wb.Study.start(noise(120, "xy").assign(**{name: np.resize(values, 120)}), "y")
    assert (f"randomised: {name}" in keys(study)) == is_asked
    assert study.compare().to_dict()["report"] == "ordinary"


def test_a_trial_of_three_arms_gets_its_risk_ratios_and_no_verdict_on_predicting():
    frame = pd.DataFrame({"arm": np.repeat(["a", "b", "c"], 50)})
    frame["cured"] = np.concatenate([np.arange(50) < count for count in (20, 25, 30)]).astype(int)
    report = Report(wb.Study.start(frame, "cured", randomised="arm").compare(), Voice.REPORT)
    assert "the risk ratios are 1.50 (" in str(report.effects[0])
    assert ") and 1.25 (" in str(report.effects[0])
    assert "chance" not in str(report.validation_sentences[0])


def test_rows_that_drift_together_get_no_interval_until_their_order_is_settled():
    walks = noise(200, "aby", 1).cumsum() - noise(200, "aby", 1).cumsum().rolling(30, 1).mean()
    study = wb.Study.start(walks, "y")
    assert (keys(study), study.compare().to_dict()["report"]) == (["series"], "none")
    said_no = wb.Study.start(walks, "y", dismissed=["series"])
    assert said_no.compare().to_dict()["report"] == "ordinary"


def test_a_few_rows_with_most_of_the_exposure_are_no_handful():
    random = np.random.default_rng(0)
    frame = noise(40, "az").assign(years=np.where(np.arange(40) < 3, 30_000.0, 100.0))
    frame.loc[:2, "a"] = [-1.0, 0.0, 1.0]
    frame["faults"] = random.poisson(0.01 * frame["years"] * np.exp(0.4 * frame["a"]))
    study = wb.Study.start(frame, "faults", family="poisson", exposure="years").advise()
    assert "a" in study.kept
    rate = Report(study.compare(), Voice.REPORT).effects[0]
    percent = 100 * (study.effects()["ratio"][0] - 1)
    assert str(rate).startswith("The rate of 'faults' per 'years' is higher by ")
    assert float(str(rate).split("higher by ")[1].split("%")[0]) == pytest.approx(percent, abs=0.5)


def test_the_commands_say_which_columns_give_the_response_away(tmp_path, capsys):
    frame = noise(60, ["before", "gain", "other"]).round(2)
    frame.assign(after=frame["before"] + frame["gain"]).to_csv(
        file := tmp_path / "t.csv", index=False
    )
    for command in "inspect", "select":
        main([command, str(file), "--response", "after", "--json"])
        assert any("--ignore gain" in note for note in json.loads(capsys.readouterr().out)["notes"])


def test_the_search_in_a_nested_design_sees_the_rows_of_generalised_least_squares():
    frame = field(plot_spread=2).drop(index=[0, 7, 8])
    frame["plot"] = frame["block"].astype(str) + frame["water"]
    study = wb.Study.start(frame, "mass", random=["block", "plot"])
    model = study.compare().to_dict()["after"]
    spread = model["variances"]["residual"] * np.eye(len(frame))
    for name in "block", "plot":
        spread += model["variances"][name] * np.equal.outer(*[frame[name].to_numpy()] * 2)
    full = smf.gls("mass ~ feed + water", frame, sigma=spread).fit()
    assert study.rowset.r2(study.terms) == pytest.approx(full.rsquared, rel=1e-3)


def test_a_report_says_that_a_question_was_left_unanswered():
    frame = noise(80, ["x", "y"]).assign(arm=["placebo", "drug"] * 40)
    comparison = wb.Study.start(frame, "y").compare()
    report, command = (
        " ".join(map(str, Report(comparison, voice).document().texts()))
        for voice in (Voice.REPORT, Voice.COMMAND)
    )
    assert "A question was left unanswered. Was 'arm' assigned at random?" in report
    assert "assigned at random?" in command
    assert "unanswered" not in command
