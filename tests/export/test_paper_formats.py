"""The structure of the files for a paper, and users' text in them."""

import io
import re
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import docx
import openpyxl
import pytest

import workbench as wb
from tests.support.documents import Page, word_tables, word_text
from tests.support.tables import linear, noise
from workbench.export.bundle import Downloads
from workbench.export.html import report_html
from workbench.export.images import to_png
from workbench.export.latex import escaped, tables_tex
from workbench.export.table_layout import SIDEWAYS, UPRIGHT, layout
from workbench.storage.source import Source

NAMES = ["=1+1", r"\input{x}", "50% & $x_1$", "<b>", "<r>&</r>", "年龄", "Αλκοόλη", "Возраст"]
CONTROLLED = "bell\x07\x1b\x00here\uffff"
# A letter of the Tangut script, for which computers have no font unless one is sought out.
UNDRAWABLE = "\U00017000"


def downloads_of(study):
    return Downloads(study.compare(), Source("t.csv", b""))


@pytest.fixture(scope="module")
def downloads():
    frame = noise(90, [*NAMES, "renamed", "y"]).assign(kind=["=2+2", "}{", "[x]"] * 30)
    study = wb.Study.start(frame, "y").drop("<b>", r"\write18{x} <i>")
    return downloads_of(replace(study, display_names={"renamed": CONTROLLED}))


@pytest.fixture(scope="module")
def word(downloads):
    return downloads.documents()["report.docx"]()


def test_word_shows_names_as_typed(word):
    first, second = ({row[0] for row in table} for table in word_tables(word)[:2])
    assert {*NAMES, "bell here", "=2+2", "}{"} <= first & second
    assert all(name in word_text(word) for name in NAMES)


def test_word_has_styles_whole_rows_and_figures_that_can_be_edited(word, downloads):
    document = docx.Document(io.BytesIO(word))
    headings = [p.text for p in document.paragraphs if p.style.name == "Heading 1"]
    assert headings[:2] == ["The answer", "Results"]
    for table in document.tables:
        assert table.style.name == "Paper Table"
        assert table.rows[0]._tr.xpath("w:trPr/w:tblHeader")
        assert all(row._tr.xpath("w:trPr/w:cantSplit") for row in table.rows)
    styles = {
        row.cells[0].text: row.cells[0].paragraphs[0].style for row in document.tables[1].rows
    }
    assert styles["}{"].paragraph_format.left_indent > 0
    assert not styles["kind"].paragraph_format.left_indent
    links = re.findall(r'svgBlip[^>]*r:embed="(\w+)"', document.element.xml)
    assert len(links) == len(document.inline_shapes) == 3
    main = ElementTree.fromstring(document.part.related_parts[links[0]].blob)
    assert set(NAMES) <= set(main.itertext())
    assert {entry.date_time[0] for entry in zipfile.ZipFile(io.BytesIO(word)).infolist()} == {1980}


def test_only_the_scoring_sheet_has_formulas_and_no_name_is_part_of_one(downloads):
    book = openpyxl.load_workbook(io.BytesIO(downloads.documents()["results.xlsx"]()))
    cells = [cell for sheet in book for row in sheet for cell in row]
    formulas = [cell for cell in cells if cell.data_type not in ("s", "n")]
    assert {cell.parent.title for cell in formulas} == {"Score a row"}
    texts = {*NAMES, "=2+2", "}{", "[x]"}
    assert not [cell.value for cell in formulas if any(text in cell.value for text in texts)]
    assert texts <= {cell.value for cell in cells if cell.data_type == "s"}


def test_no_name_is_a_latex_command(downloads):
    assert escaped(r"\input{x}") == r"\textbackslash{}input\{x\}"
    assert escaped("50% & $x_1$") == r"50\% \& \$x\_\allowbreak{}1\$"
    assert escaped("[a]^^5c--~#\n\x00") == (
        r"{[}a{]}\textasciicircum{}\textasciicircum{}5c-\kern0pt{}-\textasciitilde{}\#  "
    )
    text = downloads.documents()["tables.tex"]().decode()
    assert r"\input" not in text
    assert all(letter.isprintable() for letter in text.replace("\n", ""))
    bare = re.sub(r"\\[\\{}]", "", text)
    assert bare.count("{") == bare.count("}")
    assert r"{\cjkfont 年}" in text
    assert r"\setmainfont" in text
    assert "fontspec" not in tables_tex(downloads_of(wb.Study.start(linear(), "y")).report.tables)


def test_the_report_gives_the_answer_first_and_the_log_last(downloads):
    page = Page(report_html(downloads.report.document(), [], ""))
    order = ["answer", "results", "checks", "methods", "references", "log"]
    assert [key for key in page.ids if key in order] == order
    assert not page.tags & {"b", "i", "r"}
    assert all(name in page.text for name in [*NAMES, r"\write18{x} <i>"])


def test_a_table_never_passes_the_page():
    frame = linear().rename(columns={"a": "a very long name " * 12})
    study = wb.Study.start(frame.assign(b=frame["b"] * 1e4), "y", holdout=0.3).drop("c").confirm()
    first, second = map(layout, downloads_of(study).report.tables[:2])
    assert (first.is_sideways, second.is_sideways) == (False, True)
    assert (sum(first.widths), sum(second.widths)) == pytest.approx((UPRIGHT, SIDEWAYS))
    assert second.size >= 8


def test_a_png_is_refused_rather_than_drawn_with_boxes():
    frame = noise(60, [f"a{UNDRAWABLE}", "b", "y"], seed=1)
    downloads = downloads_of(wb.Study.start(frame, "y").recommend())
    files = downloads.everything()
    assert UNDRAWABLE in files["figures/relevance.svg"].decode()
    assert "figures/relevance.png" not in files
    assert f"no font for {UNDRAWABLE}." in files["figures/missing-png.txt"].decode()
    assert "had no font" in word_text(files["report.docx"])
    with pytest.raises(wb.WorkbenchError, match="Use the SVG"):
        to_png(downloads.drawings[0].svg)
    assert to_png(downloads.drawings[0].svg.replace(UNDRAWABLE, "Жλ")).startswith(b"\x89PNG")


def test_a_notebook_shows_a_table_and_the_main_figure():
    study = wb.Study.start(linear().rename(columns={"a": "<b>"}), "y").drop("twin")
    for value in (study, study.compare()):
        page = Page(value._repr_html_())
        assert page.tables[0][2][0] == "<b>"
        assert [link[:18] for link in page.links] == ["data:image/svg+xml"]
    for name in study.kept:
        study = study.drop(name)
    assert "No features are left" in study._repr_html_()
