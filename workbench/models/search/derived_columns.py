"""Columns that are another column's square, power or logarithm."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from workbench.models.arrays import Floats
from workbench.models.search.shape_columns import standardised
from workbench.models.shapes import FEWEST_VALUES
from workbench.models.variables import Variable
from workbench.runtime.subsample import seeded_sample

_ROWS, _FEWEST_ROWS = 500, 8
# The formula may miss this share of the variance, for rounding, and this share of a line's miss.
_ROUNDING, _OF_A_LINE = 1e-3, 0.02
_STRAIGHT = 1e-12


@dataclass(frozen=True)
class Derived:
    source: str
    # Such as "square", "logarithm" or "power", as in "is the square of 'age'".
    form: str


def derived_columns(variables: Sequence[Variable], seed: int) -> dict[str, Derived]:
    """By the columns' own units, up to a change of origin and unit. No source is itself derived."""
    numbers = [variable for variable in variables if not variable.levels]
    if len(numbers) < 2:
        return {}
    is_known = np.ones(len(numbers[0].values), dtype=bool)
    for variable in numbers:
        if variable.filled is not None:
            is_known &= ~variable.filled
    rows = np.flatnonzero(is_known)
    rows = rows[seeded_sample(len(rows), _ROWS, seed)]
    columns = {v.name: v.scale.inverse(v.values[rows].astype(float)) for v in numbers}
    names = sorted(name for name in columns if len(np.unique(columns[name])) >= FEWEST_VALUES)
    if len(names) < 2 or len(rows) < _FEWEST_ROWS:
        return {}
    values, found = np.column_stack([columns[name] for name in names]), dict[str, Derived]()
    for form, first, second in _exact(values):
        if not _holds_in_the_middle(values[:, [first, second]], form):
            continue
        source, result = names[first], names[second]
        # A column is the square of its root, too. Only the names tell which was measured.
        if form != "logarithm" and result in source:
            source, result, form = result, source, "power"
        if source not in found and result not in found:
            found[result] = Derived(source, form)
    for name, one in found.items():
        while one.source in found:
            one = found[name] = Derived(found[one.source].source, "function")
    return found


def _exact(values: Floats) -> Iterator[tuple[str, int, int]]:
    """The form, source and result of each formula that fits, the plainest and closest first."""
    straight = _misfits(values, values)
    for form, misfits in _forms(values):
        fits = (misfits < np.minimum(_ROUNDING, _OF_A_LINE * straight)) & (straight > _STRAIGHT)
        pairs = np.argwhere(fits)[np.argsort(misfits[fits].round(14), kind="stable")]
        yield from ((form, first, second) for first, second in pairs.tolist())


def _holds_in_the_middle(pair: Floats, form: str) -> bool:
    """Any formula passes through one or two far rows, and they can hold nearly all the variance."""
    low, high = np.quantile(pair[:, 0], [0.1, 0.9])
    middle = pair[(low <= pair[:, 0]) & (pair[:, 0] <= high)]
    return bool(dict(_forms(middle))[form][0, 1] < 10 * _ROUNDING)


def _forms(values: Floats) -> Iterator[tuple[str, Floats]]:
    """[i, j]: the share of column j's variance that this form of column i misses."""
    lines, is_positive = standardised(values), (values > 0).all(axis=0)
    logs = np.log(np.where(is_positive, values, 1.0))
    bends = lines**2 - lines * np.mean(lines**3, axis=0)
    scaled = values / np.abs(values).max(axis=0).clip(min=1e-300)
    yield "square", _misfits(scaled**2, values)
    yield "logarithm", _misfits(logs, values)
    yield "cube", _misfits(scaled**3, values)
    powers = _misfits(logs, logs)
    # Of a power and its inverse, the one that spreads the values out is taken as the result.
    yield "power", np.where(logs.std(axis=0)[:, None] <= logs.std(axis=0) + 1e-9, powers, 1.0)
    yield "centred square", _misfits(values, values) + _misfits(bends, values) - 1


def _misfits(sources: Floats, results: Floats) -> Floats:
    return np.asarray(1 - (standardised(sources).T @ standardised(results) / len(sources)) ** 2)
