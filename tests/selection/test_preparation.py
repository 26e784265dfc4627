import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

import workbench as wb
from tests.support.tables import linear, noise, terms


def set_aside(study):
    return {entry["column"]: entry["reason"] for entry in study.compare().to_dict()["set_aside"]}


def test_columns_are_set_aside_each_with_its_reason():
    frame = linear().assign(
        constant=7.0,
        id=np.arange(1, 121),
        label=[f"plant {i}" for i in range(120)],
        day=pd.date_range("2020-01-01", periods=120),
        town=[f"t{i % 55}" for i in range(120)],
        gappy=lambda f: f["c"].where(f.index % 3 > 0) ** 2,
        rising=np.sort(noise(120, "r", seed=9)["r"]),
    )
    study = wb.Study.start(frame, "y", ignore=["c"])
    words = {"c": "ignored", "constant": "constant", "id": "identifier", "label": "identifier"}
    words |= {"day": "date", "town": "55 levels", "gappy": "33.3% missing"}
    reasons = set_aside(study)
    assert reasons.keys() == words.keys()
    assert all(word in reasons[name] for name, word in words.items())
    assert study.compare().to_dict()["after"]["intercept"] is not None
    restored = study.drop("b").restore("gappy").restore("c")
    assert (restored.analysis.design.rows, restored.kept) == (
        80,
        ["a", "c", "twin", "site", "gappy", "rising"],
    )
    with pytest.raises(wb.WorkbenchError, match=r"set aside \(constant"):
        study.restore("constant")


def test_blanks_in_a_dropped_feature_cost_both_models_the_same_rows():
    frame = linear()
    frame.loc[:9, "c"] = np.nan
    result = wb.Study.start(frame, "y").drop("c").compare().to_dict()
    assert result["rows_used"] == result["before"]["rows"] == 110
    assert result["after"]["r2"] == pytest.approx(
        smf.ols("y ~ a+b+twin+site", frame[10:]).fit().rsquared
    )
    assert any("10 of 120 rows" in note and "'c' (10)" in note for note in result["notes"])


def test_a_wide_table_gives_up_a_gappy_column_sooner():
    frame = noise(100, [f"x{i}" for i in range(45)] + ["y"])
    frame.loc[:9, "x0"] = np.nan
    assert "10.0% missing" in set_aside(wb.Study.start(frame, "y"))["x0"]
    assert "x0" in wb.Study.start(frame, "y", fill_median=True).kept
    assert "x0" in wb.Study.start(frame.drop(columns=[f"x{i}" for i in range(1, 9)]), "y").kept


def test_a_category_left_with_one_level_is_set_aside():
    frame = linear().assign(batch=lambda f: np.where(f.index < 5, "pilot", "main"))
    frame.loc[:4, "a"] = np.nan
    assert (
        "one level is left once incomplete rows" in set_aside(wb.Study.start(frame, "y"))["batch"]
    )


def test_a_missing_category_is_a_level_of_its_own():
    frame = linear()
    frame.loc[:9, "site"] = None
    result = wb.Study.start(frame, "y").compare().to_dict()
    fit = smf.ols("y ~ a+b+c+twin+site", frame.fillna("z")).fit()
    term = terms(result["after"])["site[(missing)]"]
    assert (term["estimate"], term["reference"]) == (pytest.approx(fit.params["site[T.z]"]), "east")


def test_medians_fill_features_but_never_the_response():
    frame = linear()
    frame.loc[:9, "a"] = frame.loc[50:52, "y"] = np.nan
    result = wb.Study.start(frame, "y", fill_median=True).compare().to_dict()
    fit = smf.ols("y ~ a+b+c+twin+site", frame.fillna({"a": frame["a"].median()})).fit()
    assert (result["rows_used"], result["after"]["r2"]) == (117, pytest.approx(fit.rsquared))
    assert any("median in 'a' (10 with" in note for note in result["notes"])


def test_logs():
    frame = linear().assign(a=lambda f: np.exp(f["a"]), y=lambda f: np.exp(f["y"]))
    model = wb.Study.start(frame, "y", log=["y", "a"]).compare().to_dict()["after"]
    fit = smf.ols("np.log(y) ~ np.log(a)+b+c+twin+site", frame).fit()
    assert terms(model)["log(a)"]["estimate"] == pytest.approx(fit.params["np.log(a)"])


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda f: f.assign(y=3.5), {}, "'y' is constant"),
        (lambda f: f.assign(y=f["site"]), {}, "3 unordered categories"),
        (lambda f: f.assign(y=[f"note {i}" for i in f.index]), {}, "holds text"),
        (lambda f: f[["y"]], {}, "No features are left"),
        (lambda f: f[:2], {}, "2 rows"),
        (lambda f: f.assign(y=f["y"].where(f.index < 2)), {}, "Only 2 of 120 rows"),
        (lambda f: f, {"log": ["b"]}, "'b' cannot be logged.* first in row 1"),
        (lambda f: f, {"log": ["site"]}, "not a column of numbers"),
        (lambda f: f, {"ignore": ["twinn"]}, "Did you mean 'twin'"),
        (lambda f: f, {"ignore": ["y"]}, "is the response"),
        (lambda f: f, {"holdout": 30}, "from 0 to 0.9"),
        (lambda f: f, {"holdout": 0.01}, "fewer than 3"),
        (lambda f: f, {"seed": -1}, "seed"),
    ],
)
def test_a_problem_names_its_cause(change, options, message):
    with pytest.raises(wb.WorkbenchError, match=message):
        wb.Study.start(change(linear()), "y", **options)


def test_changing_the_frame_afterwards_does_not_change_the_study():
    frame = linear()
    study = wb.Study.start(frame, "y")
    frame.loc[0, "a"] = 1e6
    assert (
        study.compare(hc3=True).to_dict()
        == wb.Study.start(linear(), "y").compare(hc3=True).to_dict()
    )


def test_a_wide_table_that_is_gappy_throughout_keeps_its_columns():
    frame = noise(100, [f"x{i}" for i in range(45)] + ["y"])
    frame.iloc[:10, :45] = np.nan
    assert len(wb.Study.start(frame, "y").kept) == 45


def test_restoring_a_column_is_a_decision_that_undo_takes_back():
    study = wb.Study.start(linear(), "y", ignore=["b"]).drop("c").restore("b", reason="needed")
    assert (study.kept, study.decisions[-1].reason) == (["a", "b", "twin", "site"], "needed")
    assert study.undo().kept == ["a", "twin", "site"]
    assert set_aside(study.undo()) == {"b": "ignored on request"}
    assert study.undo().redo().kept == study.kept


@pytest.mark.parametrize("ignore", [0, "0", [0], np.array([0]), pd.Index([0])])
def test_columns_can_be_named_as_pandas_names_them(ignore):
    assert wb.Study.start(noise(20, range(4)), 3, ignore=ignore).drop(1).kept == ["2"]
