"""Cells that are not what they seem: codes, durations, starred numbers, lists and blanks."""

from datetime import timedelta

import numpy as np
import pandas as pd
import pyreadstat
import pytest

from workbench.tables import Kind, as_table, read_table

SCALE = [1, 2, 3, 4, 5, 2, 3, 4, 5, 3, 4, 1]


@pytest.fixture(scope="module")
def column(read):
    def as_file(cells, name="x", separator=",", **options):
        frame = pd.DataFrame({name: cells, "y": np.arange(len(cells)) * 7 % 11 + 0.25})
        decimal = "," if separator == ";" else "."
        return read(frame.to_csv(index=False, sep=separator, decimal=decimal), **options)

    return as_file


@pytest.mark.parametrize(
    ("values", "codes"),
    [
        (SCALE, [98, 99, 98, 99]),
        (SCALE, [97, 98, 99]),
        (SCALE, [77, 88, 88]),
        (SCALE, [99]),
        (SCALE, [8, 9, 9]),
        (SCALE, [-9, -8, -1, -1]),
        (SCALE, [-9, -9, 99, 99]),
        ([23, 41, 35, 67, 52, 19], [998, 999]),
        ([23.5, 41, 35, 67, 52, 19], [-99, -98, -99]),
    ],
)
def test_all_the_codes_for_missing_are_flagged_together(column, values, codes):
    table = column(values + codes)
    (suspect,) = table.suspects
    assert suspect.missing_codes == tuple(sorted(set(codes)))
    as_missing, as_real = ({a.option: a.value} for a in suspect.answers)
    assert column(values + codes, **as_missing).frame["x"].mean() == pytest.approx(np.mean(values))
    assert not column(values + codes, **as_real).notices


@pytest.mark.parametrize(
    "values",
    [
        [61, 75, 88, 93, 98, 99, 99, 70],
        [0] * 12 + [1] * 6 + [2, 2, 3, 9, 9, 9],
        [-3, -2, -1, 1, 2, 3, -1, 2],
        [-2, -1, -1, 0, 4, 9, 15, 22],
        [*range(1, 10)] * 2,
    ],
)
def test_ordinary_ends_are_no_codes(column, values):
    assert not column(values).suspects


@pytest.mark.parametrize("lost", ["116666666666667", "11666666666666700", "11.666.666.667", "117"])
def test_a_lost_decimal_mark_is_flagged_however_long_the_number(column, clicked, lost):
    cells = ["11.2", "9.8", lost, "12.4", "10.1", "13.5", "9.9", "10.7"]
    table = column(cells)
    assert "in row 4" in table.suspects[0].message
    assert column(cells, **clicked(table, "Treat them as missing")).frame["x"].max() == 13.5


@pytest.mark.parametrize("name", ["clinic", "Ethnicity", "treatment_group", "SoilType"])
def test_codes_under_the_name_of_a_category_are_asked_about(column, clicked, name):
    table = column(SCALE, name)
    assert table.kinds[name] is Kind.NUMBER
    assert column(SCALE, name, **clicked(table, "Read as categories")).kinds[name] is Kind.CATEGORY
    assert not column(SCALE, name, **clicked(table, "Keep as numbers")).notices


@pytest.mark.parametrize("name", ["children", "age group", "number of sites", "days in hospital"])
def test_small_counts_and_ranks_are_not(column, name):
    assert not column(SCALE, name).notices


@pytest.mark.parametrize(
    ("means", "is_asked"),
    [([2, 9, 4, 8, 1], True), ([1, 2, 4, 8, 16], False), ([1, 6, 8, 6, 1], False)],
)
def test_codes_under_any_name_show_in_means_that_zigzag(noted, means, is_asked):
    codes = np.tile(np.arange(1, 6), 8)
    y = np.take(means, codes - 1) + np.random.default_rng(0).normal(size=40)
    assert noted(as_table(pd.DataFrame({"kunta": codes, "y": y})), "category codes") == is_asked


