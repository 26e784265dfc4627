"""Numbers as people write them, missing markers, and values that look wrong."""

from datetime import datetime

import numpy as np
import pytest

from workbench.tables import Kind


@pytest.fixture
def column(read):
    """Read the cells as the column x, beside a plain one."""

    def as_table(cells, mark="\t", **options):
        rows = [f"{cell}{mark}{row % 3 + 5}\n" for row, cell in enumerate(cells)]
        return read(f"x{mark}y\n" + "".join(rows), **options)

    return as_table


@pytest.mark.parametrize(
    ("cells", "values", "note"),
    [
        (["1,5", "2,25"], [1.5, 2.25], "comma was read as the decimal"),
        (["1.234,5", "2.000"], [1234.5, 2000], "Thousands marks"),
        (["1,234.5", "12,34,567"], [1234.5, 1234567], "Thousands marks"),
        (["1\xa0234,5", "12 000"], [1234.5, 12000], "Thousands marks"),
        (["1'234.5", "2’000"], [1234.5, 2000], "Thousands marks"),
        (["0,123", "1,234"], [0.123, 1.234], "comma was read as the decimal"),
        (["1.5", "2,5", "3.5"], [1.5, 2.5, 3.5], "Both point and comma"),
        (["$1,200.50", "-$3", "($4.25)"], [1200.5, -3, -4.25], "Currency"),
        (["1,50 €", "2 €"], [1.5, 2], "Currency"),
        (["5 mg", "10 mg"], [5, 10], "units were removed"),
        (["12%", "0.5 %"], [12, 0.5], "12% is 12"),
        (["−1.5", "2-", "３"], [-1.5, -2, 3], "another style"),
    ],
)
def test_written_numbers(column, columns, noted, cells, values, note):
    table = column(cells)
    assert columns(table)["x"] == values
    assert noted(table, note, "'x'")


def test_where_both_readings_fit_the_one_taken_is_stated(column, columns, noted):
    cells = ["1,234", "2,345"]
    assert noted(column(cells), "'1,234' was read as 1234", "decimal=")
    assert noted(column(cells, ";"), "'1,234' was read as 1.234", "decimal=")
    assert noted(column(["1.234", "2.345"], ";"), "'1.234' was read as 1.234", "decimal=")
    assert columns(column(cells, decimal=","))["x"] == [1.234, 2.345]
    assert columns(column(cells, ";", thousands=","))["x"] == [1234, 2345]


def test_other_columns_settle_an_ambiguous_one(read, columns):
    assert columns(read("x;y\n1.234;2,5\n2.345;3,5\n"))["x"] == [1234, 2345]
    assert columns(read("x;y\n1,234;2.5\n2,345;3.5\n"))["x"] == [1234, 2345]
    assert columns(read("x\ty\n1,234\t2,5\n2,345\t3,5\n"))["x"] == [1.234, 2.345]


@pytest.mark.parametrize("suffix", ["", " €"])
def test_numbers_are_correctly_rounded(column, columns, suffix):
    random = np.random.default_rng(0)
    cells = [
        f"{x:.24e}" for x in random.normal(size=2000) * 10.0 ** random.integers(-300, 300, 2000)
    ]
    cells += ["9007199254740993", "2.2250738585072011e-308", "200000000000001"]
    assert columns(column([cell + suffix for cell in cells]))["x"] == [float(c) for c in cells]


@pytest.mark.parametrize("odd", ["0x1A", "10²", "1_000", "1-2", "1e999", "1,2,3"])
def test_what_only_resembles_a_number_is_shown(column, columns, odd):
    table = column(["1.5", odd, "2.5", "3.5"])
    assert columns(table)["x"] == [1.5, None, 2.5, 3.5]
    assert f"'{odd}' in row 3" in table.suspects[0].message


def test_markers_among_numbers_are_missing_and_counted(column, columns, noted):
    table = column(["1", "#NULL!", "#DIV/0!", "n/a", "?", ".", "inf", "", "NaN", "2"])
    assert columns(table)["x"] == [1, *[None] * 8, 2]
    assert noted(table, "7 cells", "'#DIV/0!'")
    assert not table.suspects


def test_values_below_a_detection_limit_leave_a_number_column(column):
    table = column(["<0.05", "0.3", "0.4", "<0.05", "<0.05", "0.9"])
    assert table.kinds["x"] is Kind.NUMBER
    assert "'<0.05' in row 2" in table.suspects[0].message
    assert "detection limit" in table.suspects[0].message


def test_mixed_scales_are_never_passed_in_silence(column):
    assert "one scale" in column(["$5", "€6", "$7"]).suspects[0].message
    assert "one scale" in column(["50%", "0.6", "70%"]).suspects[0].message
    assert column(["5 mg", "5 g", "5 mg"]).kinds["x"] is Kind.CATEGORY


def test_signs_can_be_kept(column, columns):
    assert columns(column(["5%", "10%", "5%"], symbols=False))["x"] == ["5%", "10%", "5%"]


@pytest.mark.parametrize("code", [-200, -999, 9999])
def test_a_repeated_code_is_flagged_and_can_be_made_missing(column, columns, code):
    cells = ["1,5", f"{code},0", "2,5", f"{code}", "7"]
    table = column(cells)
    assert columns(table)["x"][1] == code
    assert [(s.column, *s.missing_codes) for s in table.suspects] == [("x", code)]
    for missing in ([code], [str(code)], {"X": [float(code)]}):
        fixed = column(cells, missing=missing)
        assert columns(fixed)["x"] == [1.5, None, 2.5, None, 7]
        assert not fixed.suspects


@pytest.mark.parametrize(
    "cells",
    [
        [-1, 0, 1, 2, -1],
        [0, 0, 5, 100, 100],
        [95, 99, 99, 80],
        [-200, -200, -150, 40],
        [0.5, 2.5, 30, 400],
    ],
)
def test_ordinary_extremes_are_not_flagged(column, cells):
    assert not column(cells).suspects


def test_lost_decimal_marks_are_flagged(column):
    (suspect,) = column(["0.7", "0.88", "615", "0.58"]).suspects
    assert "about 1000 times too large" in suspect.message
    assert "615 in row 4" in suspect.message


def test_a_wide_file_gets_one_note_for_one_cause(read):
    rows = [[f"x{n}" for n in range(300)], ["1.5"] * 300, ["?"] * 300, ["2.5"] * 300]
    (note,) = read("\n".join(map(",".join, rows))).notes
    assert note.endswith("and 294 more.")


@pytest.mark.parametrize(
    "cell",
    [
        "2024-01-31",
        "2024/1/31",
        "31/01/2024",
        "1/31/24",
        "31.01.2024",
        "31 Jan 2024",
        "January 31, 2024",
    ],
)
def test_dates(column, columns, cell):
    assert columns(column([cell, "n/a"]))["x"] == [datetime(2024, 1, 31), None]


def test_an_open_date_order_is_stated_and_can_be_set(column, columns, noted):
    cells = ["01/02/2024", "03/04/2024 15:30"]
    assert noted(column(cells), "day first", "date_order=")
    assert columns(column(cells, date_order="mdy"))["x"][1] == datetime(2024, 3, 4, 15, 30)


def test_a_date_against_the_columns_order_is_shown_not_swapped(column):
    table = column(["13/01/2024", "14/01/2024", "15/01/2024", "01/16/2024", "17/01/2024"])
    assert "'01/16/2024' in row 5" in table.suspects[0].message
