"""Headers, titles, footnotes and row numbers."""

import pytest

from workbench.errors import WorkbenchError
from workbench.tables import Kind

BODY = "1,2.5,a\n2,3.5,b\n4,1.5,a\n7,0.5,b\n"
VALUES = {"x": [1, 2, 4, 7], "y": [2.5, 3.5, 1.5, 0.5], "g": ["a", "b", "a", "b"]}


@pytest.mark.parametrize(
    "above",
    [
        "Results\n",
        "Results of 2020,,\n,,\n",
        "# made by a logger\n# version 2, build 7, beta\n",
        "Operator,Kim\nSamples,40\n",
        "Operator,Kim,\nSamples,40,\n",
        "Exported:,2024-01-31,\n\nTable 1\n\n",
    ],
)
def test_titles_are_left_out_and_rows_keep_their_numbers(read, columns, noted, above):
    table = read(above + "x,y,g\n" + BODY)
    assert columns(table) == VALUES
    assert table.row_numbers[0] == above.count("\n") + 2
    assert noted(table, "above the table", "header_row=")


@pytest.mark.parametrize(
    "below",
    [
        "Source: a survey, 2020\n",
        ",,\n* measured twice,,\n",
        "Total,8,\n",
        "\nmean,2,\nsd,1.3,\n",
        "\nNotes,,\nx,the dose,\n",
        "\nTable 2\nu,v,w\n1,2,3\n",
    ],
)
def test_what_follows_the_data_is_left_out(read, columns, noted, below):
    table = read("x,y,g\n" + BODY + below)
    assert columns(table) == VALUES
    assert noted(table, "left out", "last_row=")


@pytest.mark.parametrize("last", ["Zimbabwe,,", "Max,3,4", "SD,3,4", "Source Inc,3,4"])
def test_an_unusual_last_row_is_still_data(read, last):
    assert len(read(f"name,x,y\nAnn,1,2\nBo,2,3\nCy,5,1\n{last}\n").frame) == 4


def test_empty_rows_comments_and_repeated_headers(read, columns, noted):
    text = "x,y,g\n1,2.5,a\n\n2,3.5,b\n , ,\n# restart\nx,y,g\n4,1.5,a\n7,0.5,b\n,,\n"
    table = read(text)
    assert columns(table) == VALUES
    assert table.row_numbers.tolist() == [2, 4, 8, 9]
    assert noted(table, "Empty rows", "rows 3 and 5")
    assert noted(table, "Comments", "row 6")
    assert noted(table, "repeated in row 7")
    assert read(text, keep_all_rows=True).row_numbers.tolist() == list(range(2, 10))


@pytest.mark.parametrize(
    "text",
    [
        "id,x,y\nA,ND,BDL\nB,1.2,3\nC,2,4\nD,3,5\n",
        "statistic,x\nMean,1\nSD,2\nMin,4\nMax,9\n",
        "colour,x\n#ff0000,1\nred,3\nblue,4\n#0000ff,\n",
        ",,z\n1,2,3\n4,5,7\n2,2,2\n8,1,1\n",
        "sample,0.5,1,25\nA,3,2,1\nB,3,1,2\nC,2,5,1\nD,1,1,1\n",
    ],
)
def test_odd_first_and_last_rows_are_kept(read, text):
    assert read(text).row_numbers.tolist() == [2, 3, 4, 5]


def test_numbers_taken_for_names_are_noted(read, noted):
    assert noted(read("site,2000\nB,350\nC,4100\nD,80\n"), "taken for column names")


def test_units_become_descriptions(read, columns):
    table = read("x,y,g\nmg,(m/s),\n" + BODY)
    assert columns(table) == VALUES
    assert table.descriptions == {"x": "mg", "y": "(m/s)"}


def test_dashes_stand_for_no_unit(read, columns):
    assert columns(read("x,y,g\n-,-,\n" + BODY)) == VALUES


