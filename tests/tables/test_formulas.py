"""Formulas, against pandas and on arbitrary text."""

import random

import numpy as np
import pandas as pd
import pytest

from workbench import WorkbenchError
from workbench.tables import as_table
from workbench.tables.formulas.functions import FUNCTIONS


def synthetic(rows=60):
    draw = np.random.default_rng(0)
    frame = pd.DataFrame(draw.integers(-3, 6, (rows, 3)) / [1, 1, 2], columns=["a", "b b", "yield"])
    frame["site"] = draw.choice(["east", "north", "west"], rows)
    frame["start"] = pd.Timestamp("2019-11-20") + pd.to_timedelta(draw.integers(0, 99, rows), "D")
    frame["end"] = frame["start"] + pd.to_timedelta(draw.integers(1, 999, rows), "D")
    return frame.mask(draw.random(frame.shape) < 0.12)


FRAME = synthetic()
TABLE = as_table(FRAME)


def column(formula):
    return TABLE.derive("new", formula).frame["new"]


def finite(series):
    return series.where(np.isfinite(series))


def number(draw, depth):
    """A random formula, with what pandas makes of it."""
    if depth == 0:
        name = draw.choice(["a", "b b", "yield", 2, 0.5, 0])
        if isinstance(name, str):
            return f"`{name}`", FRAME[name]
        return str(name), pd.Series(float(name), FRAME.index)
    (x, a), (y, b) = number(draw, depth - 1), number(draw, draw.randrange(depth))
    (c, holds), both = condition(draw, depth - 1), pd.concat([a, b], axis=1)
    text, compute = draw.choice(
        [
            (f"({x} + {y})", lambda: a + b),
            (f"({x} - {y})", lambda: a - b),
            (f"({x} * {y})", lambda: a * b),
            (f"({x} / {y})", lambda: a / b),
            (f"({x} ^ {y})", lambda: (a**b).where(a.notna() & b.notna())),
            (f"(-{x})", lambda: -a),
            (f"log({x})", lambda: np.log(a)),
            (f"sqrt({x})", lambda: np.sqrt(a)),
            (f"abs({x})", a.abs),
            (f"round({x}, 1)", lambda: a.round(1)),
            (f"first({x}, {y})", lambda: a.fillna(b)),
            (f"mean({x}, {y})", lambda: both.mean(axis=1, skipna=False)),
            (f"mean({x}, {y}, least=1)", lambda: both.mean(axis=1)),
            (f"sum({x}, {y}, least=1)", lambda: both.sum(axis=1, min_count=1)),
            (f"max({x}, {y}, least=1)", lambda: both.max(axis=1)),
            (f"if({c}, {x}, {y})", lambda: a.where(holds.fillna(False), b).mask(holds.isna())),
        ]
    )
    with np.errstate(all="ignore"):
        return text, finite(compute())


def condition(draw, depth):
    """pandas' nullable types have the same logic of blanks."""
    if depth == 0:
        (x, a), (y, b) = number(draw, 0), number(draw, 0)
        a, b, site = a.astype("Float64"), b.astype("Float64"), FRAME["site"].astype("string")
        return draw.choice(
            [
                (f"{x} > {y}", a > b),
                (f"{x} = {y}", a == b),
                (f"0 <= {x} < 3", (a >= 0) & (a < 3)),
                (f"blank({x})", a.isna().astype("boolean")),
                (f"{x} in (-1, 2)", (a == -1) | (a == 2)),
                ('site != "east"', (site != "east").astype("boolean")),
                ("site not in ['east', 'west']", (site == "north").astype("boolean")),
            ]
        )
    (c, p), (d, q) = condition(draw, depth - 1), condition(draw, depth - 1)
    return draw.choice([(f"({c} and {d})", p & q), (f"({c} or {d})", p | q), (f"(not {c})", ~p)])


def test_random_formulas_agree_with_pandas():
    draw = random.Random(0)
    for _ in range(150):
        text, expected = number(draw, draw.randint(1, 3))
        assert column(text).tolist() == pytest.approx(expected.tolist(), nan_ok=True), text


def test_random_conditions_keep_the_rows_that_pandas_keeps():
    draw = random.Random(1)
    for _ in range(150):
        text, holds = condition(draw, draw.randint(0, 3))
        if holds.any():
            assert TABLE.where(text).row_numbers.tolist() == list(FRAME.index[holds] + 1), text
        else:
            with pytest.raises(WorkbenchError, match="No row meets"):
                TABLE.where(text)


