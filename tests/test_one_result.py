"""The app, the terminal and every download have the JSON's estimates, intervals and measures."""

import io
import json
import re
import runpy
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

import workbench as wb
from tests.support.documents import (
    Page,
    assert_rounded,
    latex_tables,
    numbers_in,
    sheets,
    word_tables,
    word_text,
)
from tests.support.pages import page_of
from tests.support.tables import FAMILIES, designed
from workbench.cli import main
from workbench.export.bundle import Downloads
from workbench.export.html import report_html
from workbench.export.word import report_docx
from workbench.figures.coefficients import coefficient_figure
from workbench.results.tables.records import log_table
from workbench.storage.source import Source

DESIGNS = {
    **{family: (family, {}) for family in FAMILIES},
    "groups": ("poisson", {"cluster": "group"}),
    "weights": ("logistic", {"weights": "weight"}),
    "imputed": ("linear", {"impute": 5}),
    "confirmed": ("linear", {"holdout": 0.4}),
}
MODELS = {"All features": "before", "Selected model": "after", "Confirmation rows": "confirmed"}
MEASURES = {
    **{"R²": "r2", "Adjusted R²": "adj_r2", "AUC": "auc", "PR-AUC": "pr_auc", "Rows": "rows"},
    **{"Deviance explained": "deviance_explained", "Dispersion": "dispersion"},
    **{"Concordance": "concordance", "AIC": "aic", "BIC": "bic"},
}


def plain(text):
    """Without what only sets the text: line breaks, quotes, escapes and the kind of minus sign."""
    return " ".join(re.sub(r"['\\\u2060]", "", text).replace("−", "-").split())


def table_2_agrees(table, result, scale, measures):
    (groups, _, *lines) = table
    printed = {line[0]: line for line in lines}
    models = {title: result[key] for title, key in MODELS.items() if result[key]}
    assert set(groups) == {"", "Each feature alone", *models}
    assert printed["twin"][groups.index("Selected model")] == ""
    assert set(printed) & set(MEASURES) == measures
    for title, model in models.items():
        place = groups.index(title)
        assert printed["east"][place] == "Reference"
        for label in measures:
            assert_rounded(printed[label][place], [model[MEASURES[label]]])
        for term in model["terms"]:
            estimate, p, *_ = printed[term["term"].removeprefix("site[").strip("]")][place:]
            assert_rounded(estimate, scale([term["estimate"], *term["reported_ci"]]))
            assert p == ("<0.001" if term["reported_p"] < 0.001 else f"{term['reported_p']:.3f}")


def sentence_agrees(sentence, effect, family):
    """Read as a person reads it, "lower by 7 (16 lower to 2 higher)" is -7 (-16 to 2)."""
    word, size, span = re.search(
        r"is (lower by|higher by|) ?([\d.]+)[a-z ]*\(([^;)]*)", sentence
    ).groups()
    sign, ends = -1 if word == "lower by" else 1, numbers_in(span)
    ends = (
        [f"-{ends[0]}", ends[1]]
        if "lower to" in span
        else [f"{'-' * (sign < 0)}{end}" for end in ends[::sign]]
    )
    expected = np.array([effect["effect"], *effect["reported_ci"]])
    expected *= 100 if family == "logistic" else 1
    assert_rounded(f"{'-' * (sign < 0)}{size} {' '.join(ends)}", expected)


