"""Numbers that were read as they stand but look wrong."""

import re

import numpy as np

from workbench.tables.answers import offer
from workbench.tables.columns.context import Context
from workbench.tables.columns.raw import Array
from workbench.tables.notes import first_of, number_text, quoted
from workbench.tables.table import Kind, Suspect
from workbench.wording import counted

# 999, -9999, -99.9, 9998, 888, -200, -1 and the limits of machine integers.
_CODE = re.compile(r"-?(9{2,}[78]?(\.9+)?|8{3,}|7{3,}|3276[78]|65535)|-([1-9]0*|9\.9+|[678]{2,})")
_NINES = re.compile(r"-?9{3,}(\.9+)?|-99(\.9+)?")
_WHEN = re.compile(r"(?i)(?<![a-z])(day|when|time|timestamp|visit)(?![a-z])")


def flag_suspects(values: Array, low: float, high: float, context: Context) -> None:
    """`low` and `high` are the column's extremes, which clear nearly every column at once."""
    if not low < high:
        return
    # The years 1982 to 2050, under a name that could also be that of a count of days.
    if 30_000 < low < high < 55_000 and _WHEN.search(context.name):
        context.note(
            "Numbers that may be a spreadsheet's dates were kept as numbers in {columns}.",
            "",
            context.as_kind("Read them as dates", Kind.DATE),
        )
    for extreme in sorted({low, high} - set(context.as_numbers(context.real))):
        is_round = abs(extreme) > 9 or extreme % 1 == 0
        if is_round and _CODE.fullmatch(number_text(extreme)) and _stands_apart(values, extreme):
            _flag_code(values, extreme, context)
            return
    if 100 <= max(-low, high) < 1e15 and max(-low, high) % 1 == 0 and values.dtype.kind == "f":
        _flag_lost_decimals(values, context)


def ends_in_its_sum(values: Array, high: float) -> bool:
    """Whether the last value is the total of those above, as a row without a label may be."""
    if len(values) < 5 or not 0 < values[-1] == high < 1e300:
        return False
    above = values[:-1]
    return bool(
        np.nanmax(above, initial=0) < high and np.isclose(np.nansum(above), high, rtol=1e-6)
    )


def _stands_apart(values: Array, code: float) -> bool:
    is_code = values == code
    rest = values[~is_code & ~np.isnan(values)]
    is_nines = bool(_NINES.fullmatch(number_text(code)))
    if len(rest) < 2 or is_code.sum() < (1 if is_nines else 2):
        return False
    low, high = float(rest.min()), float(rest.max())
    gap = low - code if code < low else code - high
    if code < 0 <= low and low < high:
        # The only negative value; but -1, 0, 1, 2 is a scale.
        return code <= -9 or gap > 0.5 * (high - low) + 1 or len(np.unique(rest[:2000])) > 20
    return low < high and gap > (1 if is_nines or code < 0 else 2) * (high - low) * 0.5


def _flag_code(values: Array, code: float, context: Context) -> None:
    name, text = context.name, number_text(code)
    rows = counted(int((values == code).sum()), "row")
    message = (
        f"{quoted(name)} holds {text} in {rows}, far outside its other values. "
        "That is often a code for a missing value, but it was kept as a number."
    )
    codes = {name: [int(code) if code % 1 == 0 else code]}
    answers = (
        offer(f"Treat {text} as missing", "missing", codes),
        offer("It is real", "real", codes, "say that it is real"),
    )
    context.notes.suspects.append(Suspect(name, message, text, rows, answers, (code,)))


def _flag_lost_decimals(values: Array, context: Context) -> None:
    """A spreadsheet set to decimal commas turns 0.615 into 615, and leaves 0.58 alone."""
    sizes = np.where(np.isin(values, context.as_numbers(context.real)), np.nan, np.abs(values))
    with_decimals = sizes[np.floor(sizes) < sizes]
    if len(with_decimals) < 2:
        return
    is_large = sizes > 20 * with_decimals.max()
    small = sizes[(sizes > 0) & (sizes <= 20 * with_decimals.max())]
    if not is_large.any() or sizes[is_large].min() < 20 * small.max():
        return
    power = round(float(np.log10(np.median(sizes[is_large]) / max(np.median(small), 1e-9))))
    if not 2 <= power <= 9:
        return
    fits_1000 = np.median(sizes[is_large]) / 1000 >= small.min() / 2
    factor = 1000 if power == 2 and fits_1000 else 10**power
    rows = np.flatnonzero(is_large)
    shown = [f"{number_text(values[row])} in row {context.row_numbers[row]}" for row in rows[:6]]
    message = (
        f"{quoted(context.name)} has {counted(len(rows), 'value')} about {factor} times too large "
        f"beside the others: {first_of(shown, len(rows))}. A spreadsheet may have lost the "
        "decimal mark. They were kept as they are; check them in the file."
    )
    detail = first_of(shown[:2], len(rows))
    context.notes.suspects.append(Suspect(context.name, message, "lost decimals", detail))
