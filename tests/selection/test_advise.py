"""`Study.advise` from the outside: what a person or a program gets."""

import json
import runpy

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

import workbench as wb
from tests.support.documents import assert_rounded
from tests.support.tables import FAMILIES, designed
from workbench.cli import main
from workbench.messages.notices import Voice
from workbench.results.report import Report


def prices(rows=300):
    """A power law in `size`, with a rare level that matters to nobody."""
    random = np.random.default_rng(1)
    frame = pd.DataFrame(random.normal(size=(rows, 3)), columns=["age", "u", "v"])
    frame["size"] = np.exp(random.normal(4, 0.8, rows))
    frame["zone"] = ["dock", "dock", "hill", *random.choice(["north", "south", "west"], rows - 3)]
    signal = 0.7 * np.log(frame["size"]) - 0.2 * frame["age"] + 0.5 * (frame["zone"] == "south")
    return frame.assign(price=np.exp(signal + random.normal(0, 0.25, rows)))


def sentences(study):
    return [str(one) for one in Report(study.compare(), Voice.REPORT).effects]


@pytest.fixture(scope="module")
def advised():
    return wb.Study.start(prices(), "price").advise("explain")


def test_a_power_law_is_told_by_doublings(advised):
    result = advised.compare().to_dict()
    assert (result["aim"], set(result["logged"])) == ("explain", {"price", "size"})
    assert set(advised.kept) == {"age", "size", "zone"}
    frame = prices()
    frame["zone"] = frame["zone"].where(frame["zone"].isin(frame["zone"].value_counts().index[:2]))
    fit = smf.ols("np.log(price) ~ np.log(size) + age + zone", frame.fillna("other")).fit()
    rise = 2 ** fit.params["np.log(size)"] - 1
    assert advised.effects().set_index("feature")["effect"]["size"] == pytest.approx(rise)
    (said,) = (one for one in sentences(advised) if "for each doubling of 'size'" in one)
    assert_rounded(said.split("higher by ")[1].split("%")[0], [100 * rise])


def test_the_advice_is_one_step_back_and_taking_it_twice_adds_nothing(advised):
    undone = advised.undo()
    assert len(undone.kept) == 5
    assert undone.compare().to_dict()["logged"] == []
    assert undone.redo().compare().to_dict() == advised.compare().to_dict()
    assert advised.advise().decisions == advised.decisions


def test_predictions_take_raw_rows_and_merged_levels(advised):
    frame = prices()
    found = advised.predict(frame.drop(columns="price"))
    assert (found["prediction"] > 0).all()
    assert found["mean"].sum() == pytest.approx(frame["price"].sum())


def test_the_downloads_replay_and_refit(tmp_path, capsys):
    prices().to_csv(data := tmp_path / "t.csv", index=False)
    flags = "--response", "price", "--advise", "explain", "--holdout", "0.3", "--json"
    assert main(["select", str(data), *flags, "--out", str(tmp_path)]) == 0
    first = json.loads(capsys.readouterr().out)
    assert main(["replay", str(tmp_path / "study.json"), str(data), "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == first
    assert first["report"] == "confirmed"
    terms = first["after"]["terms"]
    refitted = runpy.run_path(tmp_path / "reproduce.py")["table"]["estimate"].iloc[-len(terms) :]
    np.testing.assert_allclose(refitted, [term["estimate"] for term in terms], atol=1e-8)


def test_bad_input_names_its_cause(advised):
    with pytest.raises(wb.WorkbenchError, match=r"impress.*explain"):
        advised.advise("impress")
    with pytest.raises(wb.WorkbenchError, match=r"'age'.*negative"):
        wb.Study.start(prices(), "price", log=["age"])


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("design", [{}, {"cluster": "group"}, {"weights": "weight"}, {"impute": 3}])
def test_every_family_and_design_ends_with_intervals_to_report(family, design):
    frame, options = designed(family, **design)
    result = wb.Study.start(frame, "y", **options).pin("c").advise().compare().to_dict()
    assert result["report"] == "corrected"
    assert "c" in result["kept"]
    assert not {"a", "twin"} <= set(result["kept"])
    for term in result["after"]["terms"]:
        (low, high), ordinary = term["reported_ci"], term["ci"]
        assert low < ordinary[0] < ordinary[1] < high
        assert (term["reported_p"] < 0.05) == (low > 0 or high < 0)


def test_a_variable_of_interest_keeps_its_ordinary_interval():
    result = wb.Study.start(prices(), "price").focus("u").advise().compare().to_dict()
    terms = {term["feature"]: term for term in result["after"]["terms"]}
    assert result["report"] == "ordinary, for the variable of interest"
    assert terms["u"]["reported_ci"] == terms["u"]["ci"]
    assert terms["age"]["reported_ci"][0] < terms["age"]["ci"][0]


def pair(correlation, rows=400):
    a, own, noise, other = np.random.default_rng(2).normal(size=(4, rows))
    b = correlation * a + np.sqrt(1 - correlation**2) * own
    return pd.DataFrame({"a": a, "b": b, "other": other}), noise


def test_a_difference_is_reported_as_one_block():
    frame, noise = pair(0.995)
    frame["y"] = 20 * (frame["a"] - frame["b"]) + noise
    study = wb.Study.start(frame, "y").advise()
    (effect,) = study.compare().to_dict()["effects"]
    (sentence,) = sentences(study)
    assert effect["features"] == ["a", "b"]
    assert "only together" in sentence
    quartiles = np.quantile(smf.ols("y ~ a + b", frame).fit().fittedvalues, [0.25, 0.75])
    assert effect["effect"] == pytest.approx(np.ptp(quartiles))


def test_a_turned_sign_names_the_feature_that_turns_it():
    frame, noise = pair(0.8)
    frame["y"] = 3 * frame["a"] - frame["b"] + noise
    first, second = sentences(wb.Study.start(frame, "y").advise())
    assert "other way" not in first
    assert f"(r = {frame['y'].corr(frame['b']):.2f}): the sign turns once 'a'" in second
