"""The report's tables and paragraphs have the JSON's numbers, and agree with other programs."""

import re
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

import workbench as wb
from tests.support.documents import Page, assert_rounded, sheets
from tests.support.tables import FAMILIES, bent, designed, linear, noise, usual
from workbench.export.bundle import Downloads
from workbench.export.html import report_html
from workbench.messages import references
from workbench.messages.text import Explanation, Text
from workbench.results.digits import Digits
from workbench.results.flow import flow_stages
from workbench.results.report import Report, said_once
from workbench.storage.source import Source

FRAME = linear(300)
CHANCY = FRAME["y"] + 2 * noise(300, "e", seed=9)["e"]
YES_NO = FRAME.assign(y=np.where(CHANCY > 0.5, "yes", "no"))


def designed_study(family, **design):
    frame, options = designed(family, **design)
    return wb.Study.start(frame, "y", **options)


STUDIES = {
    **{family: partial(designed_study, family) for family in FAMILIES},
    "groups": partial(designed_study, "poisson", cluster="group"),
    "weights": partial(designed_study, "logistic", weights="weight"),
    "imputed": partial(designed_study, "linear", impute=5),
    "confirmed": lambda: wb.Study.start(FRAME, "y", holdout=0.4),
}


def paper_of(study):
    return Report(study.compare())


def methods_of(study):
    paragraph, works = paper_of(study).methods
    return paragraph.bare, works


def cells_in(study):
    return [line.cells for table in paper_of(study).tables for line in table.lines]


@pytest.fixture(scope="module", params=STUDIES)
def downloads(request):
    study = STUDIES[request.param]().drop("twin").drop("c")
    study = study.confirm() if study.options.holdout else study
    return Downloads(study.compare(), Source("t.csv", b""))


def test_the_results_paragraph_gives_the_interval_to_report(downloads):
    document = downloads.comparison.to_dict()
    scale = np.array if document["family"] == "linear" else np.exp
    model = document["confirmed"] or document["after"]
    (term,) = (term for term in model["terms"] if term["term"] == "b")
    (said,) = re.findall(r"\S+ \([^()]*\) per unit of b", downloads.report.results_paragraph.bare)
    interval = term["adjusted_ci"] or term["ci"]
    assert_rounded(said.replace("95%", ""), scale([term["estimate"], *interval]))
    assert (
        "'" not in downloads.report.results_paragraph.bare + downloads.report.document().title.bare
    )


@pytest.mark.parametrize("kind", ["linear", "logistic"])
def test_each_feature_alone_agrees_with_statsmodels(kind):
    numbers = (
        paper_of(wb.Study.start(FRAME if kind == "linear" else YES_NO, "y").drop("c"))
        .tables[1]
        .numbers
    )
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
    table = paper_of(wb.Study.start(frame, "y", log=["dose"], fill_median=True)).tables[0]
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
    assert "3 other rows were left out. Values were missing in y (3)." in table.foot
    first = table.numbers.iloc[0]
    assert (first["mean"], first["sd"]) == pytest.approx((used["a"].mean(), used["a"].std()))


def test_table_1_is_split_by_the_variable_of_interest_whose_interval_is_the_ordinary_one():
    paper = paper_of(wb.Study.start(FRAME, "y").focus("site").recommend())
    counts = FRAME["site"].value_counts().sort_index()
    titles = [f"{level} (n = {count})" for level, count in counts.items()]
    assert [column.title for column in paper.tables[0].columns[2:]] == titles
    terms = {term["term"]: term for term in paper.comparison.to_dict()["after"]["terms"]}
    for term, words, interval in (
        ("site[west]", "where site was west", "ci"),
        ("b", "per unit of b", "adjusted_ci"),
    ):
        (said,) = re.findall(rf"\S+ \([^()]*\) {words}", paper.results_paragraph.bare)
        assert_rounded(said, [terms[term]["estimate"], *terms[term][interval]])
    assert any(work.startswith("Belloni") for work in paper.methods[1])


def test_a_rating_keeps_its_order_and_a_censored_time_its_events():
    frame, order = usual("ordinal")[0], ["poor", "fair", "good", "best"]
    frame["y"] = np.array(order)[frame["y"] - 1]
    paper = paper_of(wb.Study.start(frame, "y", family="ordinal", order=order))
    assert [column.title.split()[0] for column in paper.tables[0].columns[2:]] == order
    effect = paper.comparison.to_dict()["effects"][0]
    for cell, level in zip(paper.tables[3].lines[0].cells[1:], order, strict=True):
        assert_rounded(cell, 100 * np.array(effect["chances"][level]))

    paper, events = paper_of(designed_study("cox")), usual("cox")[0]["died"].sum()
    assert paper.tables[0].columns[-1].title == f"1 (n = {events})"
    assert ("Events", str(events)) in [line.cells[:2] for line in paper.tables[1].lines]


