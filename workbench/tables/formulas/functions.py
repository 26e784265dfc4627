"""The functions that a formula may call."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial, reduce
from itertools import pairwise

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.tables.formulas.values import BLANK, DAY, Array, Sort, Value, alike, truth
from workbench.tables.notes import number_text

MANY = 500
_MOST_DECIMALS = 15


@dataclass(frozen=True)
class Function:
    compute: Callable[..., Value]
    # How it is called, for messages and for the app's help.
    usage: str
    fewest: int = 1
    most: int = 1
    setting: str = ""
    # Why it has no value for some numbers.
    fault: str = "a result too large to hold"


def _of_number(compute: Callable[[Array], Array], value: Value) -> Value:
    return Value(Sort.NUMBER, np.asarray(compute(value.numbers())))


def _constant(value: Value, what: str) -> float:
    if not value.is_constant or value.sort is not Sort.NUMBER or value.blank:
        raise WorkbenchError(f"{what} must be a plain number.")
    return float(value.data)


def _whole(value: Value, what: str, low: int, high: int) -> int:
    number = _constant(value, what)
    if number % 1 or not low <= number <= high:
        raise WorkbenchError(f"{what} must be a whole number from {low} to {high}.")
    return int(number)


def _round(value: Value, decimals: Value | None = None) -> Value:
    places = _whole(decimals, "The decimals", -_MOST_DECIMALS, _MOST_DECIMALS) if decimals else 0
    return Value(Sort.NUMBER, np.asarray(np.round(value.numbers(), places)))


def _across(combine: np.ufunc, is_mean: bool, *values: Value, least: Value | None = None) -> Value:
    """Over the answered values of each row, if there are enough of them."""
    needed = _whole(least, "The least number answered", 1, len(values)) if least else len(values)
    numbers = [one.numbers() for one in values]
    if needed == len(values):
        total, count = reduce(combine, numbers), np.array(needed)
    else:
        count = np.asarray(sum(~np.isnan(one) for one in numbers))
        skipped = 0.0 if combine is np.add else np.inf if combine is np.minimum else -np.inf
        total = reduce(combine, (np.where(np.isnan(one), skipped, one) for one in numbers))
        total = np.where(count >= needed, total, np.nan)
    return Value(Sort.NUMBER, np.asarray(total / count if is_mean else total))


def _if(condition: Value, then: Value, otherwise: Value) -> Value:
    holds, (yes, no, blank) = condition.truths(), alike([then, otherwise, BLANK])
    chosen = np.where(holds == 1, yes.data, np.where(holds == 0, no.data, blank.data))
    return replace(yes, data=chosen)


def _blank(value: Value | None = None) -> Value:
    return truth(value.blank, np.array(False)) if value else BLANK


def _first(*values: Value) -> Value:
    def filled(found: Value, other: Value) -> Value:
        return replace(found, data=np.where(found.blank, other.data, found.data))

    return reduce(filled, alike(values))


def _bands(value: Value, *cuts: Value) -> Value:
    edges = [_constant(cut, "Each cut") for cut in cuts]
    if np.any(np.diff(edges) <= 0):
        raise WorkbenchError("The cuts must rise from the first to the last.")
    texts, numbers = list(map(number_text, edges)), value.numbers()
    inner = (f"{low} to under {high}" for low, high in pairwise(texts))
    codes = np.where(np.isnan(numbers), -1, np.searchsorted(edges, numbers, side="right"))
    return Value(Sort.TEXT, codes, [f"under {texts[0]}", *inner, f"{texts[-1]} and over"], True)


def _days(start: Value, end: Value) -> Value:
    return Value(Sort.NUMBER, np.asarray((end.seconds() - start.seconds()) / DAY))


def _of_date(part: str, value: Value) -> Value:
    dates = value.dates()
    numbers = getattr(pd.DatetimeIndex(np.atleast_1d(dates)), part).to_numpy(dtype=float)
    return Value(Sort.NUMBER, numbers.reshape(dates.shape))


def _label(*values: Value, between: Value | None = None) -> Value:
    if between and not (between.sort is Sort.TEXT and between.is_constant):
        raise WorkbenchError('What stands between the labels must be in quotes, as in between="-".')
    gap = "".join(between.levels) if between else " "

    def joined(left: Value, right: Value) -> Value:
        size, blank = len(right.levels), left.blank | right.blank
        pairs = np.where(blank, np.nan, left.data.astype(np.int64) * size + right.data)
        codes, seen = pd.factorize(np.atleast_1d(pairs), sort=True)
        texts = [f"{left.levels[p // size]}{gap}{right.levels[p % size]}" for p in map(int, seen)]
        if sum(map(len, texts)) > 100 * len(texts) + 10_000:
            raise WorkbenchError("These labels would be over 100 characters long.")
        # Two pairs can read alike, as 1 with 11 and 11 with 1 do when nothing stands between.
        levels = list(dict.fromkeys(texts))
        places = Value(Sort.TEXT, codes.reshape(pairs.shape), texts).places_in(levels)
        return Value(Sort.TEXT, places, levels)

    return reduce(joined, (one.as_text() for one in values))


def _numeric(compute: Callable[[Array], Array], name: str, fault: str = Function.fault) -> Function:
    return Function(partial(_of_number, compute), f"{name}(x)", fault=fault)


def _row_wise(name: str, combine: np.ufunc) -> Function:
    compute = partial(_across, combine, name == "mean")
    return Function(compute, f"{name}(a, b, c, least=2)", 2, MANY, "least")


_NO_LOGARITHM = "the logarithm of zero or less"
FUNCTIONS = {
    "log": _numeric(np.log, "log", _NO_LOGARITHM),
    "log10": _numeric(np.log10, "log10", _NO_LOGARITHM),
    "log2": _numeric(np.log2, "log2", _NO_LOGARITHM),
    "exp": _numeric(np.exp, "exp"),
    "sqrt": _numeric(np.sqrt, "sqrt", "the square root of a negative number"),
    "abs": _numeric(np.abs, "abs"),
    "floor": _numeric(np.floor, "floor"),
    "round": Function(_round, "round(x, decimals)", 1, 2),
    "mean": _row_wise("mean", np.add),
    "sum": _row_wise("sum", np.add),
    "min": _row_wise("min", np.minimum),
    "max": _row_wise("max", np.maximum),
    "if": Function(_if, "if(condition, then, otherwise)", 3, 3),
    "blank": Function(_blank, "blank(x)", 0, 1),
    "first": Function(_first, "first(a, b)", 2, MANY),
    "bands": Function(_bands, "bands(age, 40, 60)", 2, 100),
    "days": Function(_days, "days(start, end)", 2, 2),
    # The evaluation gives it the rows' numbers.
    "row": Function(lambda numbers: numbers, "row()", 0, 0),
    "year": Function(partial(_of_date, "year"), "year(date)"),
    "month": Function(partial(_of_date, "month"), "month(date)"),
    "label": Function(_label, 'label(a, b, between="-")', 1, 10, "between"),
}
# What R, SQL and spreadsheets call them.
OTHER_NAMES = {
    "ln": "log",
    "average": "mean",
    "rowmeans": "mean",
    "ifelse": "if",
    "is.na": "blank",
    "isna": "blank",
    "isblank": "blank",
    "missing": "blank",
    "coalesce": "first",
    "cut": "bands",
    "datediff": "days",
    "paste": "label",
    "concat": "label",
    "factor": "label",
}