def test_any_text_gives_a_result_or_a_clear_error():
    pieces = [
        *"()[],+-*/^%<>=!&|`'\"#.:;@\\{}\n\x00é→",
        *FUNCTIONS,
        *(f"{name}(" for name in FUNCTIONS),
    ]
    pieces += [
        "a",
        "`b b`",
        "site",
        "start",
        "end",
        " and ",
        " or ",
        " not ",
        " in ",
        "least=",
        "between=",
    ]
    pieces += [
        "0",
        "2",
        "1e308",
        "9" * 30,
        '"east"',
        '""',
        '"2020-01-01"',
        "true",
        "lambda",
        "__import__",
        "\ud800",
    ]
    atoms = [
        "a",
        "site",
        "start",
        "2",
        "-1",
        "1e308",
        '"east"',
        '""',
        "blank()",
        "a > 1",
        "1/0",
        "start + 1e300",
    ]
    draw, results = random.Random(2), 0
    texts = ["".join(draw.choices(pieces, k=draw.randint(1, 7))) for _ in range(4000)]
    texts += [
        f"{name}({', '.join(draw.choices(atoms, k=count))})"
        for name in FUNCTIONS
        for count in [1, 2, 3] * 25
    ]
    texts += [
        f"({a}) {sign} ({b})"
        for a in atoms
        for b in atoms
        for sign in ("+", "-", "^", "==", "<", "in", "or")
    ]
    for text in texts:
        try:
            made = column(text)
        except WorkbenchError:
            continue
        results += 1
        assert len(made) == len(FRAME), text
        assert made.dtype.kind != "f" or not np.isinf(made).any(), text
    assert results > 500


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("-2^2 + 2^3^2", pd.Series(508, FRAME.index)),
        ("days(start, end)", (FRAME["end"] - FRAME["start"]).dt.days),
        ("end - start", (FRAME["end"] - FRAME["start"]).dt.days),
        (
            "year(start) + month(start) / 100",
            FRAME["start"].dt.year + FRAME["start"].dt.month / 100,
        ),
        ('start >= "2020-01-01"', (FRAME["start"].dt.year - 2019)),
        ("YIELD + 1", FRAME["yield"] + 1),
    ],
)
def test_precedence_dates_and_names(formula, expected):
    assert column(formula).tolist() == pytest.approx(expected.tolist(), nan_ok=True)


def test_bands_and_labels():
    bands = column("bands(a, 0, 2.5)")
    expected = pd.cut(FRAME["a"], [-np.inf, 0, 2.5, np.inf], right=False)
    assert bands.cat.codes.tolist() == expected.cat.codes.tolist()
    assert list(bands.cat.categories) == ["under 0", "0 to under 2.5", "2.5 and over"]
    labels = FRAME["site"] + "-" + FRAME["a"].astype("Int64").astype("str")
    pd.testing.assert_series_equal(
        column('label(site, a, between="-")').astype("str"), labels, check_names=False
    )


def test_blanks_are_counted_by_their_cause():
    zeros = int(((FRAME["a"] == 0) & FRAME["yield"].notna()).sum())
    assert f"{zeros} because of division by zero" in TABLE.derive("r", "yield / a").notes[-1]
    assert (
        f"{(FRAME['a'] <= 0).sum()} because of the logarithm"
        in TABLE.derive("r", "log(a)").notes[-1]
    )
    assert "because" not in TABLE.derive("r", "if(a = 0, 0, 1 / a)").notes[-1]


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("a + yeild", "Did you mean 'yield'.*character 5: a . ►yeild"),
        ("a * site", "'site' is text, where a number is needed.*►site"),
        ('site == "eastt"', "Did you mean 'east'"),
        ('site < "north"', "no order"),
        ("b b + 1", "backticks"),
        ("sqr(a)", "Did you mean 'sqrt'"),
        ("ifelse(a > 1, 1, 0)", "is written if"),
        ("log(a", "never closed.*character 4"),
        ("a +", "ends too soon"),
        ("a and 1", "a condition"),
        ("mean(a, yield, least=3)", "from 1 to 2"),
        ("__import__('os').getcwd()", "no meaning"),
        ("a.real", "no column"),
        ("(" * 41 + "a" + ")" * 41, "at most 40 deep"),
        ("-" * 900 + "a", "at most 40 deep"),
        ("a+" * 600 + "a", "at most 1,000"),
        ("a" * 10_001, "at most 10,000 characters"),
    ],
    ids=lambda text: text[:20],
)
def test_a_mistake_is_pointed_at(formula, message):
    with pytest.raises(WorkbenchError, match=message):
        column(formula)


def test_a_long_sum_is_not_taken_for_a_deep_one():
    assert column("+".join(["a"] * 400)).tolist() == pytest.approx(
        (400 * FRAME["a"]).tolist(), nan_ok=True
    )
