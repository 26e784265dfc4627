"""The shortcut for large files must give what the general reader gives."""

import numpy as np
import pandas as pd
import pytest

from workbench.errors import WorkbenchError
from workbench.tables import read_table
from workbench.tables.options import Options
from workbench.tables.text import pieces, shortcut


def file_with(line):
    numbers = np.random.default_rng(0).normal(size=900).tolist()
    lines = [f"{x!r},{'ab'[n % 2]},{n % 7},00{n % 3}" for n, x in enumerate(numbers)]
    return "\n".join(["Title", "x,g,n,code", *lines[:600], line, *lines[600:], ""]).encode()


def outcome(data):
    try:
        table = read_table(data)
    except WorkbenchError as error:
        return pd.DataFrame(), str(error)
    return table.frame, (table.kinds, table.row_numbers.tolist(), table.notes, table.settings)


@pytest.mark.parametrize(
    ("line", "is_regular"),
    [
        ("2.2250738585072011e-308,a,1,001", True),
        ('"1.5","a, b",2.0,001', True),
        ('"1.5", "a, b",2.0,001', False),
        ('1.5, "a",2,001', False),
        (",,3,", True),
        ("1.5,NA,-999,n/a", True),
        ("", False),
        (",,,", False),
        ("# a comment,,,", False),
        ("x,g,n,code", False),
        ("1.5,a", False),
        ("1.5,a,1,001,9", False),
        ("NaN,a,1,001", False),
        ("inf,a,1,001", False),
        ("1.5,a,0x1A,001", False),
        ("1.5,a,9007199254740993,001", False),
        ('1.5,"a\nb",1,001', False),
        ('1.5,"a,1,001', False),
        ("1.5,a\x00b,1,001", False),
        ("True,a,1,001", False),
        ("\ufeff1.5,a,1,001", False),
        ("1.5,a,1,001\r2.5,b,2,002", False),
        ('1.5,a,1,"001', False),
        ('1.5,a,1,"001\n2.5,b,2,002"', False),
    ],
)
@pytest.mark.parametrize("cut", ["nowhere", "before the line", "after the line"])
def test_same_table_either_way(monkeypatch, tmp_path, line, is_regular, cut):
    (path := tmp_path / "large.csv").write_bytes(file_with(line))
    if cut != "nowhere":
        before = sum(map(len, file_with(line).splitlines(keepends=True)[2:602]))
        monkeypatch.setattr(pieces, "PIECE", before - (cut == "before the line"))
    frame, rest = outcome(path)
    monkeypatch.setattr(shortcut, "LARGE", 0)
    for source in (path, path.read_bytes()):
        assert (shortcut.read_regular(source, Options()) is not None) == is_regular
        quick_frame, quick_rest = outcome(source)
        pd.testing.assert_frame_equal(quick_frame, frame, check_exact=True)
        assert quick_rest == rest


@pytest.mark.parametrize("header", [True, False])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
def test_same_table_when_several_threads_parse_it(monkeypatch, tmp_path, header, encoding):
    monkeypatch.setattr(pieces, "PIECE", 100_000)
    random = np.random.default_rng(0)
    frame = pd.DataFrame(random.normal(size=(40_000, 8)), columns=range(1, 9))
    frame[2] = random.integers(-5, 5, len(frame))
    frame.loc[10_000:20_000, 3] = np.nan  # whole pieces are blank
    frame = frame.add_prefix("column ")
    text = frame.to_csv(index=False, header=header, lineterminator="\r\n")
    (path := tmp_path / "large.csv").write_bytes(text.encode(encoding))
    assert shortcut.read_regular(path, Options())
    # Naming the last row takes the general way.
    for options in ({}, {"last_row": 40_000 + header}):
        pd.testing.assert_frame_equal(read_table(path, **options).frame, frame, check_exact=True)