def test_a_survey_export(read, columns):
    ids = ",".join(f'"{{""ImportId"":""Q{number}""}}"' for number in range(3))
    table = read(f"x,y,g\nHow many?,How far?,Which one?\n{ids}\n{BODY}")
    assert columns(table) == VALUES
    assert table.descriptions["y"] == "How far?"


@pytest.mark.parametrize("groups", ["id,Height,,Weight,", "id,Height,Height,Weight,Weight"])
def test_group_names_tell_repeated_names_apart(read, groups):
    table = read(f"{groups}\n,pre,post,pre,post\n1,2,3,4,5\n2,3,4,5,7\n")
    assert list(table.frame) == ["id", "Height pre", "Height post", "Weight pre", "Weight post"]


@pytest.mark.parametrize(
    "header", ["site,2019,2020", "900,902,904", "0,1,2", ",0,1", "Na,K,NA", "y,1/2/20,1/3/20"]
)
def test_names_that_look_like_values(read, header):
    table = read(f"{header}\n0.3,0.5,0.2\n0.2,0.1,0.6\n0.7,0.9,0.4\n")
    assert list(table.frame)[1:] == header.split(",")[1:]


@pytest.mark.parametrize(
    "text", [BODY, "2001,5,3\n2002,6,1\n", "1,2,3\n2,2,5\n4,1,1\n", "?,1,2\n3,5,4\n"]
)
def test_no_header(read, noted, text):
    table = read(text)
    assert list(table.frame) == ["column 1", "column 2", "column 3"]
    assert len(table.frame) == text.count("\n")
    assert noted(table, "No header")


def test_a_word_in_the_first_row_of_data_is_not_a_unit(read, columns):
    assert columns(read("name,x\nAnn,absent\nBo,3\nCy,4\nDi,5\n"))["x"] == [None, 3, 4, 5]


def test_repeated_and_empty_names(read, noted):
    table = read("x,x,x_1,,x_2\n1,2,3,4,5\n5,6,7,9,1\n")
    assert list(table.frame) == ["x", "x_3", "x_1", "column 4", "x_2"]
    assert noted(table, "Repeated", "'x_3'")
    assert noted(table, "without a name", "'column 4'")


@pytest.mark.parametrize(
    "name", ["y.1", "C [units]", "it's", "a:Q", "const", "**b**", "$a$", "=1+1", "<b>", "# of eggs"]
)
def test_names_stay_as_typed(read, name):
    assert list(read(f"{name},y\n5,2\n3,4\n").frame) == [name, "y"]


def test_a_header_one_cell_short(read, columns):
    table = read('"x" "y"\n"a" 2.5 3\n"b" 3.5 4\n"c" 1 1\n')
    assert columns(table) == {"row name": ["a", "b", "c"], "x": [2.5, 3.5, 1], "y": [3, 4, 1]}
    assert table.kinds["row name"] is Kind.IDENTIFIER


def test_an_empty_column_stays_only_if_it_has_a_name(read, columns):
    assert columns(read("x,,z,\n1,,,\n2,,,\n")) == {"x": [1, 2], "z": [None, None]}


def test_overrides(read, columns):
    text = "5,9,2\n" + "1,2,3\n4,6,5\n7,7,1\n"
    assert list(read(text, header_rows=1).frame) == ["5", "9", "2"]
    assert columns(read(text, header_row=2, last_row=3)) == {"1": [4], "2": [6], "3": [5]}
    assert read(text, header_row=3, header_rows=0).row_numbers.tolist() == [3, 4]
    assert len(read("x,y\n1,2\n3,4\n", header_rows=0).frame) == 3
    assert len(read("x,y,g\nm,kg,\n" + BODY, header_rows=1).frame) == 5
    assert len(read("x,y,g\n" + BODY + "Total,8,\n", last_row=6).frame) == 5
    with pytest.raises(WorkbenchError, match="has 4 rows"):
        read(text, header_row=9)
