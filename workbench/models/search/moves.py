"""Moves between sets of features on one quadratic: add, remove, exchange, and add a close pair."""

import math
from itertools import islice

import numpy as np

from workbench.models.arrays import Floats, Indices
from workbench.models.least_squares.own_parts import OwnParts
from workbench.models.least_squares.solution import Solution
from workbench.models.search.close_pairs import ClosePairs
from workbench.models.search.criterion import Criterion
from workbench.models.search.neighbours import Neighbours
from workbench.models.search.objective import Quadratic
from workbench.models.search.overlap_bound import OverlapBound
from workbench.models.search.problem import Features, Problem

# Totals that agree this far are tied, and the first by name wins, so rounding decides nothing.
DIGITS = 6
_MOST_ELIMINATED = 80
_MOST_CHECKED = 12


class Moves:
    """A set holds places in `candidates`, rising. Each must have a column that varies."""

    def __init__(
        self,
        quadratic: Quadratic,
        criterion: Criterion,
        candidates: Indices,
        required: Features,
        bound: OverlapBound | None = None,
    ) -> None:
        self._quadratic, self._criterion, self._bound = quadratic, criterion, bound
        self._candidates, self._required = candidates, required
        qr = quadratic.qr
        varies = np.einsum("ij,ij->j", qr.basis, qr.basis) > 0.5
        widths = np.add.reduceat(varies, qr.starts)[candidates].clip(min=1).tolist()
        starts = qr.starts[candidates].tolist()
        blocks = [range(start, start + width) for start, width in zip(starts, widths, strict=True)]
        self._problem = Problem.of(qr.basis, qr.response, blocks, qr.rows - 2)
        self._charges = criterion.columns[candidates] * self._problem.widths / qr.widths[candidates]
        self._neighbours = Neighbours(self._problem)
        self._totals: dict[Features, float] = {}
        self._excused = self.columns(required) - len(self._problem.factor(required)[0])

    def columns(self, subset: Features) -> int:
        return int(self._problem.widths[list(subset)].sum())

    def charged(self, subset: Features) -> float:
        return float(self._charges[list(subset)].sum())

    def total(self, subset: Features) -> float:
        """Infinite where a feature repeats others exactly, or overlaps beyond the bound."""
        if not self._allows(subset):
            return math.inf
        if subset not in self._totals:
            kept, triangle = self._problem.factor(subset)
            misfit = np.sum(triangle[len(kept) :, -1] ** 2)
            total = self._criterion.total(
                self._quadratic.unexplained(misfit), self.charged(subset), 0
            )
            repeats = self.columns(subset) - len(kept) > self._excused
            self._totals[subset] = math.inf if repeats else round(float(total), DIGITS)
        return self._totals[subset]

    def best(self, subsets: list[Features]) -> Features | None:
        found = min(subsets, key=lambda subset: (self.total(subset), subset), default=None)
        return None if found is None or self.total(found) == math.inf else found

    def added(self, subset: Features, count: int) -> list[Features]:
        return self._leading([subset], self._estimates(subset, exchange=False), count)

    def exchanged(self, subset: Features, count: int, below: float = math.inf) -> list[Features]:
        if len(subset) == len(self._required):
            return []
        totals = self._estimates(subset, exchange=True)
        totals[[member in self._required for member in subset]] = math.inf
        totals[totals >= below] = math.inf
        rests = [(*subset[:old], *subset[old + 1 :]) for old in range(len(subset))]
        return self._leading(rests, totals, count)

    def removed(self, subset: Features) -> list[Features]:
        free = (member for member in subset if member not in self._required)
        return [tuple(other for other in subset if other != member) for member in free]

    def with_pair(self, subset: Features, pairs: ClosePairs) -> list[Features]:
        """With the close pair whose difference best follows what the set leaves over."""
        pairs = pairs.among(np.delete(self._candidates, subset))
        if not len(pairs.first):
            return []
        qr, problem = self._quadratic.qr, self._problem
        fit = Solution.of(qr, self._candidates[list(subset)])
        left_over = qr.response - qr.unit[:, fit.columns] @ fit.slopes
        pulls = np.abs(pairs.differences(qr, (left_over @ qr.unit)[None])[0]).round(10)
        pair = pairs.first[pulls.argmax()], pairs.second[pulls.argmax()]
        grown = tuple(sorted((*subset, *map(self._candidates.tolist().index, pair))))
        return [grown] if self.columns(grown) <= problem.max_terms else []

    def improved(self, subset: Features) -> Features:
        """After every exchange that helps."""
        while True:
            better = self.best(self.exchanged(subset, 2, below=self.total(subset) - 1e-3))
            if better is None or self.total(better) >= self.total(subset):
                return subset
            subset = better

    def eliminated(self) -> dict[int, Features]:
        """The set of each size on the way back from all candidates, where those can be fitted."""
        qr, subset = self._quadratic.qr, tuple(range(len(self._candidates)))
        found: dict[int, Features] = {}
        # The way back from hundreds of columns is slow, and few of its sets are within a bound.
        most_columns = min(qr.rows / 2, 150 if self._bound else 400)
        if len(subset) > _MOST_ELIMINATED or self.columns(subset) > most_columns:
            return found
        parts = OwnParts.of(Solution.of(qr, self._candidates))
        while len(subset) > len(self._required):
            found[len(subset)] = subset
            features = self._candidates[list(subset)]
            costs = parts.costs()[features] / self._charges[list(subset)]
            costs[[member in self._required for member in subset]] = math.inf
            # Of equals the last by name goes, as the first by name is the one that is added.
            place = len(subset) - 1 - int(costs[::-1].round(12).argmin())
            subset = subset[:place] + subset[place + 1 :]
            parts = parts.without(features[place], np.delete(features, place))
        return found

    def _allows(self, subset: Features) -> bool:
        return self._bound is None or self._bound.allows(self._candidates[list(subset)])

    def _leading(self, rests: list[Features], totals: Floats, count: int) -> list[Features]:
        """The best sets within the bound, where totals[i, j] is that of rests[i] with j."""
        if self._bound is not None:
            for rest, row in zip(rests, totals, strict=True):
                if len(hopeful := np.flatnonzero(np.isfinite(row))):
                    members, newcomers = self._candidates[list(rest)], self._candidates[hopeful]
                    row[hopeful[self._bound.rules_out(members, newcomers)]] = math.inf
        indices = _smallest(totals.ravel(), count if self._bound is None else _MOST_CHECKED)
        places = (divmod(index, totals.shape[1]) for index in indices)
        subsets = (tuple(sorted((*rests[rest], new))) for rest, new in places)
        return list(islice(filter(self._allows, subsets), count))

    def _estimates(self, subset: Features, exchange: bool) -> Floats:
        leaving = self._charges[list(subset), None] if exchange else 0
        misfits = self._neighbours.misfits(subset, exchange)
        columns = self.charged(subset) - leaving + self._charges
        return self._criterion.total(self._quadratic.unexplained(misfits), columns, 0)


def _smallest(totals: Floats, count: int) -> list[int]:
    rounded = totals.round(4)
    limit = np.partition(rounded, min(count, len(rounded)) - 1)[min(count, len(rounded)) - 1]
    leading = np.flatnonzero((rounded <= limit) & np.isfinite(rounded))
    found: list[int] = leading[np.argsort(rounded[leading], kind="stable")[:count]].tolist()
    return found
