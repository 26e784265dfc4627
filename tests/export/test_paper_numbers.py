"""Every format prints the numbers of the JSON, and those agree with other programs."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

import workbench as wb
from tests.support.documents import Page, latex_tables, sheets, word_tables
from tests.support.tables import bent, linear, noise
from workbench.export.bundle import Downloads
from workbench.export.report import report_html
from workbench.export.word import report_docx
from workbench.results.digits import Digits
from workbench.results.flow import flow_stages
from workbench.results.outline import Results
from workbench.results.paper import Paper, said_once
from workbench.storage.source import Source

FRAME = linear(300)
CHANCY = FRAME["y"] + 2 * noise(300, "e", seed=9)["e"]
YES_NO = FRAME.assign(y=np.where(CHANCY > 0.5, "yes", "no"))
STUDIES = {
    "linear": lambda: wb.Study.start(FRAME, "y"),
    "logistic": lambda: wb.Study.start(YES_NO, "y"),
    "confirmed": lambda: wb.Study.start(FRAME, "y", holdout=0.4),
}
MODELS = {"All features": "before", "Selected model": "after", "Confirmation rows": "confirmed"}


def paper_of(study):
    return Paper(Results(study.compare()))


def numbers_in(text):
    return re.findall(r"-?\d[\d,]*(?:\.\d+)?", text.replace("−", "-"))


def assert_rounded(text, values):
    """Each printed number is the value, rounded in its last digit."""
    for printed, value in zip(numbers_in(text), values, strict=True):
        decimals = len(printed.partition(".")[2])
        assert float(printed.replace(",", "")) == pytest.approx(round(value, decimals), abs=1e-12)


@pytest.fixture(scope="module", params=STUDIES)
def downloads(request):
    study = STUDIES[request.param]().drop("twin").drop("c")
    study = study.confirm() if study.options.holdout else study
    return Downloads(study.compare(), Source("t.csv", b""))


def test_each_format_has_the_numbers_of_the_json(downloads):
    files, document = downloads.documents(), downloads.comparison.to_dict()
    word = word_tables(report_docx(downloads.paper, []))[:3]
    assert Page(report_html(downloads.paper, [])).tables[:3] == word
    assert latex_tables(files["tables.tex"]()) == word

    scale = np.array if document["family"] == "linear" else np.exp
    (groups, titles, *lines), sheet = word[1], sheets(files["results.xlsx"]())["Table 2"]
    printed = {line[0]: line for line in lines}
    models = {title: document[key] for title, key in MODELS.items() if document[key]}
    assert set(groups) == {"", "Each feature alone", *models}
    for title, model in models.items():
        place, own = groups.index(title), sheet[sheet["model"] == title].dropna(subset="estimate")
        stored = own.set_index(own["level"].fillna(own["feature"]))
        assert printed["east"][place] == "Reference"
        assert printed["Rows"][place] == str(model["rows"])
        for term in model["terms"]:
            label = term["term"].removeprefix("site[").removesuffix("]")
            values, (estimate, p) = (
                scale([term["estimate"], *term["ci"]]),
                printed[label][place:][:2],
            )
            assert_rounded(estimate, values)
            assert p == ("<0.001" if term["p"] < 0.001 else f"{term['p']:.3f}")
            exact = stored.loc[label, ["estimate", "low", "high", "p"]].tolist()
            assert exact == pytest.approx([*values, term["p"]], rel=1e-12)
            if term["adjusted_ci"]:
                assert titles[place + 2] == "Adjusted 95% CI"
                assert_rounded(printed[label][place + 2], scale(term["adjusted_ci"]))
    assert printed["twin"][groups.index("Selected model")] == ""


def test_the_results_paragraph_gives_the_interval_to_report(downloads):
    document = downloads.comparison.to_dict()
    scale = np.array if document["family"] == "linear" else np.exp
    model = document["confirmed"] or document["after"]
    (term,) = (term for term in model["terms"] if term["term"] == "b")
    (said,) = re.findall(r"\S+ \([^()]*\) per unit of b", downloads.paper.results_paragraph)
    interval = term["adjusted_ci"] or term["ci"]
    assert_rounded(said.replace("95%", ""), scale([term["estimate"], *interval]))
    assert "'" not in downloads.paper.results_paragraph + downloads.paper.title


@pytest.mark.parametrize("kind", ["linear", "logistic"])
def test_each_feature_alone_agrees_with_statsmodels(kind):
    numbers = paper_of(STUDIES[kind]().drop("c")).models.numbers
    alone = numbers[numbers["model"] == "Each feature alone"].set_index("feature")
    events = YES_NO.assign(y=(YES_NO["y"] == "yes").astype(int))
    for name in ("c", "site"):
        if kind == "linear":
            fit, scale = smf.ols(f"y ~ {name}", FRAME).fit(), np.array
        else:
            fit, scale = smf.logit(f"y ~ {name}", events).fit(disp=0), np.exp
        expected = scale(np.column_stack([fit.params, fit.conf_int()])[1:])
        found = alone.loc[[name], ["estimate", "low", "high"]].dropna()
        np.testing.assert_allclose(found, expected, rtol=1e-6)
    joint = fit.wald_test(np.eye(3)[1:], scalar=True).pvalue
    assert alone.loc["site", "p"].iloc[0] == pytest.approx(joint, rel=1e-5)


def test_table_1_describes_the_rows_used_by_outcome_with_their_blanks():
    frame = YES_NO.copy()
    frame.loc[:9, "a"], frame.loc[8:13, "site"], frame.loc[20:22, "y"] = np.nan, None, None
    frame["dose"] = np.exp(frame["c"])
    table = paper_of(wb.Study.start(frame, "y", log=["dose"], fill_median=True)).description
    used, lines = frame.dropna(subset="y"), [line.cells for line in table.lines]
    groups = [used, used[used["y"] == "no"], used[used["y"] == "yes"]]
    names = [line[0] for line in lines]
    for place, (title, rows) in enumerate(zip(("All", "no", "yes"), groups, strict=True), 1):
        assert table.columns[place].title == f"{title} (n = {len(rows)})"
        for name in ("a", "dose"):
            assert_rounded(lines[names.index(name)][place], rows[name].quantile([0.5, 0.25, 0.75]))
        west = (rows["site"] == "west").sum()
        assert_rounded(lines[names.index("west")][place], [west, 100 * west / rows["site"].count()])
        blanks = [line[place] for line in lines if line[0] == "Missing"]
        assert blanks == [str(rows[name].isna().sum()) for name in ("a", "site")]
    assert "3 other rows were left out. Values were missing in y (3)." in table.notes
    first = table.numbers.iloc[0]
    assert (first["mean"], first["sd"]) == pytest.approx((used["a"].mean(), used["a"].std()))


def test_no_table_reads_the_confirmation_rows_before_the_look():
    study = STUDIES["confirmed"]().drop("c")
    changed = FRAME.copy()
    changed.loc[study.analysis.prepared.locked, ["a", "y"]] += 50
    other = wb.Study.start(changed, "y", holdout=0.4).drop("c")
    assert [t.lines for t in paper_of(study).tables] == [t.lines for t in paper_of(other).tables]


def test_the_flow_accounts_for_every_row_and_feature():
    frame = FRAME.assign(flat=1.0, b=FRAME["b"].where(FRAME.index >= 20))
    study = wb.Study.start(frame, "y", holdout=0.2).drop("c").apply_suggestions(0)
    lost = 20 - np.isin(np.arange(20), study.analysis.prepared.locked).sum()
    stages = flow_stages(study.compare())
    assert [(stage.left, stage.rows, stage.features) for stage in stages] == [
        ("", 300, 6),
        ("1 column set aside", 300, 5),
        ("60 rows held back at random for confirmation", 240, 5),
        (f"{lost} rows left out", 240 - lost, 5),
        ("1 feature dropped", 240 - lost, 4),
        ("1 feature dropped", 240 - lost, 3),
    ]
    assert stages[3].reasons == (f"Values were missing in b ({lost})",)
    assert stages[4].reasons == ("By our own judgement", "c")


def test_a_shape_gets_one_test_and_no_estimate():
    paper = paper_of(wb.Study.start(bent(), "y").curve("c").interact("a", "b"))
    lines = {line.cells[0]: line.cells for line in paper.models.lines}
    assert lines["c"][-2:] == ("Curve", "<0.001")
    assert lines["a × b"][1:] == ("", "", "", "", "", "<0.001")
    assert "per unit of a" not in paper.results_paragraph


def test_a_ratio_for_a_large_unit_says_its_step():
    paper = paper_of(wb.Study.start(YES_NO.assign(b=YES_NO["b"] * 3e4), "y"))
    (term,) = (t for t in paper.comparison.to_dict()["after"]["terms"] if t["term"] == "b")
    (line,) = (line for line in paper.models.lines if line.cells[0] == "b, per 10,000")
    assert_rounded(line.cells[3], np.exp(1e4 * np.array([term["estimate"], *term["ci"]])))
    assert "per 10,000 units of b" in paper.results_paragraph


@pytest.mark.parametrize(
    ("interval", "is_ratio", "text"),
    [
        ((-32.91, -10.27), False, "−33 to −10"),
        ((0.04, 19.2), False, "0.04 to 19"),
        ((0.0213, 351.7), True, "0.021 to 352"),
        ((1.003, 2.5), True, "1.003 to 2.50"),
        ((0.9712, 0.9984), True, "0.971 to 0.998"),
        ((1.2e-12, 3.4e-12), False, "1.2e−12 to 3.4e−12"),
    ],
)
def test_digits_suit_the_precision(interval, is_ratio, text):
    assert Digits(interval, is_ratio).span(interval) == text


def test_the_methods_use_display_names_and_cite_only_what_was_used():
    frame = FRAME.rename(columns={"c": "restricted cubic spline", "twin": "it's"})
    study = wb.Study.start(frame, "y").drop("restricted cubic spline").drop("it's")
    study = replace(study, display_names={"y": "pH", "a": "b", "site": "Field 'a'"})
    text, works = paper_of(study).methods
    assert re.match(r"We modelled pH by ordinary least squares in Feature Workbench \d+\.\d", text)
    assert "We dropped restricted cubic spline and it's by" in text
    assert "The final model holds b (a), b and Field 'a'." in text
    assert [work.split()[0] for work in works] == ["Berk", "Hotelling", "Stone"]
    assert paper_of(study).parts[0].blocks[0].items[0].startswith("pH is higher")

    robust = replace(study.curve("a"), reporting=replace(study.reporting, robust=True))
    text, works = paper_of(robust).methods
    assert "HC3 standard errors (MacKinnon and White, 1985)" in text
    assert [work.split()[0] for work in works] == ["Durrleman", "Hotelling", "MacKinnon", "Stone"]


def test_labels_and_units_of_the_file_are_used():
    table = wb.Study.start(FRAME, "y").table
    table = replace(table, labels={"a": "Weight", "y": "Yield"}, units={"a": "g", "y": "kg"})
    paper = paper_of(wb.Study.start(table, "y"))
    assert paper.title == "Features associated with Yield"
    assert paper.models.lines[0].cells[0] == "Weight (g)"
    assert re.search(r"\d kg \([^()]*\) per g of Weight", paper.results_paragraph)


def test_a_warning_is_explained_once():
    why = "With so few rows for each term, the estimates tend to be far too extreme to be trusted."
    warnings = [f"It has 3 terms. {why}", f"It has 9 terms. {why} This concerns another model."]
    assert said_once(warnings * 2) == [warnings[0], "It has 9 terms. This concerns another model."]


@pytest.mark.parametrize(
    "study",
    [
        lambda: wb.Study.start(noise(60, "abcy", seed=1), "y").recommend(),
        lambda: wb.Study.start(FRAME.assign(copy=FRAME["a"]), "y"),
        lambda: wb.Study.start(FRAME.assign(y=FRAME["a"] > 0), "y").drop("twin"),
        lambda: wb.Study.start(FRAME.assign(y=FRAME["a"] * 2), "y").drop("twin"),
        lambda: wb.Study.start(pd.DataFrame({"a": [1, 2, 4], "y": [2.0, 1.5, 7]}), "y"),
        lambda: wb.Study.start(noise(20, [*map(str, range(50)), "y"]), "y").apply_suggestions(0.3),
    ],
    ids=["nothing found", "a copy", "separated", "exact", "three rows", "wide"],
)
def test_a_model_without_some_estimates_prints_no_made_up_number(study):
    downloads = Downloads(study().compare(), Source("t.csv", b""))
    assert not re.search(r"\b(nan|inf|None)\b", Page(report_html(downloads.paper, [])).text)
    assert "Table 2" in sheets(downloads.documents()["results.xlsx"]())
