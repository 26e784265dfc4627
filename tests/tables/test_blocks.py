"""Boxes, titled blocks, prose, survey headers, hidden rows and stray cells around a table."""

import io

import pandas as pd
import pytest
import xlwt
from odf.opendocument import load
from odf.table import TableRow

from workbench.tables import Kind, read_table

HEADER = ["tree", "girth", "height"]
ROWS = [[f"T{n}", 20 + n * 7 % 11 + 0.5, 3 + n * 5 % 13 + 0.25] for n in range(12)]
FRAME = pd.DataFrame(ROWS, columns=HEADER)


@pytest.fixture(params=["csv", "xlsx"])
def saved(request, xlsx):
    def as_csv(rows):
        return "".join(",".join(map(str, row)) + "\n" for row in rows).encode()

    return as_csv if request.param == "csv" else lambda rows: xlsx(data=rows)


def has_the_trees(table):
    return table.frame[HEADER].astype({"tree": "str"}).equals(FRAME)


@pytest.mark.parametrize(
    "box",
    [
        [["trees", "mean girth", "mean height"], [12, 25.1, 8.9]],
        [["Summary"], ["n", "girth"], [12, 25.1]],
        [["what", "a", "b", "c"], ["mean", 1.5, 2.5, 3.5], ["sd", 0.5, 0.1, 0.2]],
    ],
)
def test_the_main_table_is_taken_from_below_a_box(saved, noted, clicked, box):
    data = saved([*box, [], HEADER, *ROWS])
    table = read_table(data)
    assert has_the_trees(table)
    assert noted(table, "more than one table")
    first = read_table(data, **clicked(table, "Read the first table instead"))
    assert list(first.frame) == next(row for row in box if len(row) > 1)
    assert len(first.frame) < 3


@pytest.mark.parametrize(
    "layout",
    [
        [["Upper wood"], HEADER, *ROWS[:5], [], ["Lower wood"], HEADER, *ROWS[5:]],
        [["Upper wood"], [], HEADER, *ROWS[:5], [], ["Lower wood"], [], HEADER, *ROWS[5:]],
        [["Upper wood"], HEADER, *ROWS[:5], ["Lower wood"], HEADER, *ROWS[5:]],
        [["", "Upper wood", ""], HEADER, *ROWS[:5], [], ["", "Lower wood", ""], HEADER, *ROWS[5:]],
        [HEADER, ["Upper wood"], *ROWS[:5], [], ["Lower wood"], *ROWS[5:]],
    ],
)
def test_titles_of_blocks_are_left_out_and_offered_as_a_column(saved, clicked, layout):
    table = read_table(data := saved(layout))
    assert has_the_trees(table)
    titled = read_table(data, **clicked(table, "Add the titles as a column"))
    assert titled.frame["block"].tolist() == ["Upper wood"] * 5 + ["Lower wood"] * 7
    declined = read_table(data, **clicked(table, "Leave them out"))
    assert not any(notice.urgency for notice in (*titled.notices, *declined.notices))


def test_a_row_with_only_its_name_is_no_title(saved):
    rows = [["Trees of 2020"], HEADER, *ROWS[:5], ["T99", "", ""], *ROWS[5:]]
    assert len(read_table(saved(rows)).frame) == 13


GAUGE = "".join(
    f"  {1990 + n}   {n % 4 + 1}   {n * 3 % 7}.5   {40 + n * 5 % 9}.0\n" for n in range(9)
)
NAMES = "  year   q  level   flow\n"


@pytest.mark.parametrize(
    "prose",
    [
        "",
        "Mill weir\n",
        "Mill weir\nLevels are in metres.\n",
        "Mill weir\nGrid 12E 40N, 8 metres up\nA star marks a value that was guessed.\n"
        "Gaps are shown by ---.\nThe old gauge, lost in a flood, read a little low.\n\n",
    ],
)
def test_units_go_under_their_own_names_below_prose(read, prose):
    table = read(prose + NAMES + "                 m   m³/s\n" + GAUGE)
    assert (list(table.frame), len(table.frame)) == (NAMES.split(), 9)
    assert table.units == {"level": "m", "flow": "m³/s"}


@pytest.mark.parametrize(
    ("comment", "separator"),
    [
        ("# measured by the warden\n", " "),
        ("# Millbrook gauge spring readings\n", " "),
        ("# Mill weir, lat 50.1, lon 2.5, height 8.0\n", ","),
        ("Readings of the weir.\n", " "),
        ("# taken at noon, by the warden, in spring, with a staff\n", ","),
    ],
)
def test_the_words_of_a_comment_never_become_names(read, comment, separator):
    body = "".join(separator.join(row.split()) + "\n" for row in GAUGE.splitlines())
    table = read(comment + body)
    assert (list(table.frame), len(table.frame)) == ([f"column {n}" for n in range(1, 5)], 9)


def test_little_words_can_still_be_names(read):
    assert list(read("from to in weight\n" + GAUGE).frame) == ["from", "to", "in", "weight"]


