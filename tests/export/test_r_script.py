import io
import os
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest

import workbench as wb
from tests.against_r.design_cases import CASES
from tests.support.tables import awkward, designed, usual
from workbench.export.bundle import Downloads
from workbench.export.r_text import literal, plain_names
from workbench.storage.source import Source

FAMILIES = "linear", "logistic", "poisson", "negative_binomial", "ordinal", "cox"
SHOW = "source('reproduce.R'); write.csv({}, 'found.csv')"
needs_r = pytest.mark.skipif(not shutil.which("Rscript"), reason="R is not installed")


def run(study, folder, table="selection", **environment):
    """R's table, and what the script said beside it."""
    files = Downloads(study.compare(), Source("t.csv", b"")).documents()
    for name in "subset.csv", "reproduce.R":
        (folder / name).write_bytes(files[name]())
    done = subprocess.run(
        ["Rscript", "-e", SHOW.format(table)],
        cwd=folder,
        env=os.environ | environment,
        capture_output=True,
        text=True,
        errors="replace",
        check=False,
    )
    assert done.returncode == 0, done.stderr
    found = (folder / "found.csv").read_bytes().decode(errors="replace")
    return pd.read_csv(io.StringIO(found)), done.stderr


def assert_agrees(study, folder, model="after", **environment):
    """Returns whether the errors are ours too. Where they are not, the script must say so."""
    found, said = run(study, folder, "selection" if model == "after" else model, **environment)
    terms = pd.DataFrame(study.compare().to_dict()[model]["terms"])
    found = found.tail(len(terms))
    # lmerTest and multinom take numerical derivatives, or stop by the likelihood.
    close = 1e-3 if study.options.random or study.outcome.predictor_count > 1 else 1e-5
    assert found["estimate"].tolist() == pytest.approx(terms["estimate"].tolist(), rel=close)
    if "these differ" in said:
        assert found["se"].tolist() == pytest.approx(terms["se"].tolist(), rel=0.4)
        return False
    assert found["se"].tolist() == pytest.approx(terms["se"].tolist(), rel=close)
    if "Wald" not in said:
        ends = np.array(terms["ci"].tolist())
        assert np.abs(found[["low", "high"]].to_numpy() - ends).max() < close * np.abs(ends).max()
    if "reported_low" in found:
        ends = np.array(terms["reported_ci"].tolist())
        assert found[["reported_low", "reported_high"]].to_numpy() == pytest.approx(ends, rel=1e-4)
    return True


@needs_r
@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize(
    "design", [{}, {"cluster": "group"}, {"weights": "weight"}, {"impute": 5}], ids=str
)
def test_each_family_with_its_shapes(family, design, tmp_path):
    frame, options = designed(family, **design)
    study = wb.Study.start(frame, "y", **options).curve("a").interact("b", "site")
    has_no_routine = "cluster" in design and family in ("ordinal", "cox")
    assert assert_agrees(study, tmp_path) != has_no_routine


@needs_r
@pytest.mark.parametrize("name", [name for name, case in CASES.items() if not case.file])
def test_each_design(name, tmp_path):
    study = CASES[name].study(CASES[name].table())
    assert assert_agrees(study, tmp_path) != (name == "within, counts")


@needs_r
@pytest.mark.parametrize("response", ["yes", "kind"])
def test_firth_s_penalty(response, tmp_path):
    family = "multinomial" if response == "kind" else "logistic"
    frame = CASES["trials"].table()[["x", "arm", response]]
    assert assert_agrees(wb.Study.start(frame, response, family=family, firth=True), tmp_path)


@needs_r
def test_the_advice_with_its_logarithms_and_its_corrected_intervals(tmp_path):
    frame = usual("linear")[0]
    study = wb.Study.start(frame.assign(y=np.exp(frame["y"]), a=np.exp(frame["a"])), "y").advise()
    assert assert_agrees(study, tmp_path)
    assert "log(y) ~ log(a)" in (tmp_path / "reproduce.R").read_text()
    assert "reported_low" in (tmp_path / "found.csv").read_text()


@needs_r
def test_the_confirmation_rows(tmp_path):
    study = wb.Study.start(usual("linear")[0], "y", holdout=0.3).drop("c").confirm()
    assert assert_agrees(study, tmp_path)
    assert assert_agrees(study, tmp_path, "confirmed")


@needs_r
@pytest.mark.parametrize("locale", ["C", "C.UTF-8"])
def test_users_text_stays_text(locale, tmp_path):
    frame, code = awkward(), '"); file.create("ran") #\n`\\'
    frame[code] = np.resize(["größe", code, "NA ", "😀"], len(frame))
    frame["if"] = np.sin(frame.index)
    study = wb.Study.start(frame, "=y <u>").interact(code, "if")
    assert assert_agrees(study, tmp_path, LC_ALL=locale)
    assert not (tmp_path / "ran").exists()


def test_names_are_plain_and_distinct():
    found = plain_names(["a b", "a-b", "größe", "2x", "if", "体重", "身長"])
    assert list(found.values()) == ["a_b", "a_b_", "groe", "x_2x", "x_if", "x_", "x__"]
    assert literal(['a"\n', 1, 0.5, None]) == r'c("a\"\U{a}", 1, 0.5, NA)'