@pytest.mark.parametrize(
    ("name", "cells", "seconds"),
    [
        ("result", ["1:02:03", "0:59:30", "2:10:00"], [3723, 3570, 7800]),
        ("x", ["27:00:00", "101:30:00", "9:00:01"], [97200, 365400, 32401]),
        ("duration", ["09:15:00", "13:00:00", "11:00:30"], [33300, 46800, 39630]),
        ("x", ["58:20", "1:01:05", "NA"], [3500, 3665, None]),
        ("x", ["1:52.4", "2:01.25", "1:49.0"], [112.4, 121.25, 109]),
        ("sleep", ["7:30", "6:05", "8:00"], [27000, 21900, 28800]),
        ("hours slept", ["5:30", "6:05", "4:00"], [19800, 21900, 14400]),
        ("x", ["1h 30m", "45 min", "2 h 5 min 3 s"], [5400, 2700, 7503]),
        ("x", ["1 days 02:00:00", "0 days 00:00:30", "0 days 01:00:00"], [93600, 30, 3600]),
    ],
)
def test_a_duration_is_a_number_of_seconds(column, columns, noted, name, cells, seconds):
    table = column(cells, name)
    assert columns(table)[name] == seconds
    assert noted(table, "seconds", f"'{name}'")
    assert table.units[name] == "s"


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("time", ["09:15:00", "13:00:00", "11:00:30"]),
        ("time", ["00:00:01", "00:00:02", "00:00:03"]),
        ("sunrise", ["5:10", "4:55", "6:01"]),
        ("x", ["2:10 PM", "3:15 AM", "1:00 PM"]),
        ("x", ["1:10", "1:40", "1:20"]),
    ],
)
def test_a_time_of_day_is_not(column, name, cells):
    assert column(cells, name).kinds[name] is Kind.DATE


def test_doubtful_durations_can_be_read_the_other_way(column, clicked):
    cells = ["09:15:00", "13:00:00", "11:00:30"]
    assert column(cells, **clicked(column(cells), "Read them as durations")).frame["x"][0] == 33300
    cells = ["31:10", "45:00", "28:30"]
    assert column(cells).frame["x"][0] == 31 * 60 + 10
    as_hours = column(cells, **clicked(column(cells), "Read as hours and minutes"))
    assert as_hours.frame["x"][0] == 31 * 3600 + 600


def test_a_workbook_says_which_cells_are_durations(xlsx):
    seconds = [33300, 46800.5, 39630]
    table = read_table(xlsx(data=[["start", "y"], *([timedelta(seconds=s), 1] for s in seconds)]))
    assert table.frame["start"].tolist() == seconds


@pytest.mark.parametrize(
    "form", ["{}*", "{} #", "{}†", "*{}", "{}ab", "{} (e)", "{} ± 0.2", "{}+/-0.15", "{} (0.3)"]
)
@pytest.mark.parametrize("every", [1, 3])
def test_a_number_with_a_mark_or_an_error_is_a_number(column, noted, form, every):
    values = [7.5, 12.25, -3.5, 9.1, 4.4, 8.8]
    table = column([form.format(v) if n % every == 0 else v for n, v in enumerate(values)])
    assert table.frame["x"].tolist() == values
    assert noted(table, f"{6 // every} cells", form.format(7.5), "row 2")


def test_a_table_of_nothing_but_values_with_errors(read, columns):
    table = read("a;b\n1,5 ± 0,1;20 ± 2 mg\n2,5 ± 0,2;31 ± 3 mg\n")
    assert (columns(table), table.units) == ({"a": [1.5, 2.5], "b": [20, 31]}, {"b": "mg"})


@pytest.mark.parametrize("cells", [["1a", "2b", "1b", "2a"], ["1.5k", "2.5m", "1.2b", "3.5b"]])
def test_letters_that_matter_are_not_dropped(column, cells):
    assert column(cells * 2).kinds["x"] is Kind.CATEGORY


