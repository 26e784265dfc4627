import ast
import runpy
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

import workbench as wb
from tests.support.tables import FAMILIES, MARKUP, awkward, bent, linear, noise, usual
from workbench.export.bundle import Downloads
from workbench.storage.source import Source


def gappy():
    frame = linear(200).assign(b=lambda f: np.exp(f["b"]), y=lambda f: np.exp(f["y"] / 3))
    frame.loc[::9, "site"] = frame.loc[::13, "b"] = frame.loc[:3, "y"] = None
    return frame


def outcome(frame):
    return frame.assign(y=np.where(frame["y"] > 0.5, "=sick", "-well"))


def separated():
    frame = outcome(linear(300))
    frame.loc[frame.index[frame["y"] == "=sick"][:4], "site"] = "zenith"
    return frame


def of_design(family, **options):
    frame, own = usual(family)
    frame = frame.assign(g=np.arange(300) % 23, w=1 + np.arange(300) % 4)
    frame.loc[41::6, "b"] = np.nan
    study = wb.Study.start(frame, "y", **own).drop("twin").drop("c")
    study = study.reconfigure(replace(study.options, **options))
    return (study.confirm() if "holdout" in options else study).compare()


# statsmodels finds θ, and an ordinal model's errors, by finite differences.
TOLERANCES = {"negative_binomial": 1e-5, "ordinal": 1e-4}
CASES = {
    "plain": lambda: wb.Study.start(linear(), "y").apply_suggestions().compare(),
    "incomplete rows": lambda: wb.Study.start(gappy(), "y").drop("b").compare(level=0.9, hc3=True),
    "everything": lambda: (
        wb.Study.start(gappy(), "y", log=["b", "y"], fill_median=True, holdout=0.4)
        .drop("c")
        .confirm()
        .compare()
    ),
    "dependent": lambda: wb.Study.start(
        linear().assign(total=lambda f: f["a"] + f["b"]), "y"
    ).compare(),
    "logistic": lambda: wb.Study.start(outcome(linear(300)), "y", holdout=0.4).confirm().compare(),
    "the other event": lambda: wb.Study.start(
        linear(300).assign(y=lambda f: f["y"] > 0), "y", event="0"
    ).compare(),
    "a level seen once": lambda: wb.Study.start(
        linear().assign(site=lambda f: f["site"].where(f.index > 0, "zenith")), "y"
    ).compare(hc3=True),
    "separated": lambda: wb.Study.start(separated(), "y").compare(),
    "shapes": lambda: (
        wb.Study.start(gappy(), "y", log=["b", "y"], fill_median=True, holdout=0.4)
        .curve("b")
        .interact("a", "site")
        .interact("a", "b")
        .confirm()
        .compare()
    ),
    "logistic shapes": lambda: (
        wb.Study.start(outcome(bent()), "y").recommend(shapes=True).compare()
    ),
    "nothing found": lambda: wb.Study.start(noise(40, "abcy"), "y").recommend().compare(),
    **{family: partial(of_design, family) for family in FAMILIES[2:]},
    "exposure and groups": partial(of_design, "poisson", exposure="w", cluster="g"),
    "weights and groups": partial(of_design, "linear", weights="w", cluster="g"),
    "logistic weights": partial(of_design, "logistic", weights="w"),
    "imputed": partial(of_design, "linear", impute=3, holdout=0.4),
    "merged": partial(
        of_design, "linear", merged={"site": ("east", "west")}, reference={"site": "other"}
    ),
    "awkward": lambda: wb.Study.start(
        awkward().rename(columns={"$a$": MARKUP}), "=y <u>"
    ).compare(),
}


@pytest.mark.parametrize("case", CASES)
def test_the_script_gives_the_same_numbers(case, tmp_path):
    comparison, tolerance = CASES[case](), TOLERANCES.get(case, 1e-7)
    files = Downloads(comparison, Source("t.csv", b"")).documents()
    for name in ("subset.csv", "reproduce.py"):
        (tmp_path / name).write_bytes(files[name]())
    found = runpy.run_path(str(tmp_path / "reproduce.py"))
    for name, model in (("table", comparison.after), ("confirmed", comparison.confirmed)):
        for term in (*model.intercepts, *model.terms) if model else ():
            if term.redundant:
                assert term.term not in found[name].index
                continue
            row = found[name].loc[term.term]
            expected = [term.estimate, term.se, term.p, *term.ci, *term.adjusted_ci]
            columns = ["estimate", "se", "p", "ci_low", "ci_high", "adjusted_low", "adjusted_high"]
            assert list(row.reindex(columns)) == pytest.approx(expected, rel=tolerance, nan_ok=True)
    new = comparison.study.table.frame[10:40].copy()
    new[new.columns[0]] *= 3  # some lie outside the range seen
    ours = comparison.study.predict(new)[["prediction", "low", "high"]].dropna()
    assert len(ours) > 20
    new = new.astype(dict.fromkeys(new.select_dtypes("category"), object)).loc[ours.index]
    np.testing.assert_allclose(found["predict"](new), ours, rtol=tolerance)


def test_the_script_imports_only_pandas_statsmodels_and_what_they_need():
    script = Downloads(CASES["awkward"](), Source("t.csv", b"")).documents()["reproduce.py"]()
    nodes = list(ast.walk(ast.parse(script)))
    modules = {node.names[0].name for node in nodes if isinstance(node, ast.Import)}
    modules |= {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    assert modules == {"pathlib", "numpy", "pandas", "scipy", "statsmodels.api"}
