"""What the third edition of the reader reads better, and that the second still reads as it did."""

import io

import numpy as np
import pandas as pd
import pyreadstat
import pytest

import workbench as wb
from workbench.sequences.timeline import rank_times, turned


def read(text, **options):
    return wb.read_table(text.encode(), name="t.csv", **options)


def test_numbers_under_names_that_span_columns_are_names():
    rows = "".join(f"p{i},{20 + i % 7}.5,{30 - i % 5}.5,{i % 4}.5,{i % 3}.5\n" for i in range(15))
    text = f"Plant,Height,,Leaves,\n,1,14,1,14\n{rows}"
    assert list(read(text).kinds) == ["Plant", "Height 1", "Height 14", "Leaves 1", "Leaves 14"]
    assert len(read(text).frame) == 15


def test_a_first_row_of_data_under_a_blank_name_stays():
    assert (
        len(read("a,b,\n" + "".join(f"{i},{i % 4},{i % 5 + 7}\n" for i in range(15))).frame) == 15
    )


@pytest.mark.parametrize("cells", [["12 kg", "7.5 kg", "3 kg"], ["$ 12", "$ 7.5", "$ 3"]])
def test_one_column_with_its_unit_is_one_column(cells):
    text = "\n".join(["mass", *cells])
    assert read(text).frame.to_dict("list") == {"mass": [12, 7.5, 3]}


def test_an_earlier_edition_says_that_a_later_one_reads_better():
    assert "reads them better" in read("mass\n12 kg\n7.5 kg\n3 kg", edition=2).notes[0]


def test_a_plus_marks_censoring_but_not_an_open_top():
    times = [f"{10 + 3 * i}{'+' * (i % 3 == 0)}" for i in range(30)]
    ages = [str(60 + i) if i < 25 else "85+" for i in range(30)]
    table = read(pd.DataFrame({"t": times, "age": ages}).to_csv(index=False))
    assert list(table.kinds) == ["t", "t event", "age"]
    assert table.frame["t"].tolist() == list(range(10, 100, 3))
    assert table.frame["t event"].tolist() == [0, 1, 1] * 10


def test_a_record_s_own_fields_go_to_its_repeats_and_to_no_other_record():
    text = "id,redcap_repeat_instance,age,bp\n"
    text += "1,,60,\n1,1,,120\n1,2,,125\n2,,,\n2,1,,130\n3,,45,\n3,1,,99\n"
    frame = read(text).frame.fillna(0)
    assert frame["age"].tolist() == [60, 60, 60, 0, 0, 45, 45]
    assert frame["bp"].tolist() == [0, 120, 125, 0, 130, 0, 99]
    assert read(text, fill_records=False).frame["age"].count() == 2


def test_a_code_among_words_shares_the_notice_and_its_answer():
    rows = "".join(
        f"{-99 if i < 2 else 30 + i},{-99 if i == 5 else 'ab'[i % 2]}\n" for i in range(20)
    )
    (notice,) = (one for one in read(f"age,arm\n{rows}").notices if "-99" in one.finding)
    table = read(f"age,arm\n{rows}", missing=notice.answers[0].value)
    assert table.frame.isna().sum().tolist() == [2, 1]


@pytest.mark.parametrize(
    ("write", "suffix", "form"),
    [(pyreadstat.write_sav, "sav", "TIME11"), (pyreadstat.write_xport, "xpt", "TIME8")],
)
@pytest.mark.parametrize("seconds", [[60.0, 90_000.0, 200_000.0], [-300.0, 60.0, 500.0]])
def test_durations_do_not_wrap_round_the_clock(write, suffix, form, seconds, tmp_path):
    write(
        pd.DataFrame({"stay": seconds}),
        path := tmp_path / f"t.{suffix}",
        variable_format={"stay": form},
    )
    assert wb.read_table(path).frame["stay"].tolist() == seconds


@pytest.mark.parametrize(
    ("write", "suffix", "form", "day"),
    [
        (pyreadstat.write_dta, "dta", "%td", 366.0),
        (pyreadstat.write_sav, "sav", "DATE11", 138_141 * 86_400.0),
    ],
)
def test_one_impossible_date_costs_only_its_cell(write, suffix, form, day, tmp_path):
    frame = pd.DataFrame({"seen": [day, 9e14, np.nan], "x": [1.5, 2.5, 3.5]})
    write(frame, path := tmp_path / f"t.{suffix}", variable_format={"seen": form})
    table = wb.read_table(path)
    assert table.frame["seen"].dropna().tolist() == [pd.Timestamp("1961-01-01")]
    assert any("no calendar has" in note and "1 cell" in note for note in table.notes)


def test_a_sheet_with_the_same_key_is_offered_once():
    with pd.ExcelWriter(file := io.BytesIO(), engine="xlsxwriter") as book:
        keys = [f"P{i:02}" for i in range(30)]
        pd.DataFrame({"patient id": keys, "a": np.arange(30) % 7}).to_excel(
            book, sheet_name="one", index=False
        )
        pd.DataFrame({"patient id": keys[::-1], "b": np.arange(30) / 4}).to_excel(
            book, sheet_name="two", index=False
        )
    table = wb.read_table(file.getvalue(), name="t.xlsx")
    both = table.notices[0].answers[0].value.on(table)
    assert both.frame["b"].tolist() == (np.arange(30)[::-1] / 4).tolist()
    assert not any("need its columns" in note for note in both.notes)


@pytest.mark.parametrize(
    "steps", [["Nov", "Dec", "Jan", "Feb"], ["11:00", "12:00", "1:00", "2:00"]]
)
def test_months_and_hours_start_where_the_file_does(steps):
    rank, times, notes = turned(np.repeat([0, 1], 4), *rank_times(pd.Series(steps * 2), None))
    assert (rank.tolist(), times.tolist(), len(notes)) == ([0, 1, 2, 3] * 2, steps, 1)
