"""Kinds and levels, which must be the same for a file and for a DataFrame."""

import pandas as pd
import pytest

from workbench.errors import WorkbenchError
from workbench.tables import Kind, as_table, read_table

COUNT = list(range(1, 41))


@pytest.fixture(params=["file", "frame"])
def typed(request):
    def table(name, values, **options):
        frame = pd.DataFrame({name: values, "other": 1.5})
        if request.param == "frame":
            return as_table(frame, **options)
        return read_table(frame.to_csv(index=False).encode(), **options)

    return table


@pytest.mark.parametrize(
    ("name", "values", "kind"),
    [
        ("x", [1, 2, 3, 4, 5], "number"),
        ("yield", [1, 2, 3, 4, 5], "number"),
        ("dose_mg", COUNT, "number"),
        ("x1", COUNT, "number"),
        ("year", list(range(1980, 2020)), "number"),
        ("income", [n * n for n in COUNT], "number"),
        ("body mass index", [20, 22, 25], "number"),
        ("NO", [n * 7 % 41 for n in COUNT], "number"),
        ("ID", [1.25, 2.5, 3.0], "number"),
        ("lipid", [3, 9, 12], "number"),
        ("arm", [1, 2, 1, 2], "number"),
        ("whatever", COUNT, "identifier"),
        ("id", [3, 1, 2], "identifier"),
        ("PassengerId", [7, 9, 8], "identifier"),
        ("subject_id", [1, 1, 2, 2], "identifier"),
        ("Sample No.", [101, 102, 105], "identifier"),
        ("barcode", ["001234", "004321", "777777"], "identifier"),
        ("name", [f"plant {n}" for n in COUNT], "identifier"),
        ("remark", [f"it rained on day {n} at noon" for n in COUNT], "text"),
        ("smoker", [0, 1, None, 1], "yes/no"),
        ("smoker", ["Y", "N", "y", "NA"], "yes/no"),
        ("smoker", [True, False, True], "yes/no"),
        ("sex", ["F", "M", "F"], "category"),
        ("children", ["0", "1", "2", "3+"] * 4, "category"),
        ("seen", ["2024-01-31", "2024-02-01"], "date"),
        ("visit date", [45000, 45010], "date"),
        ("clock", ["10:30", "11:45", "10:30"], "date"),
    ],
)
def test_kind(typed, name, values, kind):
    assert typed(name, values).kinds[name] == kind


@pytest.mark.parametrize(
    ("values", "levels"),
    [
        (["beta", "Gamma", "Élan", "alpha"] * 2, ["alpha", "beta", "Élan", "Gamma"]),
        (["ja", "nein", "ja"], ["nein", "ja"]),
        ([" a", "a ", "b\xa0c", "b  c"], ["a", "b c"]),
        (["é", "e\u0301", "b", "b"], ["b", "é"]),
        (["None", "NA", "EU", "NA", "null"], ["EU", "NA", "None", "null"]),
        (["a", "?", "b", "#N/A", "a"], ["a", "b"]),
    ],
)
def test_levels(typed, values, levels):
    assert typed("g", values).frame["g"].cat.categories.tolist() == levels


def test_case_is_merged_with_a_note_unless_switched_off(read, columns, noted):
    text = "g,y\nAA,1\nAa,2\nAA,3\nbb,4\n"
    assert columns(read(text))["g"] == ["AA", "AA", "AA", "bb"]
    assert noted(read(text), "only by case", "'Aa' as 'AA'")
    assert columns(read(text, merge_case=False))["g"] == ["AA", "Aa", "AA", "bb"]


def test_markers_can_be_added_and_taken_away(read, columns):
    text = "g,y\nNA,1\n?,2\na,3\na,4\n"
    assert columns(read(text, missing=["NA"], not_missing=["?"]))["g"] == [None, "?", "a", "a"]


def test_long_identifiers_keep_every_digit(read, columns):
    codes = ["12345678901234567890", "12345678901234567891"]
    assert columns(read(f"card,y\n{codes[0]},1\n{codes[1]},2\n"))["card"] == codes


@pytest.mark.parametrize(
    ("values", "kind", "expected"),
    [
        ([10, 2, None], "category", ["10", "2", None]),
        ([0, 1, 1], "number", [0, 1, 1]),
        (["yes", "no", None], "number", [1, 0, None]),
        (["1", "a", "b", "c"], "number", [1, None, None, None]),
        (["ill", "well", "ill"], "yes/no", ["ill", "well", "ill"]),
        ([1, 2, 1], "yes/no", ["1", "2", "1"]),
        (["020", "060", "020"], "category", ["020", "060", "020"]),
        (["a", "b", "c"], "category", ["a", "b", "c"]),
        ([1.5, 2.0], "text", ["1.5", "2"]),
        ([5, 9], "identifier", [5, 9]),
        ([20240131, 20240201], "date", [pd.Timestamp(2024, 1, 31), pd.Timestamp(2024, 2, 1)]),
        (["1970-01-02", "1970-01-11"], "number", [1, 10]),
        (["2024-01-02", "2024-01-11"], "category", ["2024-01-02", "2024-01-11"]),
    ],
)
def test_a_kind_can_be_set(typed, columns, values, kind, expected):
    table = typed("v", values, kinds={" V": kind})
    assert table.kinds["v"] is Kind(kind)
    assert columns(table)["v"] == expected


def test_numbers_as_categories_sort_by_value(typed):
    table = typed("v", [10, 2, -1], kinds={"v": Kind.CATEGORY})
    assert table.frame["v"].cat.categories.tolist() == ["-1", "2", "10"]


@pytest.mark.parametrize(
    ("values", "kind"),
    [(["a", "b", "c"], "number"), ([1, 2, 3], "yes/no"), (["a", "b"], "date"), ([1, 2], "date")],
)
def test_an_impossible_kind_is_refused(typed, values, kind):
    with pytest.raises(WorkbenchError, match=f"'v' cannot be of kind {kind}: "):
        typed("v", values, kinds={"v": kind})


def test_categories_that_differ_by_a_full_stop_are_pointed_out(noted):
    table = read_table(b"site\n" + b"north\nsouth\nnorth.\n" * 3)
    assert noted(table, "kept apart", "'north' and 'north.'")
    assert not any("apart" in note for note in read_table(b"land\n" + b"U.S.\nU.K.\n" * 3).notes)


def test_day_numbers_under_a_vague_name_are_pointed_out(noted):
    table = read_table(b"visit day,salary\n45292,45292\n45300,45300\n45311,45311\n")
    assert table.kinds["visit day"] is Kind.NUMBER
    assert noted(table, "spreadsheet's dates were kept as numbers in 'visit day'.")
