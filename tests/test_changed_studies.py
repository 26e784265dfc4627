"""A changed table, through the study, the report, the saved file and the commands."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

import workbench as wb
from tests.support.tables import linear, noise
from workbench.cli import main
from workbench.export.bundle import Downloads
from workbench.results.flow import flow_stages
from workbench.results.report import Report
from workbench.selection.single_rows import leaving_out, row_labels
from workbench.storage.opening import open_saved
from workbench.storage.source import Source
from workbench.storage.study_file import parse_study, reopen, study_json
from workbench.tables import as_table
from workbench.tables.changes import Derive, Join, LeaveOut, changed

FRAME = linear().assign(id=np.arange(120) + 1, grade=np.arange(120) % 3)
OTHER = pd.DataFrame({"id": np.arange(110)[::-1] + 1, "dose": noise(110, "d", 4)["d"]})


def source_of(frame, name="t.csv"):
    return Source(name, frame.to_csv(index=False).encode())


def estimates(study):
    return {term["term"]: term["estimate"] for term in study.compare().to_dict()["after"]["terms"]}


def every_change():
    other = source_of(OTHER, "doses.csv")
    table = Join.of(other.read({}), ("id",), other.data).on(source_of(FRAME).read({}))
    table = (
        table.derive("ab", "a * b").recode("site", {"north": "east"}).recode("grade", {1: 0, 2: 1})
    )
    return wb.Study.start(table.where("c > -1.5"), "y", ignore=["a", "b", "twin"])


def by_hand(frame):
    frame = frame.merge(OTHER, "left", "id").replace({"site": {"north": "east"}})
    return frame.assign(ab=frame["a"] * frame["b"], grade=(frame["grade"] == 2).astype(int))


def test_the_model_and_its_predictions_are_those_of_the_table_changed_by_hand():
    study = every_change()
    fit = smf.ols("y ~ c + site + grade + dose + ab", by_hand(FRAME).query("c > -1.5")).fit()
    assert sorted(estimates(study).values()) == pytest.approx(sorted(fit.params.iloc[1:]))
    new = linear(30, 7).drop(columns="y").assign(id=np.arange(30) + 90, grade=np.arange(30) % 3)
    found = study.predict(new.set_axis(np.arange(30) * 2))
    assert list(found.index) == list(np.arange(30) * 2)
    assert found["prediction"].tolist() == pytest.approx(
        fit.predict(by_hand(new)).tolist(), nan_ok=True
    )
    assert (
        found["note"].str.contains("only on rows where c").tolist() == (new["c"] <= -1.5).tolist()
    )
    # Rows that have been changed already are not changed twice.
    for again in study.table, study.table.frame:
        assert study.predict(again)["prediction"].dropna().tolist() == pytest.approx(
            fit.fittedvalues.tolist()
        )
    with pytest.raises(wb.WorkbenchError, match="lack 'b'"):
        study.predict(new.drop(columns="b"))


def test_the_changes_are_saved_and_a_joined_file_is_asked_for():
    study, source = every_change().drop("ab"), source_of(FRAME)
    with pytest.raises(wb.WorkbenchError, match=r"joined 'doses\.csv'"):
        reopen(parse_study(study_json(study)), source)
    again = reopen(*open_saved(Downloads(study.compare(), source).zipped(with_data=True)))
    assert (again.table.changes, estimates(again)) == (study.table.changes, estimates(study))


@pytest.mark.parametrize(
    "change",
    [
        {"change": "derive", "name": "x", "formula": "__import__('os').getcwd()", "seen": []},
        {"change": "exec", "seen": []},
        {"change": "where", "condition": 1, "seen": []},
        {"change": "recode", "column": "site", "mapping": {}, "seen": []},
        {"change": "leave out", "rows": [], "reason": "", "only": "", "seen": []},
        "derive",
    ],
)
def test_an_edited_study_file_gets_a_message(change):
    source = source_of(FRAME)
    document = json.loads(study_json(wb.Study.start(source.read({}), "y"))) | {"changes": [change]}
    with pytest.raises(wb.WorkbenchError, match=r"damaged|cannot be made"):
        reopen(parse_study(json.dumps(document)), source)


def test_the_report_tells_each_change_and_which_came_after_a_look():
    study = every_change()
    table = Derive("cc", "c^2", seen=("y",)).on(study.table)
    report = Report(study.reconfigure(study.options, table).compare())
    kept, methods = int((FRAME["c"] > -1.5).sum()), report.methods[0].bare
    assert "We added dose from 'doses.csv' by id, which matched 110 of 120 rows." in methods
    assert f"We kept the {kept} of 120 rows where c > -1.5." in methods
    assert "After looking at the response, we computed cc as c^2." in methods
    assert any("1 change to the table followed a look" in str(one) for one in report.warnings)
    stages = flow_stages(report.comparison)
    assert [(s.rows, s.left) for s in stages[:3]] == [
        (120, ""),
        (120, "4 changes to the table"),
        (kept, f"{120 - kept} rows left out"),
    ]


def test_what_a_response_is_made_from_is_no_candidate():
    table = (
        as_table(linear()).derive("gain", "y - a").derive("twice", "2 * gain").derive("a2", "a^2")
    )
    assert wb.Study.start(table, "twice").features == ("b", "c", "twin", "site")
    assert "a" in wb.Study.start(table, "twice", include=["a"]).features
    assert "gain" not in wb.Study.start(table, "y").features


@pytest.mark.parametrize("cluster", [None, "g", "made"])
def test_a_filter_does_not_move_the_confirmation_rows(cluster):
    table = as_table(linear().assign(g=np.arange(120) // 4)).derive("made", "label(g, site)")

    def locked(table):
        study = wb.Study.start(table, "y", holdout=0.3, cluster=cluster)
        return set(table.row_numbers[study.analysis.prepared.locked])

    fewer = table.where("c > -0.5 and g > 3")
    assert locked(fewer) == locked(table) & set(fewer.row_numbers)


def test_stacked_rows_are_offered_as_groups_and_keep_the_other_decisions():
    frame = linear().assign(id=np.arange(120), y2=lambda f: f["y"] + noise(120, "e", 3)["e"])
    study = wb.Study.start(frame, "c").drop("twin").drop("y2")
    long = study.table.stack(["y", "y2"], "visit", "score")
    assert list(study.reconfigure(study.options, long).dropped) == ["twin"]
    stacked = wb.Study.start(long, "score")
    assert stacked.analysis.questions[0].notice.answers[0].value == {"cluster": "id"}
    assert stacked.compare().to_dict()["report"] == "none"
    found = stacked.predict(frame.head(2).drop(columns=["y", "y2"]))
    assert list(zip(found.index, found["visit"], strict=True)) == [
        (0, "y"),
        (0, "y2"),
        (1, "y"),
        (1, "y2"),
    ]
    assert found["prediction"].tolist() == pytest.approx(
        stacked.predict(long)["prediction"][:4].tolist()
    )
    assert row_labels(stacked, np.array([3])) == ["2, y2"]
    assert (
        len(changed(long, [*long.changes, *leaving_out(stacked, np.array([3]), "a slip")]).frame)
        == 239
    )


def test_rows_that_are_left_out_are_reported_both_ways():
    frame = linear()[["a", "b", "y"]]
    frame.loc[[4, 9], "y"] += 40
    study = wb.Study.start(LeaveOut((5, 10), "the scale was faulty").on(as_table(frame)), "y")
    report = Report(replace(study).compare())
    assert "We left out rows 5 and 10 of the file (the scale was faulty)." in report.methods[0].bare
    found = report.tables[-1].numbers.groupby("rows")["estimate"].agg(list)
    for side, rows in ("With them", frame), ("Without them", frame.drop([4, 9])):
        assert found[side] == pytest.approx(
            smf.ols("y ~ a + b", rows).fit().params.iloc[1:].tolist()
        )


def command(capsys, *words):
    assert main([*map(str, words), "--json"]) == 0, capsys.readouterr().err
    return json.loads(capsys.readouterr().out)


def test_flags_apply_in_their_order_and_replay(capsys, tmp_path):
    FRAME.assign(grade=FRAME["grade"].replace(1, -9)).to_csv(
        file := tmp_path / "t.csv", index=False
    )
    OTHER.to_csv(other := tmp_path / "doses.csv", index=False)
    flags = ["--join", other, "--on", "id", "--derive", "ab = a * b", "--where", "c > -1.5"]
    flags += ["--recode", "site", "north=east", "--recode", "grade", "-9=0", "2=1"]
    ignored = ["--ignore", "a", "--ignore", "b", "--ignore", "twin"]
    found = command(
        capsys, "select", file, *flags, "--response", "y", *ignored, "--out", tmp_path / "out"
    )
    assert {t["term"]: t["estimate"] for t in found["after"]["terms"]} == pytest.approx(
        estimates(every_change())
    )
    study = [tmp_path / "out" / "study.json", file, "--join", other]
    assert command(capsys, "replay", *study)["after"] == found["after"]
    predictions = command(capsys, "predict", *study, "--new", file)["predictions"]
    assert [row["prediction"] for row in predictions[:100]] == pytest.approx(
        every_change().predict(FRAME)["prediction"][:100].tolist()
    )
    assert main(["inspect", str(file), "--where", "ab > 0", "--derive", "ab = a * b"]) == 2
    assert command(capsys, "inspect", file, "--stack", "a", "b", "--into", "k", "v")["rows"] == 240


@pytest.mark.parametrize(
    ("file", "flags", "rows", "aside"),
    [
        (
            "bfi",
            ["--derive", "N = mean(N1, N2, N3, N4, N5)", "--response", "N", "--fill-median"],
            2694,
            "N3",
        ),
        (
            "Fatalities",
            ["--derive", "rate = 10000 * fatal / pop", "--response", "rate"],
            336,
            "pop",
        ),
        (
            "pbc",
            [
                "--where",
                "not blank(trt)",
                "--derive",
                "died = status == 2",
                "--response",
                "time",
                "--family",
                "cox",
                "--status",
                "died",
                "--fill-median",
            ],
            312,
            "status",
        ),
    ],
)
def test_published_analyses_start_from_their_raw_files(
    capsys, reference_data, file, flags, rows, aside
):
    found = command(capsys, "select", reference_data / "designs" / f"{file}.csv", *flags)
    assert found["rows_used"] == rows
    assert aside in [entry["column"] for entry in found["set_aside"]]
