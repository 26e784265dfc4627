"""The methods paragraph and the summary must stay true of the data as they now are."""

from dataclasses import replace

import numpy as np
import pandas as pd

import workbench as wb
from workbench.export.summary import summary_text
from workbench.results.report import Report
from workbench.results.sentences.methods import methods_paragraph


def field_trial():
    random = np.random.default_rng(0)
    frame = pd.DataFrame(random.normal(size=(80, 3)), columns=["rain", "clay", "noise"])
    frame["sand"] = -frame["clay"] + random.normal(0, 0.2, 80)
    frame["site"] = random.choice(["north", "south"], 80)
    frame["yield"] = frame["rain"] + frame["clay"] + random.normal(size=80)
    return frame.round(3)


def test_recoded_values_and_units_are_reported():
    frame = field_trial().astype(object)
    frame.loc[[1, 2], "rain"], frame.loc[5, "clay"] = -999, "<0.1"
    header, rows = frame.to_csv(index=False).split("\n", 1)
    table = wb.read_table(f"{header}\nmm,%,,%,,t/ha\n{rows}".encode(), missing={"rain": [-999]})
    comparison = wb.Study.start(table, "yield").compare()
    methods = str(methods_paragraph(comparison))
    assert "We treated '-999' as missing in 'rain'." in methods
    assert "not numbers (1 in 'clay') were treated as missing" in methods
    assert "a level of their own" not in methods
    lines = summary_text(Report(comparison).document()).splitlines()
    assert any(line.startswith("rain (mm) ") for line in lines)
    assert "differences in mean yield (t/ha) per unit" in " ".join(lines)


def test_a_rule_is_not_claimed_for_data_on_which_it_fails():
    frame = field_trial()
    study = wb.Study.start(frame, "yield").apply_suggestions(0.2)
    assert study.dropped["sand"].evidence["partner"] == "clay"
    assert study.outdated == []
    assert "earlier version" not in str(methods_paragraph(study.compare()))

    frame["noise"] += frame["yield"]
    frame["sand"] = frame["sand"].to_numpy()[::-1]
    changed = study.reconfigure(study.options, wb.Study.start(frame, "yield").table)
    assert changed.outdated == ["noise", "sand"]
    assert str(methods_paragraph(changed.compare())).count("in an earlier version of the data") == 2
    assert any("would now keep them" in note for note in changed.compare().to_dict()["notes"])
    assert not study.reconfigure(replace(study.options, seed=1)).outdated


def test_a_logistic_warning_quotes_the_odds_ratios_of_the_table():
    frame = field_trial().drop(columns=["site", "noise"])
    frame = pd.concat([frame] * 5, ignore_index=True)
    frame["sand"] = frame["clay"] + frame["rain"] / 2 + np.resize([0.3, -0.3, 0], 400)
    comparison = (
        wb.Study.start(frame.assign(ok=frame.pop("yield") > 0), "ok").drop("clay").compare()
    )
    (term,) = (term for term in comparison.to_dict()["after"]["terms"] if term["term"] == "sand")
    ratio = np.exp(term["estimate"] * frame["sand"].std())
    assert f"to {ratio:.3g}, standardised" in " ".join(
        summary_text(Report(comparison).document()).split()
    )