@pytest.mark.parametrize("mark", [",", ", ", ";", " "])
@pytest.mark.parametrize("separator", [",", ";"])
def test_lists_of_options_are_not_numbers(column, columns, clicked, mark, separator):
    cells = [text.replace(",", mark) for text in ["2", "1,3", "3", "1", "2,3", "1,2", "", "3"]]
    table = column(cells, separator=separator)
    assert table.kinds["x"] is Kind.CATEGORY
    split = column(cells, separator=separator, **clicked(table, "Make a column for each option"))
    assert list(split.frame) == ["x: 1", "x: 2", "x: 3", "y"]
    assert columns(split)["x: 3"] == [0, 1, 1, 0, 1, 0, None, 1]


@pytest.mark.parametrize(
    "cells", [["1", "3,1,2", "2", "1,2,4", "4"], ["1,2", "2,3", "1,3", "1"], ["1,2", "2", "3", "1"]]
)
def test_other_mixes_of_options(column, xlsx, cells):
    assert column(cells * 2).kinds["x"] is Kind.CATEGORY
    rows = [[int(cell) if cell.isdigit() else cell, n + 0.5] for n, cell in enumerate(cells * 2)]
    assert read_table(xlsx(data=[["x", "y"], *rows])).kinds["x"] is Kind.CATEGORY


@pytest.mark.parametrize(
    "cells",
    [
        ["1", "1,5", "2", "2,5", "3"],
        ["1,2", "1,4", "1,7", "2", "1,9"],
        ["2,1", "3", "1,3", "3,2", "1"],
    ],
)
def test_decimal_commas_are_still_decimals(column, cells):
    values = column(cells, separator=";").frame["x"].tolist()
    assert values == [float(cell.replace(",", ".")) for cell in cells]


@pytest.mark.parametrize(
    "labels",
    [["oak"] * 3 + ["ash"] * 3 + ["elm"] * 3, ["oak"] * 2 + ["ash"] * 5, [7] * 3 + [12] * 4],
)
def test_labels_typed_once_can_be_filled_down(column, clicked, labels):
    cells = [label if labels.index(label) == n else "" for n, label in enumerate(labels)]
    table = column(cells)
    assert table.frame["x"].count() == len(set(labels))
    filled = column(cells, **clicked(table, "Fill each label down"))
    assert filled.frame["x"].tolist() == labels
    assert not any(notice.urgency for notice in filled.notices)


def test_labels_within_labels_are_asked_about_too(read):
    text = "wood,side,y\noak,n,1.5\n,,2\n,,7\n,s,4\n,,3\nash,n,9\n,,1\n,s,6\n,,5\n"
    assert [notice.answers[0].value for notice in read(text).notices] == [["wood"], ["side"]]


def test_sparse_remarks_and_measurements_are_not(read):
    rows = [f"{n * 3 % 7},{n * 5 % 9},{n % 2},{'' if n % 3 else n + 0.5}," for n in range(9)]
    rows[0], rows[7] = rows[0] + "wet", rows[7] + "late"
    assert not read("a,b,c,assay,remark\n" + "\n".join(rows) + "\n").notices


def test_labels_units_and_orders_are_on_the_table(tmp_path, read):
    frame = pd.DataFrame({"w": [61.5, 70.2, 80.1], "pain": [3.0, 1, 2], "size": ["2", "10", "1"]})
    pyreadstat.write_sav(
        frame,
        path := tmp_path / "ward.sav",
        column_labels={"w": "Weight (kg)"},
        variable_value_labels={
            "pain": {1: "none", 2: "mild", 3: "bad"},
            "size": {"1": "small", "2": "medium", "10": "large"},
        },
    )
    table = read_table(path)
    assert (table.labels, table.units) == ({"w": "Weight (kg)"}, {"w": "kg"})
    table.frame.to_parquet(path := tmp_path / "ward.parquet")
    for again in (table, as_table(table.frame), read_table(path)):
        assert again.frame["pain"].dtype == pd.CategoricalDtype(["none", "mild", "bad"], True)
        assert again.frame["size"].dtype == pd.CategoricalDtype(["small", "medium", "large"], True)
    table = read("v,h [cm],m (wet),cost\n(m/s),,,-\n1.5,2,3,$4\n2.5,3,5,$6\n4,1,1,$2\n")
    assert table.units == {"v": "m/s", "h [cm]": "cm", "cost": "$"}