def test_a_remark_after_the_last_column_does_not_cost_the_row(read, noted):
    table = read(NAMES + GAUGE + "  1999   2   3.5*   41.0  unchecked\n")
    assert table.frame.iloc[-1].tolist() == [1999, 2, 3.5, 41]
    assert noted(table, "'unchecked'", "row 11")


ANSWERS = "often,red,{}\nnever,blue,{}\noften,blue,{}\nnever,red,{}\noften,red,{}\noften,blue,{}\n"
IMPORT_IDS = ",".join(f'"{{""ImportId"":""QID{n}""}}"' for n in range(3)) + "\n"


@pytest.mark.parametrize(
    "extra",
    [
        "Do you cycle to work?,Which team do you follow?,Your last answer\n",
        "Do you cycle to work?,Which team do you follow?,Your last answer\n" + IMPORT_IDS,
        "Cycling,Team,Last\n" + IMPORT_IDS,
        "5s,15s,10n\n",
        "string,string,integer\n",
        "<chr>,<fct>,<dbl>\n",
    ],
)
@pytest.mark.parametrize("last", ["ababab", "352817"])
def test_questions_and_field_formats_belong_to_the_header(read, extra, last):
    table = read("Q1,Q2,Q3\n" + extra + ANSWERS.format(*last))
    assert (list(table.frame), len(table.frame)) == (["Q1", "Q2", "Q3"], 6)
    assert table.kinds["Q3"] is (Kind.NUMBER if last.isdigit() else Kind.CATEGORY)
    assert ("Q1" in table.labels) == ("ycl" in extra)


@pytest.mark.parametrize(
    "rows",
    [
        "A1,A7\nA2,B3\nB1,A4\nB2,B8\nA3,A9\n",
        "5s,10s\n7s,12s\n9s,11s\n4s,15s\n6s,13s\n",
        "neither agree nor disagree,yes\nagree,no\nagree,yes\nagree,no\ndisagree,no\nagree,no\n",
    ],
)
def test_an_odd_first_answer_is_still_data(read, rows):
    assert len(read("first,second\n" + rows).frame) == rows.count("\n")


def with_hidden_rows(form, xlsx):
    file = io.BytesIO()
    if form == "xlsx":

        def hide(book):
            book["data"].auto_filter.ref = "A1:C13"
            for row in (3, 4, 9, 40):
                book["data"].row_dimensions[row].hidden = True

        return xlsx(hide, data=[HEADER, *ROWS])
    if form == "ods":
        FRAME.to_excel(file, index=False, engine="odf")
        book, file = load(file), io.BytesIO()
        for row, how in ((3, "collapse"), (4, "filter"), (9, "filter")):
            book.getElementsByType(TableRow)[row - 1].setAttribute("visibility", how)
    else:
        book = xlwt.Workbook()
        book.add_sheet("cover").row(5).hidden = True
        sheet = book.add_sheet("data")
        for row, cells in enumerate([HEADER, *ROWS]):
            sheet.row(row).hidden = row + 1 in (3, 4, 9)
            for column, cell in enumerate(cells):
                sheet.write(row, column, cell)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize("form", ["xlsx", "ods", "xls"])
def test_hidden_rows_are_read_and_can_be_left_out(xlsx, noted, clicked, form):
    table = read_table(data := with_hidden_rows(form, xlsx))
    assert has_the_trees(table)
    assert noted(table, "hidden", "rows 3, 4 and 9.")
    shown = read_table(data, **clicked(table, "Leave them out"))
    assert shown.row_numbers.tolist() == [2, 5, 6, 7, 8, 10, 11, 12, 13]


@pytest.mark.parametrize("cell", ["A1048576", "XFD2", "XFD1048576", "B90", "T5"])
def test_a_stray_cell_is_named_and_left_out(xlsx, noted, cell):
    table = read_table(xlsx(lambda book: book["data"].__setitem__(cell, 7), data=[HEADER, *ROWS]))
    assert has_the_trees(table)
    assert list(table.frame) == HEADER
    assert noted(table, "stray cell", cell)


@pytest.mark.parametrize(("row", "column", "cell"), [(65_535, 1, "B65536"), (3, 255, "IV4")])
def test_a_stray_cell_in_an_old_workbook(noted, row, column, cell):
    book = xlwt.Workbook()
    sheet = book.add_sheet("data")
    for at, cells in enumerate([HEADER, *ROWS]):
        for place, value in enumerate(cells):
            sheet.write(at, place, value)
    sheet.write(row, column, "x")
    book.save(file := io.BytesIO())
    table = read_table(file)
    assert has_the_trees(table)
    assert noted(table, "stray cell", cell)


def test_a_whole_row_far_below_is_data(xlsx):
    assert len(read_table(xlsx(data=[HEADER, *ROWS, *[[]] * 30, ["T12", 1.5, 2.5]])).frame) == 13


def test_rows_can_be_left_out_by_number(read, noted):
    table = read(FRAME.to_csv(index=False), skip_rows=[3, 13, 77])
    assert table.row_numbers.tolist() == [2, *range(4, 13)]
    assert noted(table, "no row 77")
