"""What sets one point, or a selection, apart from all the other points, column by column.

Ranks put numbers and categories on one scale from 0 to 1, and let no outlier decide. This
describes the points: nothing is tested, since they were chosen by looking at them.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from workbench.projector.arrays import Floats, Points
from workbench.projector.metadata import Levels, as_levels, as_numbers
from workbench.projector.vectors import Vectors
from workbench.runtime.caching import cached_property

MOST_COLUMNS = 200
# One point stands out in the top or bottom tenth, and a group from this Cliff's delta.
_POINT_STANDS_OUT, _GROUP_STANDS_OUT = 0.8, 0.4
BLANK = "(blank)"


@dataclass(frozen=True)
class Difference:
    column: str
    # The point's value, or the selection's median or most telling level, and the same for the rest.
    own: str
    rest: str
    strength: float = 0.0
    # Only for a column that stands out.
    sentence: str = ""


@dataclass(frozen=True, eq=False)
class _Numbers:
    name: str
    values: Floats

    @cached_property
    def _ranks(self) -> Floats:
        return pd.Series(self.values).rank().to_numpy(dtype=np.float32)

    def strength(self, chosen: Points) -> float:
        return abs(self._lead(chosen))

    def _lead(self, chosen: Points) -> float:
        """Cliff's delta: P(a chosen point is above another) − P(it is below), from the rank sum."""
        own = chosen[~np.isnan(self.values[chosen])]
        others = np.count_nonzero(~np.isnan(self.values)) - len(own)
        if 2 * len(own) < len(chosen) or others == 0:
            return 0.0
        if len(own) == 1:
            value = self.values[own[0]]
            return float(np.sum(self.values < value) - np.sum(self.values > value)) / int(others)
        above = self._ranks[own].sum(dtype=np.float64) - len(own) * (len(own) + 1) / 2
        return float(2 * above / (len(own) * others) - 1)

    def describe(self, chosen: Points) -> tuple[str, str, str]:
        own, rest = (v[~np.isnan(v)] for v in (self.values[chosen], np.delete(self.values, chosen)))
        mine, theirs = (_figure(float(np.median(v))) if len(v) else BLANK for v in (own, rest))
        higher = self._lead(chosen) > 0
        side = "higher" if higher else "lower"
        if not len(own) or not len(rest) or mine == theirs:
            return mine, theirs, f"tends to be {side}"
        if len(chosen) > 1:
            return mine, theirs, f"is {side}, with a median of {mine} against {theirs} for the rest"
        passed = float(np.mean(rest < own[0] if higher else rest > own[0]))
        return mine, theirs, f"is {mine}, {side} than in {_share(passed)} of the others"


@dataclass(frozen=True, eq=False)
class _Categories:
    name: str
    levels: Levels

    def strength(self, chosen: Points) -> float:
        own, rest = self._shares(chosen)
        if not (own.any() and rest.any()):
            return 0.0
        if len(chosen) == 1:
            # Where every level is rare, having a rare one says nothing.
            return float(rest[rest > 2 * rest[own.argmax()] + 1 / len(self.levels.codes)].sum())
        return float(np.abs(own - rest).max())

    def describe(self, chosen: Points) -> tuple[str, str, str]:
        own, rest = self._shares(chosen)
        if not own.any():
            return BLANK, "", ""
        gaps = own - rest
        # A level that is common here says more than one that is scarce, unless it differs less.
        level = gaps.argmax() if gaps.max() > -gaps.min() - 1e-9 else gaps.argmin()
        if len(chosen) == 1 or not gaps.any():
            level = own.argmax()
        name, mine, theirs = self.levels.names[level], _share(own[level]), _share(rest[level])
        if len(chosen) == 1:
            return name, f"{name} ({theirs})", f"is {name}, as in {theirs} of the others"
        return (
            f"{name} ({mine})",
            f"{name} ({theirs})",
            f"is {name} in {mine} of them, against {theirs} of the rest",
        )

    def _shares(self, chosen: Points) -> tuple[Floats, Floats]:
        """Of each level, among the chosen and among the rest. Blanks do not count."""
        codes, size = self.levels.codes + 1, len(self.levels.names) + 1
        own = np.bincount(codes[chosen], minlength=size)[1:]
        rest = np.bincount(codes, minlength=size)[1:] - own
        own *= 2 * own.sum() >= len(chosen)
        return own / max(own.sum(), 1), rest / max(rest.sum(), 1)


class Contrasts:
    """Reads the columns once, so that each click is quick."""

    def __init__(self, vectors: Vectors) -> None:
        self._vectors = vectors
        self._columns = [
            _column(str(name), cells) for name, cells in vectors.metadata.iloc[:, 1:].items()
        ]

    def of(self, chosen: Points) -> list[Difference]:
        """The strongest first. Columns that only name the points come last, for a single point."""
        vectors, single = self._vectors, len(chosen) == 1
        if not 0 < len(chosen) < len(vectors):
            return []
        named = [c for c in self._columns if self._only_names(c, single)]
        scored = [(c.strength(chosen), c) for c in self._columns if c not in named]
        scored.sort(key=lambda entry: -round(entry[0], 9))
        least, found = _POINT_STANDS_OUT if single else _GROUP_STANDS_OUT, []
        for strength, column in scored[:MOST_COLUMNS]:
            own, rest, clause = column.describe(chosen)
            sentence = f"{column.name} {clause}." if strength >= least else ""
            found.append(Difference(column.name, own, rest, strength, sentence))
        if single:
            names = [column.name for column in named if column.name != vectors.label_column]
            found += [Difference(n, vectors.labels(chosen, n)[0] or BLANK, "") for n in names]
        return found

    def _only_names(self, column: _Numbers | _Categories, single: bool) -> bool:
        vectors = self._vectors
        if column.name in vectors.identifiers or (single and column.name == vectors.label_column):
            return True
        return isinstance(column, _Categories) and 2 * len(column.levels.names) > len(vectors) + 2


def _column(name: str, cells: pd.Series) -> _Numbers | _Categories:
    numbers = as_numbers(cells)
    if numbers is not None and np.any(
        (numbers > np.nanmin(numbers)) & (numbers < np.nanmax(numbers))
    ):
        return _Numbers(name, numbers)
    return _Categories(name, as_levels(cells))


def _figure(value: float) -> str:
    return f"{value:.0f}" if 1e4 <= abs(value) < 1e15 else f"{value:.5g}"


def _share(share: float) -> str:
    """Rounding must not turn a few into none, or nearly all into all."""
    if share in (0, 1):
        return "all" if share else "none"
    return "under 1%" if share < 0.01 else "over 99%" if share > 0.99 else f"{share:.0%}"
