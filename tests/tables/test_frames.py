"""`as_table`, `profile`, `fingerprint` and `find_column`."""

import hashlib
import struct
from datetime import date, datetime
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from workbench.errors import WorkbenchError
from workbench.tables import as_table, find_column, fingerprint, profile

DAY = datetime(2024, 1, 31)


@pytest.mark.parametrize(
    ("values", "dtype", "kind", "expected"),
    [
        ([4, None, 2], "Int8", "number", [4, None, 2]),
        ([4, 3, 2], "uint8", "number", [4, 3, 2]),
        ([0.5, None, 2], "float32", "number", [0.5, None, 2]),
        ([0.5, None, 2], "double[pyarrow]", "number", [0.5, None, 2]),
        ([0.5, np.inf, -np.inf], "float64", "number", [0.5, None, None]),
        ([0.5, 0, 0], "Sparse[float]", "number", [0.5, 0, 0]),
        ([Decimal("1.234"), "2,5", None], object, "number", [1.234, 2.5, None]),
        (["1.5", "n/a", "2"], "string[pyarrow]", "number", [1.5, None, 2]),
        ([None, None, None], object, "number", [None, None, None]),
        ([None, None, None], "Int64", "number", [None, None, None]),
        ([None, None, None], "boolean", "number", [None, None, None]),
        ([60, None, 90], "timedelta64[s]", "number", [60, None, 90]),
        ([True, None, False], "boolean", "yes/no", [1, None, 0]),
        ([True, None, False], object, "yes/no", [1, None, 0]),
        ([True, False, False], "category", "yes/no", ["True", "False", "False"]),
        ([8, 4, 8], "category", "category", ["8", "4", "8"]),
        (
            ["a", None, "a"],
            pd.ArrowDtype(pa.dictionary(pa.int8(), pa.string())),
            "category",
            ["a", None, "a"],
        ),
        ([[1], [1], {2}], object, "category", ["[1]", "[1]", "{2}"]),
        ([DAY, None, DAY], "datetime64[ns, UTC]", "date", [DAY, None, DAY]),
        ([DAY, None, DAY], "period[D]", "date", [DAY, None, DAY]),
        ([date(2024, 1, 31), None, DAY], object, "date", [DAY, None, DAY]),
        ([DAY.date(), None, None], "date32[pyarrow]", "date", [DAY, None, None]),
        (
            [2**63 + 1, 2**63 + 2, 2**63],
            "uint64",
            "identifier",
            [str(2**63 + n) for n in (1, 2, 0)],
        ),
    ],
)
def test_dtypes(columns, values, dtype, kind, expected):
    frame = pd.DataFrame({"v": pd.Series(values, dtype=dtype)}).set_axis(["r", "r", "s"])
    before = frame.copy()
    table = as_table(frame)
    assert (table.kinds["v"], columns(table)["v"]) == (kind, expected)
    assert table.frame.index.equals(pd.RangeIndex(3))
    assert profile(table)["missing"][0] == expected.count(None)
    assert len(fingerprint(table)) == 64
    pd.testing.assert_frame_equal(frame, before)


def test_only_an_ordered_categorical_keeps_its_order():
    values = pd.Categorical(["low", "high", "low"], ["low", "unused", "high"])
    frame = as_table(pd.DataFrame({"plain": values, "ranked": values.as_ordered()})).frame
    assert frame["plain"].cat.categories.tolist() == ["high", "low"]
    assert frame["ranked"].cat.categories.tolist() == ["low", "high"]


def test_names_become_unique_text():
    table = as_table(pd.DataFrame([[1.5] * 5], columns=[0, "0", ("a", "b"), None, "x"]))
    assert list(table.frame) == ["0", "0_2", "a b", "column 4", "x"]
    assert len(table.notes) == 3


@pytest.mark.parametrize("width", [3, 300])
def test_numbers_are_shared_until_either_frame_is_edited(width):
    frame = pd.DataFrame(np.random.default_rng(0).normal(size=(20, width))).add_prefix("x")
    frame["g"] = ["a", "b"] * 10
    table, first = as_table(frame), frame.iloc[0, 0]
    assert np.shares_memory(table.frame["x0"].to_numpy(), frame["x0"].to_numpy())
    frame.iloc[0, 0] = 99.0
    assert table.frame.iloc[0, 0] == first


@pytest.mark.parametrize("thing", [pd.DataFrame(), pd.DataFrame({"x": []}), [1, 2]])
def test_what_is_no_table_is_refused(thing):
    with pytest.raises(WorkbenchError):
        as_table(thing)


def test_profile_agrees_with_numpy():
    values = np.random.default_rng(0).normal(size=200)
    frame = pd.DataFrame({"x": [*values, None], "g": ["b", "a", "b"] * 67, "n": [2, 4, 4] * 67})
    x, g, n = profile(as_table(frame)).to_dict("records")
    assert (x["missing"], x["missing_share"], x["levels"]) == (1, 1 / 201, None)
    assert x["mean"] == pytest.approx(values.mean(), rel=1e-14)
    assert x["histogram"] == np.histogram(values, 12)[0].tolist()
    assert (g["kind"], g["mean"], g["levels"], g["histogram"]) == ("category", None, 2, [67, 134])
    assert n["histogram"] == [67, 0, 134]
    assert profile(as_table(frame), ["N"])["name"].tolist() == ["n"]


def test_fingerprint_follows_its_stated_encoding(read):
    expected = b"".join(
        [
            struct.pack("<q", 2),
            struct.pack("<q", 1) + b"dD" + struct.pack("<2q", 86_400_000_000, -(2**63)),
            struct.pack("<q", 1) + b"gT" + struct.pack("<2q", 2, -1) + "é".encode(),
            struct.pack("<q", 1) + b"xN" + struct.pack("<dQ", 0.0, 0x7FF8 << 48),
            struct.pack("<q", 1) + b"yN" + struct.pack("<2d", 1, 0),
        ]
    )
    table = read("y,x,g,d\nyes,-0.0,é,1970-01-02\nno,,,\n")
    assert fingerprint(table) == hashlib.sha256(expected).hexdigest()


def test_fingerprint_sees_names_values_and_the_order_of_rows(read):
    texts = [
        "x,g\n1,ab\n2,c",
        "z,g\n1,ab\n2,c",
        "x,g\n1,a\n2,bc",
        "x,g\n2,c\n1,ab",
        "x,g\n1,ab\n3,c",
    ]
    assert len({fingerprint(read(text)) for text in texts}) == len(texts)


def test_find_column():
    names = ["pH", "PH", "fixed acidity", "alcohol"]
    assert find_column(names, "PH") == "PH"
    assert find_column(names, " FixedAcidity") == "fixed acidity"
    for wanted, hint in [
        ("ph", "'pH' or 'PH'"),
        ("alcohl", "mean 'alcohol'"),
        ("zzz", "columns are"),
    ]:
        with pytest.raises(WorkbenchError, match=hint):
            find_column(names, wanted)
