"""Numbers that were read as they stand but look wrong."""

import re

import numpy as np

from workbench.messages.wording import counted
from workbench.tables.answers import offer
from workbench.tables.columns.context import Context
from workbench.tables.columns.missing_codes import flag_missing_codes
from workbench.tables.columns.raw import Array
from workbench.tables.grid import Rows
from workbench.tables.notes import first_of, number_text, quoted
from workbench.tables.table import Kind, Suspect

_WHEN = re.compile(r"(?i)(?<![a-z])(day|when|time|timestamp|visit)(?![a-z])")
_MOST_ANSWERED = 12


def flag_suspects(values: Array, low: float, high: float, context: Context) -> None:
    """`low` and `high` are the column's extremes, which clear nearly every column at once."""
    if not low < high:
        return
    # The years 1982 to 2050, under a name that could also be that of a count of days.
    is_seconds = context.name in context.notes.units
    if 30_000 < low < high < 55_000 and _WHEN.search(context.name) and not is_seconds:
        context.note(
            "Numbers that may be a spreadsheet's dates were kept as numbers in {columns}.",
            "",
            context.as_kind("Read them as dates", Kind.DATE),
        )
    if flag_missing_codes(values, low, high, context):
        return
    if 10 <= max(-low, high) < 1e18 and max(-low, high) % 1 == 0 and values.dtype.kind == "f":
        _flag_lost_decimals(values, context)


def _flag_lost_decimals(values: Array, context: Context) -> None:
    """A spreadsheet set to decimal commas turns 0.615 into 615, and leaves 0.58 alone."""
    sizes = np.where(np.isin(values, context.as_numbers(context.real)), np.nan, np.abs(values))
    with_decimals = sizes[np.floor(sizes) < sizes]
    if len(with_decimals) < 2:
        return
    # Among values that vary little, even one lost decimal shows.
    is_tight = len(with_decimals) > 5 and with_decimals.max() < 3 * with_decimals.min()
    leap = 4 if is_tight else 20
    is_large = sizes > leap * with_decimals.max()
    small, large = sizes[(sizes > 0) & ~is_large], sizes[is_large]
    if not len(large) or large.min() < leap * small.max():
        return
    powers = np.round(np.log10(large / max(np.median(small), 1e-9)))
    power = round(float(np.log10(np.median(large) / max(np.median(small), 1e-9))))
    restored = large / 10.0**powers
    fit_in = bool(((restored > small.min() / 1.5) & (restored < small.max() * 1.5)).all())
    if large.max() >= 100 and 2 <= power <= 9 and np.ptp(powers) <= 2:
        fits_1000 = np.median(large) / 1000 >= small.min() / 2
        how_much = f"about {1000 if power == 2 and fits_1000 else 10**power} times too large"
    elif fit_in or powers.min() > 9:
        how_much = "about 10 times too large" if powers.max() == 1 else "far too large"
    else:
        return
    _report(values, np.flatnonzero(is_large), how_much, context)


def _report(values: Array, rows: Rows, how_much: str, context: Context) -> None:
    name = context.name
    shown = [f"{number_text(values[row])} in row {context.row_numbers[row]}" for row in rows[:6]]
    message = (
        f"{quoted(name)} has {counted(len(rows), 'value')} {how_much} beside the others: "
        f"{first_of(shown, len(rows))}. A spreadsheet may have lost the decimal mark. Nothing was "
        "changed, so correct the file if it did."
    )
    large = {name: [int(value) for value in np.unique(values[rows]).tolist()]}
    answers = (
        offer("Treat them as missing", "missing", large),
        offer("They are real", "real", large, "say that they are real"),
    ) * (len(large[name]) <= _MOST_ANSWERED)
    topic, detail = f"lost decimals {len(answers)}", first_of(shown[:2], len(rows))
    context.notes.suspects.append(Suspect(name, message, topic, detail, answers))
