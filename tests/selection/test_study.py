import dataclasses
import subprocess
import sys

import pytest

import workbench as wb
from tests.support.tables import linear, noise
from workbench.results.sentences.methods import methods_paragraph
from workbench.results.sentences.narrative import interval_limits, which_interval
from workbench.selection import Step


@pytest.fixture
def study():
    return wb.Study.start(linear(), "y")


def test_each_change_gives_a_new_study(study):
    dropped = study.drop(" TWIN", reason="costly").drop("a")
    assert study.kept == ["a", "b", "c", "twin", "site"]
    assert dropped.restore("a").kept == dropped.undo().kept == ["a", "b", "c", "site"]
    assert dropped.undo().undo().redo().redo().decisions == dropped.decisions
    assert dropped.undo().drop("b").redo().kept == ["a", "c", "site"]
    assert study.undo().kept == study.redo().kept == study.kept
    with pytest.raises(dataclasses.FrozenInstanceError):
        study.decisions = ()


def test_a_decision_keeps_its_reason_and_the_evidence_of_that_moment(study):
    first = study.drop("b", reason="cannot be set")
    decision = first.drop("a").decisions[0]
    assert (decision.feature, decision.reason) == ("b", "cannot be set")
    assert decision.evidence["r2_after"] == first.compare().after.measures["r2"]
    assert decision.evidence["relevance"] == pytest.approx(abs(linear()["b"].corr(linear()["y"])))


def test_suggestions_and_adoptions_are_each_one_undo(study):
    auto = study.apply_suggestions()
    adopted = auto.adopt(["twin", "c"], "a saved subset", Step.GRID)
    assert adopted.kept == ["c", "twin"]
    assert adopted.undo().kept == auto.kept != study.kept
    assert auto.undo().kept == study.kept


@pytest.mark.parametrize(
    ("act", "message"),
    [
        (lambda s: s.drop("y"), "it is the response"),
        (lambda s: s.drop("sight"), "Did you mean 'site'"),
        (lambda s: s.drop("a").drop("a"), "already dropped"),
        (lambda s: s.restore("a"), "not dropped"),
        (lambda s: s.apply_suggestions(min_relevance=1).compare(), "No features are left"),
        (lambda s: s.apply_suggestions(max_correlation=float("nan")), "from 0 to 1"),
        (lambda s: s.compare(level=95), "confidence level"),
        (lambda s: s.confirm(), "no confirmation rows"),
    ],
)
def test_an_impossible_step_names_its_cause(study, act, message):
    with pytest.raises(wb.WorkbenchError, match=message):
        act(study)


def test_with_as_many_terms_as_rows_there_is_no_before_model():
    study = wb.Study.start(noise(30, [*map(str, range(200)), "y"]), "y")
    with pytest.raises(wb.WorkbenchError, match="200 terms and an intercept"):
        study.compare()
    result = study.apply_suggestions().compare().to_dict()
    assert result["before"] is None
    assert len(result["kept"]) == 9
    assert all(term["adjusted_ci"] is None for term in result["after"]["terms"])
    assert any("no model with all features" in note for note in result["notes"])
    assert any("only the 9 most relevant" in note for note in result["notes"])


def test_the_import_is_light():
    heavy = {"streamlit", "jax", "altair"}
    code = f"import sys; from workbench import *; sys.exit(bool({heavy} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_ignoring_a_dropped_feature_does_not_hide_the_selection(study):
    hidden = (
        study.drop("c").reconfigure(dataclasses.replace(study.options, ignore=("c",))).compare()
    )
    assert hidden.adjustment is None
    assert "as exploratory only" in str(which_interval(hidden))
    assert "you dropped 'c' and then took it out" in str(interval_limits(hidden)[0])
    assert "After seeing the data we dropped 'c'" in str(methods_paragraph(hidden))
