"""The aim of predicting: its model, how it is judged, and the ways in which it leaves."""

import io
import json
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest
from sklearn import metrics

import workbench as wb
from tests.support.tables import awkward, noise, usual
from workbench.cli import main
from workbench.export.bundle import Downloads
from workbench.export.summary import summary_text
from workbench.inference.black_box import black_box
from workbench.inference.performance import performance
from workbench.results.report import Report
from workbench.storage.source import Source
from workbench.storage.study_file import parse_study, reopen, study_json

FAMILIES = "linear", "logistic", "poisson", "negative_binomial", "ordinal", "cox"


def started(family):
    frame, options = usual(family)
    return frame, wb.Study.start(frame, "y", **options)


def reporting(study, **changes):
    return replace(study, reporting=replace(study.reporting, **changes))


def files(study):
    return Downloads(study.compare(), Source("t.csv", b"")).documents()


def fitted(study):
    return pd.read_csv(io.BytesIO(files(study)["fitted.csv"]()))


def weak(rows, seed):
    frame = noise(rows, "abcdefghijkly", seed)
    return frame.assign(y=frame["y"] + 0.25 * frame[list("abcdefgh")].sum(axis=1))


@pytest.mark.parametrize("family", FAMILIES)
def test_the_estimates_are_shrunken_and_have_no_intervals(family):
    frame, options = usual(family)
    source = Source("t.csv", frame.to_csv(index=False).encode())
    study = wb.Study.start(source.read({}), "y", **options).advise("predict")
    result = study.compare().to_dict()
    assert {"a", "b"} <= set(study.kept)
    assert result["report"] == "none"
    assert all(term["ci"] is None and term["p"] is None for term in result["after"]["terms"])
    assert reopen(parse_study(study_json(study)), source).compare().to_dict() == result
    assert all(make() for name, make in files(study).items() if not name.startswith("report."))


def test_shrinking_predicts_new_rows_better_and_its_intervals_cover_them():
    new, ours, plain, covered, slopes = weak(3000, 99), [], [], [], []
    for seed in range(12):
        study = wb.Study.start(weak(90, seed), "y").advise("predict")
        same = wb.Study.start(weak(90, seed)[[*study.kept, "y"]], "y")
        for (name,) in study.shapes:
            same = same.curve(name)
        found = study.predict(new)
        ours.append(metrics.r2_score(new["y"], found["mean"]))
        plain.append(metrics.r2_score(new["y"], same.predict(new)["mean"]))
        covered.append(new["y"].between(found["new_low"], found["new_high"]).mean())
        slopes.append(np.polyfit(found["mean"], new["y"], 1)[0])
    assert np.mean(ours) > np.mean(plain)
    assert 0.93 < np.mean(covered) < 0.97
    assert 0.85 < np.median(slopes) < 1.15


def test_the_errors_are_those_of_the_held_out_predictions():
    study = started("linear")[1].advise("predict")
    found, rows = performance(study), fitted(study)
    pair = rows["observed"], rows["held-out"]
    assert found.errors[0].value == pytest.approx(metrics.mean_absolute_error(*pair))
    assert found.errors[1].value == pytest.approx(metrics.root_mean_squared_error(*pair))
    assert found.slope.value == pytest.approx(np.polyfit(*pair[::-1], 1)[0])
    assert rows["fitted"].tolist() == pytest.approx(
        study.predict(usual("linear")[0])["mean"].tolist()
    )
    assert rows["held-out residual"].abs().mean() > rows["residual"].abs().mean()


def test_a_cut_off_catches_and_misses_what_its_table_says():
    study = reporting(started("logistic")[1].advise("predict"), cut_off=0.42)
    found, rows = performance(study), fitted(study)
    (own,) = (one for one in found.cut_offs if one.chance == 0.42)
    flagged = rows["held-out"] >= 0.42
    assert found.auc.value == pytest.approx(
        metrics.roc_auc_score(rows["observed"], rows["held-out"])
    )
    assert own.caught.value == pytest.approx(metrics.recall_score(rows["observed"], flagged))
    assert own.right.value == pytest.approx(metrics.precision_score(rows["observed"], flagged))
    assert own.false_alarms.value == pytest.approx(flagged[rows["observed"] == 0].mean())


def test_a_horizon_or_a_cut_off_out_of_range_is_refused_with_the_range():
    frame, study = started("cox")
    with pytest.raises(wb.WorkbenchError, match="above 0 and at most"):
        study.predict(frame, at=frame["y"].max() + 1)
    with pytest.raises(wb.WorkbenchError, match=r"0.* 1"):
        reporting(study, cut_off=1.5)
    with pytest.raises(wb.WorkbenchError, match="needs a time to an event"):
        started("linear")[1].predict(frame, at=1)


@pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")
def test_risks_agree_with_survfit(tmp_path):
    frame, options = usual("cox")
    frame = frame[["a", "b", "site", "y", "died"]].assign(y=lambda f: np.ceil(f["y"] * 4) / 4)
    frame.to_csv(tmp_path / "t.csv", index=False)
    at = float(frame["y"].median())
    code = (
        "library(survival); d <- read.csv('t.csv'); fit <- coxph(Surv(y, died) ~ a + b + site, d);"
        f"s <- summary(survfit(fit, head(d, 8)), times = {at});"
        "cat(1 - c(s$surv, s$upper, s$lower))"
    )
    said = subprocess.check_output(["Rscript", "-e", code], cwd=tmp_path, text=True)
    found = wb.Study.start(frame, "y", **options).predict(frame.head(8), at=at)
    ours = found[["risk", "risk_low", "risk_high"]].to_numpy().ravel("F")
    assert ours == pytest.approx(np.array(said.split(), dtype=float), rel=1e-5)


def test_a_black_box_gains_nothing_on_a_straight_truth_and_names_what_it_leans_on():
    frame = noise(500, "abcdy", 2)
    frame["y"] += frame["a"]
    straight = black_box(wb.Study.start(frame, "y").advise())
    assert straight.low < straight.gain < 0.01
    frame["y"] += 2 * np.sign(frame["b"]) * (frame["a"] > 0)
    study = wb.Study.start(frame, "y").drop("b")
    assert black_box(study).leans_on == ("b",)
    text = summary_text(Report(reporting(study, black_box=True).compare()).document())
    assert "it leans on 'b'" in " ".join(text.split())


def test_the_command_gives_the_performance_and_a_sample_keeps_its_penalty(capsys):
    assert main(["select", "--sample", "trial", "--advise", "predict", "--validate", "--json"]) == 0
    value, low, high = json.loads(capsys.readouterr().out)["performance"]["auc"]
    assert 0.5 < low < value < high < 1
    assert main(["select", "--sample", "wines", "--max-features", "2", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["before"]["terms"][0]["se"] > 0


def test_too_few_rows_for_the_candidates_are_said():
    def notes(rows):
        return " ".join(
            wb.Study.start(weak(rows, 1), "y").advise("predict").compare().to_dict()["notes"]
        )

    assert "are few for 12" in notes(60)
    assert "are few" not in notes(900)


def test_a_design_that_cannot_be_shrunken_is_refused_by_name():
    frame = weak(90, 0).assign(g=np.arange(90) // 6)
    with pytest.raises(
        wb.WorkbenchError, match="predicting cannot be combined with the option random"
    ):
        wb.Study.start(frame, "y", random=["g"]).advise("predict")


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_the_sheet_s_formulas_equal_predict(tmp_path):
    frame, plain = started("linear")
    logged = frame.assign(y=np.exp(frame["y"]), a=np.exp(frame["a"]))
    cases = [(usual(family)[0], started(family)[1].advise("predict")) for family in FAMILIES]
    cases += [
        (frame, plain.curve("a").interact("b", "site")),
        (logged, wb.Study.start(logged, "y").advise("predict")),
        (frame, wb.Study.start(frame, "site", family="multinomial").advise("predict")),
        (awkward(), wb.Study.start(awkward(), "=y <u>")),
    ]
    for place, (rows, study) in enumerate(cases):
        book = openpyxl.load_workbook(io.BytesIO(files(study)["results.xlsx"]()))
        for line, name in enumerate(study.kept, 4):
            cell = book["Score a row"].cell(line, 2, rows[name].tolist()[5])
            cell.data_type = "s" if isinstance(cell.value, str) else "n"
        book.save(tmp_path / f"{place}.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "done"]
    subprocess.run(
        [*command, *tmp_path.glob("*.xlsx")], cwd=tmp_path, check=True, capture_output=True
    )
    for place, (rows, study) in enumerate(cases):
        sheet = openpyxl.load_workbook(tmp_path / "done" / f"{place}.xlsx", data_only=True)[
            "Score a row"
        ]
        lines = [line[:2] for line in sheet.values]
        lines = lines[lines.index(("Result", "Value")) + 1 :]
        results = lines[: lines.index((None, None))]
        assert results
        for label, value in results:
            column, _, at = label.partition(" by ")
            expected = study.predict(rows.iloc[[5]], at=float(at) if at else None)[column].iloc[0]
            assert value == pytest.approx(expected, rel=1e-8), (place, label)