def test_imputed_estimates_stand_beside_those_of_the_complete_rows():
    study = STUDIES["imputed"]().drop("twin")
    fit = smf.ols("y ~ a + b + c + site", study.table.frame).fit()
    table = paper_of(study).tables[3]
    assert table.columns[-1].group == f"Complete rows (n = {fit.nobs:.0f})"
    assert_rounded(table.lines[0].cells[-1], [fit.params["a"], *fit.conf_int().loc["a"]])


def test_intervals_that_must_not_be_reported_say_so_wherever_they_are_printed():
    paper = paper_of(wb.Study.start(usual("negative_binomial")[0], "y", family="poisson"))
    assert "Do not report these intervals" in paper.results_paragraph.bare
    assert "Do not report these intervals" in paper.tables[1].foot


def test_every_reference_is_cited_by_some_study():
    recommended = wb.Study.start(FRAME, "y").focus("b").recommend().curve("a")
    robust = replace(recommended, reporting=replace(recommended.reporting, robust=True))
    papers = [paper_of(robust), *(paper_of(start().drop("c")) for start in STUDIES.values())]
    firth = wb.Study.start(usual("logistic")[0], "y", firth=True)
    papers.append(paper_of(firth))
    cited = {work for paper in papers for work in paper.methods[1]}
    assert cited == {
        str(one) for one in vars(references).values() if isinstance(one, references.Reference)
    }


def test_no_table_reads_the_confirmation_rows_before_the_look():
    study = STUDIES["confirmed"]().drop("c")
    changed = FRAME.copy()
    changed.loc[study.analysis.prepared.locked, ["a", "y"]] += 50
    other = wb.Study.start(changed, "y", holdout=0.4).drop("c")
    assert cells_in(study) == cells_in(other)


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
    lines = {line.cells[0]: line.cells for line in paper.tables[1].lines}
    assert lines["c"][-2:] == ("Curve", "<0.001")
    assert lines["a × b"][1:] == ("", "", "", "", "", "<0.001")
    assert "per unit of a" not in paper.results_paragraph.bare


@pytest.mark.parametrize(("step", "text"), [(1e4, "10,000"), (0.01, "0.01")])
def test_a_ratio_for_a_huge_or_tiny_unit_says_its_step(step, text):
    paper = paper_of(wb.Study.start(YES_NO.assign(b=YES_NO["b"] * 3 * step), "y"))
    (term,) = (t for t in paper.comparison.to_dict()["after"]["terms"] if t["term"] == "b")
    (line,) = (line for line in paper.tables[1].lines if line.cells[0] == f"b, per {text}")
    assert_rounded(line.cells[3], np.exp(step * np.array([term["estimate"], *term["ci"]])))
    assert f"per {text} units of b" in paper.results_paragraph.bare


@pytest.mark.parametrize(
    ("interval", "is_ratio", "text"),
    [
        ((-32.91, -10.27), False, "−33 to −10"),
        ((297.2, 495.4), False, "297 to 495"),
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
    text, works = methods_of(study)
    assert re.match(r"We modelled pH by ordinary least squares in Feature Workbench \d+\.\d", text)
    assert "We dropped restricted cubic spline and it's by" in text
    assert "The final model holds b (a), b and Field 'a'." in text
    assert [work.split()[0] for work in works] == ["Berk", "Hotelling", "Stone"]
    assert paper_of(study).effects[0].bare.startswith("pH is higher")

    robust = replace(study.curve("a"), reporting=replace(study.reporting, robust=True))
    text, works = methods_of(robust)
    assert "HC3 standard errors (MacKinnon and White, 1985)" in text
    assert [work.split()[0] for work in works] == ["Durrleman", "Hotelling", "MacKinnon", "Stone"]


def test_labels_and_units_of_the_file_are_used():
    table = wb.Study.start(FRAME, "y").table
    table = replace(table, labels={"a": "Weight", "y": "Yield"}, units={"a": "g", "y": "kg"})
    paper = paper_of(wb.Study.start(table, "y"))
    assert paper.document().title.bare == "Features associated with Yield"
    assert paper.tables[1].lines[0].cells[0] == "Weight (g)"
    assert re.search(r"\d kg \([^()]*\) per g of Weight", paper.results_paragraph.bare)


def test_a_warning_is_explained_once():
    why, other = Explanation(" The estimates tend to be too extreme."), " This is another model."
    warnings = [Text("It has 3 terms.", why), Text("It has 9 terms.", why, other)]
    assert said_once(warnings * 2) == [warnings[0], Text("It has 9 terms.", other)]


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
    assert not re.search(
        r"\b(nan|inf|None)\b", Page(report_html(downloads.report.document(), [], "")).text
    )
    assert "Table 2" in sheets(downloads.documents()["results.xlsx"]())
