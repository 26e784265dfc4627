"""Rows of totals and means are told by their arithmetic, and real rows are never taken for them."""

import numpy as np
import pandas as pd
import pytest

from workbench.tables import Kind, as_table
from workbench.tables.text import shortcut

VALUES = np.random.default_rng(4).normal([30, 7, 120], [6, 1.5, 25], (12, 3)).round(1)
FRAME = pd.DataFrame(VALUES, columns=["mass", "ph", "length"])


def line(label, values):
    return ",".join([*([] if label is None else [label]), *(f"{v:.2f}" for v in values)]) + "\n"


def plots(frame=FRAME):
    return "plot,mass,ph,length\n" + "".join(line(f"P{n}", row) for n, row in frame.iterrows())


def grouped(label, statistics=("sum",), sizes=(4, 5, 3), above=False):
    text = "field,mass,ph,length\n"
    for name, rows in zip(
        ("east", "hill", "pond"), np.split(VALUES, np.cumsum(sizes)), strict=False
    ):
        data = "".join(line(name, row) for row in rows)
        extra = "".join(line(label.format(name, s), pd.DataFrame(rows).agg(s)) for s in statistics)
        text += extra + data if above else data + extra
    return text


def has_only_the_data(table):
    return table.frame[list(FRAME)].equals(FRAME)


@pytest.mark.parametrize(
    "rows",
    [
        {"Average": "mean", "s.e.": "sem", "N": "count"},
        {"n": "count", "Mean": "mean", "SD": "std", "lowest": "min", "highest": "max"},
        {"Keskiarvo": "mean", "Hajonta": "std"},
        {"Yhteensä": "sum"},
        {"": "mean"},
        {"Mediaani": "median"},
        {"P12": "sum"},
    ],
    ids=str,
)
@pytest.mark.parametrize("gap", ["", ",,,\n"])
def test_summaries_below_the_data_are_left_out_whatever_their_label(read, noted, rows, gap):
    table = read(plots() + gap + "".join(line(label, FRAME.agg(s)) for label, s in rows.items()))
    assert has_only_the_data(table)
    assert noted(table, "left out", str(14 + bool(gap)))
    assert has_only_the_data(read(plots(), **table.settings))


def test_summaries_without_a_column_of_labels(read):
    text = FRAME.to_csv(index=False) + "\n" + line(None, FRAME.mean()) + line(None, FRAME.std())
    assert has_only_the_data(read(text))


def test_a_sum_beside_means(read):
    assert has_only_the_data(
        read(plots() + line("Kaikki", [FRAME["mass"].sum(), *FRAME.mean()[1:]]))
    )


def test_an_unknown_statistic_after_known_ones_goes_too(read):
    extra = line("Mean", FRAME.mean()) + line("95% CI", 2.2 * FRAME.sem()) + line("n", [12] * 3)
    assert has_only_the_data(read(plots() + extra))


@pytest.mark.parametrize(
    ("label", "statistics"),
    [
        ("{} Total", ["sum"]),
        ("Subtotal", ["sum"]),
        ("{1}", ["mean", "std"]),
        ("", ["mean"]),
        ("Keskiarvo", ["mean"]),
        ("{}", ["mean"]),
    ],
)
@pytest.mark.parametrize("end", ["", line("All fields", FRAME.sum())])
def test_a_summary_under_each_group_is_left_out(read, label, statistics, end):
    table = read(grouped(label, statistics) + end)
    assert has_only_the_data(table)
    assert table.frame["field"].cat.categories.tolist() == ["east", "hill", "pond"]


def test_totals_above_their_groups_and_of_a_single_row(read):
    assert has_only_the_data(read(grouped("{} Total", above=True)))
    assert has_only_the_data(read(grouped("{} Total", sizes=(1, 6, 5))))


def test_the_rows_can_be_kept(read, clicked):
    text = grouped("{} Total")
    assert len(read(text, **clicked(read(text), "Keep all rows")).frame) == 15
    assert len(read(plots() + line("Yhteensä", FRAME.sum()), last_row=14).frame) == 13


def test_a_total_that_is_out_of_date_is_asked_about(read, noted, clicked):
    lines = grouped("{} Total").splitlines(keepends=True)
    lines[11] = line("hill Total", [170, 40, 700])
    table = read(text := "".join(lines))
    assert noted(table, "kept as data: row 12")
    assert has_only_the_data(read(text, **clicked(table, "Leave them out")))


def test_a_weak_match_is_only_asked_about(read, noted):
    table = read("x,y\n1.5,1\n3,4\n4.5,9\n6,16\n15,30\n")
    assert len(table.frame) == 5
    assert noted(table, "kept as data: row 6")


def test_a_dataframe_keeps_its_rows_and_is_told(noted):
    table = as_table(pd.concat([FRAME, FRAME.mean().to_frame().T]))
    assert len(table.frame) == 13
    assert noted(table, "kept as data: row 13")


def test_a_large_file_is_read_again_without_its_total(read, monkeypatch):
    monkeypatch.setattr(shortcut, "LARGE", 0)
    monkeypatch.setattr("workbench.tables.reading._MOST_CELLS_HELD", 0)
    frame = pd.concat([FRAME] * 600, ignore_index=True)
    table = read(frame.to_csv(index=False) + line(None, frame.sum()))
    assert table.frame.equals(frame)


@pytest.mark.parametrize(
    "text",
    [
        "temp,time,y\n100,20,3.1\n200,20,4.5\n100,40,5.2\n200,40,9.9\n\n150,30,\n",
        "x,y\n1,2\n2,4\n3,6\n4,8\n5,10\n6,12\n",
        "who,x\nAnn,31\nBo,78\nCy,55\nMax,78\nDi,12\n",
        "rating,x\nGood,10\nPoor,90\nAverage,50\nGood,70\nAverage,20\nAverage,85\nPoor,33\n",
        "a,b\n" + "2.5,7.25\n" * 6,
        "statistic,x,y\nMin,1.5,2.5\nMax,9.5,6.5\nMean,5.5,4.5\nSD,2.1,1.4\n",
    ],
)
def test_rows_that_only_resemble_summaries_stay(read, text):
    assert len(read(text).frame) == len(text.split()) - 1


def test_no_row_of_a_random_table_is_taken_for_a_summary(read):
    random = np.random.default_rng(0)
    for height in random.choice([5, 9, 20, 60], 40):
        frame = pd.DataFrame(
            {
                "g": random.choice(["Poor", "Average", "Good"], height),
                "score": random.integers(1, 6, height),
                "eggs": random.poisson(3, height),
            }
        )
        assert len(read(frame.to_csv(index=False)).frame) == height


def test_a_column_is_typed_without_the_summaries(read):
    frame = FRAME.assign(ill=[0, 1, 1] * 4)
    table = read(frame.to_csv(index=False) + line(None, frame.mean()))
    assert table.kinds["ill"] is Kind.YES_NO
