import csv
import io
import zipfile
from xml.etree import ElementTree

import openpyxl
import pandas as pd
import pytest
from PIL import Image

import workbench as wb
from tests.support.documents import Page
from tests.support.tables import AWKWARD, MARKUP, awkward, linear
from workbench.export.bundle import Downloads
from workbench.export.images import to_png
from workbench.storage.opening import open_saved
from workbench.storage.source import Source
from workbench.storage.study_file import reopen


@pytest.fixture(scope="module")
def downloads():
    source = Source("<b>.csv", awkward().to_csv(index=False).encode())
    study = wb.Study.start(source.read({}), "=y <u>").drop("const", MARKUP).drop("y.1", "=SUM(A1)")
    return Downloads(study.compare(), source)


@pytest.fixture(scope="module")
def archive(downloads):
    return downloads.zipped(with_data=True)


@pytest.fixture(scope="module")
def files(archive):
    with zipfile.ZipFile(io.BytesIO(archive)) as opened:
        return {name: opened.read(name) for name in opened.namelist()}


def test_the_subset_holds_the_original_values():
    frame = linear().assign(count=lambda f: (f["a"] * 9).round().where(f.index > 0))
    study = wb.Study.start(frame, "y", ignore=["c"]).drop("twin")
    text = Downloads(study.compare(), Source("t.csv", b"")).documents()["subset.csv"]()
    expected = (
        frame[["a", "b", "site", "count", "y"]][1:].astype({"count": int}).reset_index(drop=True)
    )
    pd.testing.assert_frame_equal(pd.read_csv(io.BytesIO(text)), expected, check_exact=True)


@pytest.mark.parametrize("name", ["subset.csv", "coefficients.csv"])
def test_no_csv_cell_is_a_formula(files, name):
    cells = [
        cell for row in csv.reader(io.StringIO(files[name].decode("utf-8-sig"))) for cell in row
    ]
    assert "'=1+1" in cells
    assert not [cell for cell in cells if cell.startswith(("=", "@", "+"))]


def test_the_workbook_holds_names_as_typed_and_no_formula(files):
    cells = [
        c for row in openpyxl.load_workbook(io.BytesIO(files["subset.xlsx"])).active for c in row
    ]
    assert {"=1+1", "=2+2", "'quoted", "=y <u>"} <= {cell.value for cell in cells}
    assert {cell.data_type for cell in cells} == {"s", "n"}


def test_the_report_is_offline_and_shows_names_and_reasons_as_text(files):
    page = Page(files["report.html"].decode())
    assert not page.tags & {"b", "i", "u", "script", "link"}
    assert len(page.links) == sum(name.endswith(".svg") for name in files)
    assert all(link.startswith("data:image/svg+xml") for link in page.links)
    for text in (*AWKWARD, MARKUP, "=SUM(A1)"):
        assert text in page.text
        assert text in files["summary.txt"].decode()
    assert "We dropped const and y.1 by our own judgement" in page.text


@pytest.mark.parametrize(
    "name", ["relevance", "pairs", "grid", "radviz", "coefficients", "stability"]
)
def test_figures_show_names_as_typed(files, name):
    texts = set(ElementTree.fromstring(files[f"figures/{name}.svg"]).itertext())
    assert {"C [units]", "it's", "a:Q", "**b**", "$a$", "=1+1", "<b>"} <= texts
    assert len(Image.open(io.BytesIO(files[f"figures/{name}.png"])).getcolors(10**6)) > 50


def test_a_control_character_in_a_name_does_not_break_a_figure():
    study = wb.Study.start(linear()[["a", "y"]].rename(columns={"a": "a\x01\\u0001\\"}), "y")
    assert to_png(Downloads(study.compare(), Source("t.csv", b"")).drawings[0].svg).startswith(
        b"\x89PNG"
    )


def test_the_zip_reopens_by_itself_only_when_asked_to_hold_the_data(downloads, archive):
    assert reopen(*open_saved(archive)).compare().to_dict() == downloads.comparison.to_dict()
    assert open_saved(downloads.zipped())[1] is None
    with pytest.raises(wb.WorkbenchError, match="damaged"):
        open_saved(archive[: len(archive) // 2])
