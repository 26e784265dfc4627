"""Workbooks, Parquet, SPSS, Stata and SAS: whole, and damaged."""

import io
import zipfile
from contextlib import suppress
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import xlwt

from workbench.errors import WorkbenchError
from workbench.tables import Kind, as_table, fingerprint, read_table

FRAME = pd.DataFrame(
    {
        "DOSE": [1.234, 2.5, None, 0.125] * 10,
        "EGGS": [3.0, 14.0, 15.0, 9.0] * 10,
        "SITE": ["north", "south", "east", "north"] * 10,
    }
)
ROWS = [["x", "y"], [1, 2.5], [3, 4.5], [4, 0.5]]


def write_xls(frame, path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("data")
    for row, cells in enumerate([frame.columns, *frame.to_numpy()]):
        for column, cell in enumerate(cells):
            sheet.write(row, column, None if pd.isna(cell) else cell)
    book.save(path)


WRITERS = {
    "xlsx": lambda frame, path: frame.to_excel(path, index=False),
    "ods": lambda frame, path: frame.to_excel(path, index=False),
    "xls": write_xls,
    "parquet": lambda frame, path: frame.to_parquet(path),
    "sav": pyreadstat.write_sav,
    "zsav": lambda frame, path: pyreadstat.write_sav(frame, path, compress=True),
    "por": pyreadstat.write_por,
    "dta": pyreadstat.write_dta,
    "xpt": pyreadstat.write_xport,
}


@pytest.fixture(scope="module", params=WRITERS)
def saved(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("formats") / f"table.{request.param}"
    WRITERS[request.param](FRAME, path)
    return path


def test_every_format_holds_the_same_table_whatever_its_name(saved):
    table = read_table(saved.read_bytes(), name="wrong.csv")
    pd.testing.assert_frame_equal(table.frame, as_table(FRAME).frame, check_dtype=False)
    if saved.suffix != ".por":  # Its numbers are in base 30, and so may differ in the last bit.
        assert fingerprint(table) == fingerprint(as_table(FRAME))
    assert table.notes == ()


@pytest.mark.parametrize("share", [0.02, 0.83])
def test_a_truncated_file_is_refused(saved, share):
    data = saved.read_bytes()
    if saved.suffix == ".xls":
        data = data.rstrip(b"\x00")[:3000]  # The rest is padding and an index.
    with pytest.raises(WorkbenchError):
        read_table(data[: int(len(data) * share)], name=saved.name)


def test_overwritten_bytes_give_a_table_or_a_refusal(saved):
    random, data = np.random.default_rng(0), np.frombuffer(saved.read_bytes(), np.uint8).copy()
    data[random.integers(8, len(data), 40)] = random.integers(0, 256, 40)
    with suppress(WorkbenchError):
        table = read_table(data.tobytes(), name=saved.name)
        assert list(table.kinds) == list(table.frame)


def test_a_sheet_that_would_take_gigabytes_is_refused(xlsx):
    def scatter(book):
        for column in range(15_990, 16_000):
            book["data"].cell(1_000_000, column, 1)

    data = xlsx(scatter, data=ROWS)
    with pytest.raises(WorkbenchError, match="limit"):
        read_table(data)


def test_the_sheet_with_data_is_chosen_and_another_can_be(xlsx, noted):
    data = xlsx(About=[["A study of 2020"], ["by the lab"]], Data=ROWS, More=[["z"], [7], [8]])
    table = read_table(data)
    assert (table.sheets, table.settings["sheet"]) == (("About", "Data", "More"), "Data")
    assert noted(table, "'Data' was read", "'More'")
    assert (
        list(read_table(data, sheet="more").frame) == list(read_table(data, sheet=3).frame) == ["z"]
    )
    with pytest.raises(WorkbenchError, match="Did you mean 'Data'"):
        read_table(data, sheet="Date")


def test_rows_keep_the_numbers_that_the_sheet_shows(xlsx):
    table = read_table(xlsx(data=[[], [], *[[None, *row] for row in ROWS]]))
    assert (list(table.frame), table.row_numbers.tolist()) == (["x", "y"], [4, 5, 6])


def test_stored_numbers_are_not_reread_by_the_marks_of_typed_ones(xlsx, columns):
    table = read_table(xlsx(data=[["x", "y"], [1.234, "1,5"], [2.345, 1.234], [None, "2,5"]]))
    assert columns(table) == {"x": [1.234, 2.345, None], "y": [1.5, 1.234, 2.5]}


def test_errors_formulas_merges_dates_and_truth_values(xlsx, columns, noted):
    day = datetime(2024, 1, 31, 9, 30)
    rows = [["g", "x", "d", "b"], ["a", 1, day, True], [None, "#DIV/0!", day, False]]
    rows += [["b", "=1+1", day, True], ["b", 4, day, True]]
    table = read_table(xlsx(lambda book: book["data"].merge_cells("A2:A3"), data=rows))
    assert columns(table)["g"] == ["a", "a", "b", "b"]
    assert columns(table)["x"] == [1, None, None, 4]
    assert columns(table)["d"] == [day] * 4
    assert table.kinds["b"] is Kind.YES_NO
    assert noted(table, "1 cell: '#DIV/0!'")
    assert noted(table, "1 formula without a saved result")
    assert noted(table, "merged")


def test_spss_labels_and_missing_codes(tmp_path, columns, noted):
    frame = pd.DataFrame({"size": [2, 1, 9, 3], "mood": [1, 3, 5, 4], "age": [30, 998, 999, 41]})
    pyreadstat.write_sav(
        frame.astype(float),
        path := tmp_path / "survey.sav",
        column_labels={"age": "Age in years"},
        variable_value_labels={
            "size": {1: "small", 2: "medium", 3: "large", 9: "refused"},
            "mood": {1: "low", 5: "high"},
        },
        missing_ranges={"size": [9], "age": [{"lo": 998, "hi": 999}]},
    )
    table = read_table(path)
    assert columns(table) == {
        "size": ["medium", "small", None, "large"],
        "mood": [1, 3, 5, 4],
        "age": [30, None, None, 41],
    }
    assert table.frame["size"].cat.categories.tolist() == ["small", "medium", "large"]
    assert table.descriptions == {"age": "Age in years"}
    assert noted(table, "'age' (2 cells: 998 and 999)")
    assert columns(read_table(path, kinds={"size": "number"}))["size"] == [2, 1, None, 3]


def test_stata_lettered_missing_values(tmp_path, columns, noted):
    frame = pd.DataFrame({"x": [1.5, "a", 2.5]})
    pyreadstat.write_dta(frame, path := tmp_path / "s.dta", missing_user_values={"x": ["a"]})
    table = read_table(path)
    assert columns(table) == {"x": [1.5, None, 2.5]}
    assert noted(table, "1 cell: .a")


def test_parquet_keeps_ordered_levels_and_its_index(columns):
    size = pd.Categorical(["small", "large", "small"], ["small", "large"], ordered=True)
    pd.DataFrame({"size": size}, index=pd.Index([7, 9, 8], name="id")).to_parquet(
        file := io.BytesIO()
    )
    table = read_table(file)
    assert table.frame["size"].cat.categories.tolist() == ["small", "large"]
    assert (columns(table)["id"], table.kinds["id"]) == ([7, 9, 8], Kind.IDENTIFIER)


# Synthetic files from the ReadStat library's writer, since pyreadstat writes neither format.
SAS_DATA, SAS_CATALOGUE = (
    (Path(__file__).parent / "sas" / name).read_bytes()
    for name in ("trial.sas7bdat", "formats.sas7bcat")
)


def with_catalogue(data, catalogue=SAS_CATALOGUE):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("formats.sas7bcat", catalogue)
        archive.writestr("trial", data)
    return file


def test_sas_labels_dates_and_missing_codes(columns, noted):
    table = read_table(SAS_DATA)
    assert columns(table) == {
        "arm": [2, 1, 3, 1],
        "weight": [70.5, None, None, 82.25],
        "site": ["N", "S", "S", "N"],
        "seen": [datetime(2024, 1, day) for day in (1, 2, 3, 4)],
    }
    assert table.descriptions == {"weight": "Weight in kg"}
    assert noted(table, "own codes", "1 cell: .R")


def test_sas_value_labels_come_from_a_catalogue_in_the_same_zip(tmp_path):
    arms = pd.DataFrame({"arm": [2.0, 1, 3, 1]})
    pyreadstat.write_xport(arms, path := tmp_path / "t.xpt", variable_format={"arm": "arm8."})
    for data in (SAS_DATA, path.read_bytes()):
        arm = read_table(with_catalogue(data)).frame["arm"]
        assert arm.tolist() == ["low", "placebo", "high", "placebo"]
        assert arm.cat.categories[0] == "placebo"
    with pytest.raises(WorkbenchError, match="one zip with its data"):
        read_table(SAS_CATALOGUE)


@pytest.mark.parametrize("share", [0.02, 0.83])
def test_a_truncated_sas_file_or_catalogue_is_refused(share):
    data, catalogue = (whole[: int(len(whole) * share)] for whole in (SAS_DATA, SAS_CATALOGUE))
    for source in (data, with_catalogue(SAS_DATA, catalogue)):
        with pytest.raises(WorkbenchError, match="could not be read"):
            read_table(source)
