"""Whether a row's numbers are a statistic of other rows, and how easily chance would do that."""

from collections.abc import Callable, Iterable, Sequence
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from workbench.tables.columns.raw import Array
from workbench.tables.grid import Rows

Statistic = Callable[[Array], Any]
_COST_OF_A_MISS = 10


def _sd(values: Array) -> Any:
    return values.std(ddof=1) if len(values) > 1 else np.nan


CENTRES: tuple[Statistic, ...] = (np.sum, np.mean)
# These too are seldom the value of any row, so they can show a summary by themselves.
SPREADS: tuple[Statistic, ...] = (
    _sd,
    np.std,
    lambda values: _sd(values) / np.sqrt(len(values)),
    lambda values: _sd(values) ** 2,
    lambda values: _sd(values) / values.mean(),
    lambda values: 100 * _sd(values) / values.mean(),
)
# A row of data can equal these, so they count only with other signs.
PLAIN: tuple[Statistic, ...] = (len, np.median, np.min, np.max, np.ptp)


def rounding(values: Array) -> NDArray[np.float64]:
    """Half a unit of each value's last decimal: how far it may be from what it stands for."""
    half = np.full(len(values), 0.0)
    for places in range(8, -1, -1):
        half[np.round(values, places) == values] = 0.5 * 10.0**-places
    half += 1e-9 * np.abs(values)
    return half


def running_matches(columns: Sequence[Array], before: Rows | slice, rows: Rows) -> Rows:
    """Those of `rows` that hold the sum, mean or count of all earlier ones and those `before`."""
    fits, tested = np.ones(len(rows), bool), np.zeros(len(rows), bool)
    for column in columns:
        values, earlier = column[rows].astype(float), column[before]
        total, count = earlier.sum(dtype=float), len(earlier)
        if np.isnan(total):
            total, count = np.nansum(earlier), int((~np.isnan(earlier)).sum())
        present, slack = ~np.isnan(values), rounding(values)
        sums = total + np.append(0, np.nancumsum(values)[:-1])
        counts = count + np.cumsum(present) - present
        is_near = np.fmin(np.abs(values - sums), np.abs(values - sums / counts)) <= slack
        fits &= ~present | is_near | (values == counts)
        tested |= present
        if not fits.any():
            break
    return rows[fits & tested]


def chance_of_match(
    columns: Sequence[Array],
    row: int,
    block: Rows,
    statistics: Iterable[Statistic],
    misses: float = 0.0,
) -> float | None:
    """How likely a row of data is to match a statistic of `block` as well as `row` does.

    None if it matches none. A share `misses` of the row's numbers may be something else.
    """
    filled = [column for column in columns if not np.isnan(column[row])]
    found = []
    choices: list[Sequence[Statistic]] = [[statistic] for statistic in statistics]
    if [np.sum] in choices and [np.mean] in choices:
        choices.append(CENTRES)  # counts are summed beside rates that are averaged
    for choice in choices:
        chances, allowed = [], int(misses * len(filled))
        for column in filled:
            matches = (_chance(column, row, block, statistic) for statistic in choice)
            chance = next((match for match in matches if match is not None), None)
            if chance is not None:
                chances.append(chance)
            elif (allowed := allowed - 1) < 0:
                break
        else:
            # Columns that are multiples of each other give one chance, which counts once.
            excuses = _COST_OF_A_MISS ** (len(filled) - len(chances))
            found += [prod(set(chances)) * excuses] if chances else []
    return min(found, default=None)


def _chance(column: Array, row: int, block: Rows, statistic: Statistic) -> float | None:
    values = column[block].astype(float)
    values, value = values[~np.isnan(values)], float(column[row])
    if not len(values):
        return None
    low, high, slack = values.min(), values.max(), rounding(np.array([value]))[0]
    if low == high == value:
        return 1.0  # the group's own code, or a sum of one row
    if not abs(statistic(values) - value) <= slack:
        return None
    is_middle = statistic in (np.mean, np.median)
    if is_middle and len(values) > 3 and np.isin(values, [low, value, high]).all():
        # The centre point of a designed experiment, unless no row could hold such a value.
        return 1.0 if np.isclose(value, (low + high) / 2) else min(1.0, 2 * slack / (high - low))
    spread = max(high, value) - min(low, value)
    if statistic is np.sum and value > high:
        spread *= 5  # few rows of data exceed all before them
    repeats = (
        np.count_nonzero(values == value) / len(values) if is_middle or statistic is np.sum else 0
    )
    return float(min(1.0, max(2 * slack / spread, repeats)))
