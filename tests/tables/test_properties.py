"""Random tables in random dialects come back unchanged; random damage never crashes."""

import csv
import io
from datetime import datetime, timedelta

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from workbench.errors import WorkbenchError
from workbench.tables import fingerprint, profile, read_table
from workbench.tables.text.splitting import split_cells, split_forgivingly

NAMES = ["dose", "Größe", "C [units]", "y.1", "a, b", "it's", "mass (kg)", "p;q", 'the "best"']
WORDS = ["north", "São Paulo", "a, b", "x;y", 'say "hi"', "None", "type 2", "a|b"]


def random_column(random, kind, height, decimal, grouped):
    """Values, and the texts that a person would write for them."""
    if kind == "word":
        values = random.choice(random.choice(WORDS, 3), height).tolist()
        return values, values
    if kind == "date":
        values = [datetime(2020, 1, 1) + timedelta(int(n)) for n in random.integers(0, 999, height)]
        return values, [f"{value:%Y-%m-%d}" for value in values]
    places = 0 if kind == "whole" else int(random.choice([1, 2, 5]))
    numbers = random.normal(0, 10.0 ** random.integers(1, 7), height)
    plain = [f"{number:{',' if grouped and places else ''}.{places}f}" for number in numbers]
    values = [float(text.replace(",", "")) for text in plain]
    texts = [
        text.translate(str.maketrans(".,", ",.")) if decimal == "," else text for text in plain
    ]
    return values, texts


@st.composite
def written_tables(draw):
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    separator, decimal = draw(st.sampled_from(",;\t| ")), draw(st.sampled_from(".,"))
    kinds = [
        "real",
        *draw(st.lists(st.sampled_from(["real", "whole", "word", "date"]), min_size=1, max_size=6)),
    ]
    height, grouped = draw(st.integers(3, 25)), draw(st.booleans())
    marker = draw(st.sampled_from(["NA", "?", "#N/A"] + [""] * (separator != " ")))
    expected, written = {}, []
    for name, kind in zip(random.permutation(NAMES).tolist(), kinds, strict=False):
        values, texts = random_column(random, kind, height, decimal, grouped)
        if written and kind != "word":
            gap = random.integers(height)
            values[gap], texts[gap] = None, marker
        expected[name] = values
        written.append([name, *texts])
    order = random.permutation(len(written))
    rows = [list(row) for row in zip(*[written[at] for at in order], strict=True)]
    above = draw(st.sampled_from([[], [["Results"]], [["Trial results"], []]]))
    below = draw(st.sampled_from([[], [[], []], [[], ["Source: the lab"]]]))
    csv.writer(
        text := io.StringIO(),
        delimiter=separator,
        quoting=draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])),
        lineterminator=draw(st.sampled_from(["\n", "\r\n", "\r"])),
    ).writerows([*above, *rows, *below])
    encoding = draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    return text.getvalue().encode(encoding), expected, len(above) + 2


@settings(max_examples=200)
@given(written_tables())
def test_a_written_table_reads_back(columns, case):
    data, expected, first_row = case
    table = read_table(data)
    assert columns(table) == expected
    assert table.row_numbers.tolist() == list(range(first_row, first_row + len(table.frame)))


@settings(max_examples=200)
@given(
    st.lists(st.lists(st.text('a1,"\né', max_size=3), max_size=4), min_size=1), st.integers(1, 3)
)
def test_arrow_and_csv_split_alike(rows, width):
    csv.writer(text := io.StringIO(), lineterminator="\n").writerows(rows)
    data = text.getvalue().encode()
    for split, _ in (split_cells(data, ",", width), split_forgivingly(data, ",")):
        found = list(zip(*[column.to_pylist() for column in split], strict=True))
        assert found == [(*row, *[""] * (len(split) - len(row))) for row in rows]


PIECES = [*',,,;\t\n\n\n\n "#.-%$(', "1", "2", "0.5", "007", "x", "id", "NA", "yes", "no", "Total"]
PIECES += ["2024-01-31", "1/2/24", "10:30", "é", "\x00", "\xa0", "1e400", "kg", "---"]
OPTIONS = [{}, {}, {}, {"header_rows": 0}, {"header_rows": 2}, {"header_row": 2}, {"last_row": 3}]
OPTIONS += [{"keep_all_rows": True}, {"separator": " "}, {"decimal": ","}, {"missing": [1, "x"]}]


def test_any_text_gives_a_sound_table_or_a_refusal():
    random, tries, refused = np.random.default_rng(0), 400, 0
    for _ in range(tries):
        text = "".join(PIECES[at] for at in random.integers(0, len(PIECES), random.integers(3, 61)))
        try:
            table = read_table(text.encode(), **OPTIONS[random.integers(len(OPTIONS))])
        except WorkbenchError:
            refused += 1
            continue
        assert list(table.frame) == list(table.kinds) == profile(table)["name"].tolist()
        assert len(table.frame) == len(table.row_numbers) > 0
        assert not np.isinf(table.frame.select_dtypes("number").to_numpy(float)).any()
        assert len(fingerprint(table)) == 64
    # Refusing everything would be sound too, and useless.
    assert 0 < refused < 0.75 * tries