@pytest.mark.parametrize(
    ("name", "report"),
    [*((name, "adjusted") for name in DESIGNS), ("linear", "corrected"), ("groups", "corrected")],
)
def test_every_output_has_the_numbers_of_the_json(name, report, tmp_path, capsys):
    family, design = DESIGNS[name]
    frame, options = designed(family, **design)
    source = Source("t.csv", frame.to_csv(index=False).encode())
    # `c` is noise, so its interval lies on both sides of no association.
    study = wb.Study.start(source.read({}), "y", **options)
    study = study.pin("c").pin("a").advise() if report == "corrected" else study.drop("twin")
    study = study.confirm() if "holdout" in design else study
    downloads, scale = (
        Downloads(study.compare(), source),
        np.array if family == "linear" else np.exp,
    )
    document, makers = downloads.report.document(), downloads.documents()
    for file in ("study.json", "subset.csv", "reproduce.py"):
        (tmp_path / file).write_bytes(makers[file]())
    (tmp_path / "t.csv").write_bytes(source.data)

    def terminal(*flags):
        assert main(["replay", str(tmp_path / "study.json"), str(tmp_path / "t.csv"), *flags]) == 0
        return capsys.readouterr().out

    result = json.loads(terminal("--json"))
    terms = result["after"]["terms"]
    expected = np.array([[term["estimate"], *term["ci"]] for term in terms])
    reported = np.array([[term["estimate"], *term["reported_ci"]] for term in terms])
    assert result["report"] == ("confirmed" if "holdout" in design else report)
    assert (reported[:, 1] < expected[:, 1]).all()
    measures = {label for label, key in MEASURES.items() if result["after"].get(key) is not None}
    measures -= {"AIC", "BIC"} if name in ("weights", "imputed") else set()

    word, page = report_docx(document, []), Page(report_html(document, [], ""))
    *tables, log = word_tables(word)
    table_2_agrees(tables[1], result, scale, measures)
    assert page.tables == [*tables, log]
    assert latex_tables(makers["tables.tex"]()) == tables
    texts = [plain(text) for text in (terminal(), makers["summary.txt"]().decode())]
    for text in texts:
        assert all(plain(" ".join(line)) in text for table in tables for line in table[2:])
        assert ("AIC" in text) == ("AIC" in measures)

    book = sheets(makers["results.xlsx"]())
    selected = book["Table 2"].query("model == 'Selected model' and feature != 'Intercept'")
    np.testing.assert_allclose(
        selected[["estimate", "low", "high"]].dropna(), scale(expected), 1e-12
    )
    fit = book["Fit"].set_index("model").loc["Selection"]
    shared = {label: fit[key] for label, key in MEASURES.items() if key in fit}
    assert shared == pytest.approx({label: result["after"][MEASURES[label]] for label in measures})
    listed = pd.read_csv(io.BytesIO(makers["coefficients.csv"]()))
    for one in (listed, book["Coefficients"]):
        own = one.query("model == 'Selection'").dropna(subset="feature")
        np.testing.assert_allclose(own[["estimate", "ci_low", "ci_high"]], expected, 1e-12)
        np.testing.assert_allclose(own[["reported_low", "reported_high"]], reported[:, 1:], 1e-12)
    refitted = runpy.run_path(tmp_path / "reproduce.py")["table"].iloc[-len(terms) :]
    np.testing.assert_allclose(refitted[["estimate", "ci_low", "ci_high"]], expected, atol=1e-5)
    ends = [f"{'reported' if report == 'corrected' else report}_{end}" for end in ("low", "high")]
    np.testing.assert_allclose(refitted[ends], reported[:, 1:], atol=1e-4)

    study = replace(study, reporting=replace(study.reporting, standardised=False))
    app = page_of("Model", source, study, model_tab="Coefficients")
    shown = next(one.value for one in app.dataframe if "Change" in one.value)
    shown = shown[shown["Feature"] != "Intercept"]
    marks = coefficient_figure(study.compare())[0].frames["marks"].query("model == 'Selection'")
    for term, values, (_, line) in zip(terms, scale(reported), shown.iterrows(), strict=True):
        assert_rounded(line.iloc[1], values)
        assert marks.set_index("term")["reading"][term["term"]] == line.iloc[1]
    fits = page_of("Model", source, study, model_tab="Fit").table[0].value["Selection"]
    assert set(fits.index) & set(MEASURES) == measures
    for label in measures:
        assert_rounded(fits[label], [result["after"][MEASURES[label]]])

    sentences = plain(app.markdown[[m.value[:2] for m in app.markdown].index("- ")].value)[2:]
    sentences = sentences.split(" - ")
    for text in (*texts, plain(word_text(word)), plain(page.text)):
        assert all(sentence in text for sentence in sentences)
    for effect in result["effects"] if family != "ordinal" else ():
        if effect["feature"] != "site":
            (said,) = (one for one in sentences if f"where {effect['feature']} is" in one)
            sentence_agrees(said, effect, family)


def test_the_log_gives_the_measure_of_the_page():
    study = wb.Study.start(designed("logistic")[0], "y", ignore=["group", "weight"])
    study = study.drop("twin").curve("a").drop("b")
    log = Downloads(study.compare(), Source("t.csv", b"")).report.log
    null = smf.logit("y ~ 1", study.table.frame).fit(disp=0).llf
    first, second = (
        1 - smf.logit(f"y ~ a + b + c + site{more}", study.table.frame).fit(disp=0).llf / null
        for more in (" + twin", "")
    )
    assert log.columns[-1].title == "Deviance explained"
    assert_rounded(log.lines[0].cells[-1], [first, second])
    app = page_of("Pairs", Source("t.csv", b""), study)
    assert log.lines[-1].cells[-1].split()[-1] == numbers_in(app.markdown[0].value)[-2]
    reread = study.reconfigure(replace(study.options, log=("weight",), ignore=("group",)))
    assert log_table(reread).lines[0].cells[-1].startswith("linear R² ")
