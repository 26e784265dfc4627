from dataclasses import replace

import numpy as np
import pytest
import statsmodels.formula.api as smf

import workbench as wb
from tests.support.tables import linear, terms
from workbench.export.subset import subset_frame
from workbench.figures import gallery
from workbench.results.sentences.methods import methods_paragraph
from workbench.results.sentences.narrative import which_interval
from workbench.results.tables.records import log_table


def start(frame):
    return wb.Study.start(frame, "y", holdout=0.3, fill_median=True)


def test_the_confirmation_rows_change_nothing_that_the_selection_sees():
    frame = linear()
    frame.loc[::11, "b"] = np.nan
    locked = start(frame).analysis.prepared.locked
    altered = frame.copy()
    altered.loc[locked, ["y", "b"]] *= -40
    altered.loc[locked[:5], "y"] = np.nan
    first, second = (start(f).apply_suggestions() for f in (frame, altered))
    assert first.decisions == second.decisions
    assert first.visible_rows().equals(second.visible_rows())
    assert len(subset_frame(first.compare())) == 84
    assert first.compare().to_dict() == second.compare().to_dict()
    one, other = (
        [p.figure.standalone() for p in gallery.pictures(s.compare())] for s in (first, second)
    )
    assert one == other
    assert first.confirm().compare().confirmed != second.confirm().compare().confirmed


def test_the_confirmed_model_is_fitted_on_the_locked_rows_alone():
    frame = linear()
    study = start(frame).drop("twin")
    assert study.compare().to_dict()["confirmed"] is None
    comparison = study.confirm().compare()
    fit = smf.ols("y ~ a+b+c+site", frame.iloc[study.analysis.prepared.locked]).fit()
    confirmed = comparison.to_dict()["confirmed"]
    assert confirmed["rows"] == 36
    assert terms(confirmed)["a"]["ci"] == pytest.approx(list(fit.conf_int().loc["a"]))
    assert "Report the confirmed" in str(which_interval(comparison))


def test_what_follows_the_look_is_marked_and_cannot_be_undone():
    looked = start(linear()).drop("twin").confirm()
    changed = looked.drop("c")
    assert [decision.after_look for decision in changed.decisions] == [False, True]
    assert "after the look" in log_table(changed).numbers["Decision"][1]
    for study in (changed, looked.undo(), looked.reconfigure(replace(looked.options, seed=1))):
        assert "not an independent check" in str(methods_paragraph(study.compare()))
        assert "confirmed" not in str(which_interval(study.compare()))


def test_rows_locked_after_a_selection_are_not_called_independent():
    study = wb.Study.start(linear(), "y").drop("c")
    late = study.reconfigure(replace(study.options, holdout=0.3)).confirm()
    assert any("only after they had been seen" in n for n in late.compare().to_dict()["notes"])


def test_too_few_confirmation_rows_are_refused_without_spending_the_look():
    study = wb.Study.start(linear(40).drop(columns="site"), "y", holdout=0.1)
    with pytest.raises(wb.WorkbenchError, match="too few"):
        study.confirm()


def test_only_kept_features_cost_confirmation_rows_and_each_loss_is_noted():
    frame = linear()
    locked = start(frame).analysis.prepared.locked
    frame.loc[locked[:10], "c"] = frame.loc[locked[10:13], "a"] = np.nan
    frame.loc[frame.index.isin(locked) & (frame["site"] == "east"), "site"] = "west"
    result = wb.Study.start(frame, "y", holdout=0.3).drop("c").confirm().compare().to_dict()
    assert result["confirmed"]["rows"] == 33
    notes = " ".join(result["notes"])
    assert "3 of 36 rows are left out because values are missing in 'a' (3)" in notes
    assert "against 'north' here and against 'east' in the selection" in notes
    filled = start(frame).drop("c").confirm().compare().to_dict()["notes"]
    assert any("Confirmation rows: Blanks were filled" in note for note in filled)


@pytest.mark.parametrize("odd", [[-9999, -9999], [48213, 51377]])
def test_warnings_show_no_value_of_a_locked_row(odd):
    frame = linear().assign(a=lambda f: (f["a"] + 50).round(3))
    frame.loc[wb.Study.start(frame, "y", holdout=0.3).analysis.prepared.locked[:2], "a"] = odd
    study = wb.Study.start(frame, "y", holdout=0.3)
    hidden, shown = (" ".join(s.compare().to_dict()["notes"]) for s in (study, study.confirm()))
    assert "'a' has values that look like mistakes" in hidden
    assert str(odd[0]) not in hidden
    assert str(odd[0]) in shown
