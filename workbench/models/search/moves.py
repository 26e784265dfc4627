"""Moves between sets of features on one quadratic: add, remove, exchange, and add a close pair."""

import math

import numpy as np

from workbench.models.arrays import Floats, Indices
from workbench.models.least_squares.own_parts import OwnParts
from workbench.models.least_squares.solution import Solution
from workbench.models.search.close_pairs import ClosePairs
from workbench.models.search.criterion import Criterion
from workbench.models.search.objective import Quadratic
from workbench.models.search.overlap_bound import OverlapBound
from workbench.models.search.problem import Features

# Totals that agree this far are tied, and the first by name wins, so rounding decides nothing.
DIGITS = 6
# An estimated total that is further behind than this cannot win by its rounding error.
NEAR_TIE = 0.05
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
        self._landscape, self._listed = quadratic.landscape, candidates.tolist()
        self._widths = self._landscape.problem.widths[candidates]
        shares = self._widths / quadratic.qr.widths[candidates]
        self._charges = criterion.columns[candidates] * shares
        self._places = np.full(len(quadratic.qr.widths), -1)
        self._places[candidates] = np.arange(len(candidates))
        self._totals: dict[Features, float] = {}
        self._excused = self._landscape.fit(self._features(required))[1]

    def columns(self, subset: Features) -> int:
        return sum(map(self._widths.item, subset))

    def charged(self, subset: Features) -> float:
        return float(sum(map(self._charges.item, subset)))

    def unexplained(self, subset: Features) -> float:
        return float(self._quadratic.unexplained(self._landscape.fit(self._features(subset))[0]))

    def total(self, subset: Features) -> float:
        """Infinite where a feature repeats others exactly, or overlaps beyond the bound."""
        if subset not in self._totals:
            self._totals[subset] = self._total(subset) if self._allows(subset) else math.inf
        return self._totals[subset]

    def _total(self, subset: Features) -> float:
        if self._landscape.fit(self._features(subset))[1] > self._excused:
            return math.inf
        total = self._criterion.total(self.unexplained(subset), self.charged(subset), 0)
        return round(float(total), DIGITS)

    def best(self, subsets: list[Features]) -> Features | None:
        found = min(subsets, key=lambda subset: (self.total(subset), subset), default=None)
        return None if found is None or self.total(found) == math.inf else found

    def added(self, subset: Features, count: int, within: float = math.inf) -> list[Features]:
        """Leaves out any that is estimated to be more than `within` behind an earlier one."""
        return self._leading([subset], self._estimates(subset, exchange=False), count, within)

    def exchanged(
        self, subset: Features, count: int, below: float = math.inf, within: float = math.inf
    ) -> list[Features]:
        if len(subset) == len(self._required):
            return []
        totals = self._estimates(subset, exchange=True)
        totals[[member in self._required for member in subset]] = math.inf
        totals[totals >= below] = math.inf
        rests = [(*subset[:old], *subset[old + 1 :]) for old in range(len(subset))]
        return self._leading(rests, totals, count, within)

    def removed(self, subset: Features, count: int) -> list[Features]:
        """No VIF rises when a member goes, so the bound is not looked at."""
        free = (member for member in subset if member not in self._required)
        rests = [tuple(other for other in subset if other != member) for member in free]
        self._totals |= {rest: self._total(rest) for rest in rests if rest not in self._totals}
        return sorted(filter(None, rests), key=self.total)[:count]

    def with_pair(self, subset: Features, pairs: ClosePairs) -> list[Features]:
        """With the close pair whose difference best follows what the set leaves over."""
        places = self._places.copy()
        places[self._candidates[list(subset)]] = -1
        first, second = places[pairs.first], places[pairs.second]
        if not (is_free := (first >= 0) & (second >= 0)).any():
            return []
        pulls = self._landscape.pair_pulls(self._features(subset), pairs).round(10)
        best = np.where(is_free, pulls, -1.0).argmax()
        grown = tuple(sorted((*subset, int(first[best]), int(second[best]))))
        return [grown] if self.columns(grown) <= self._landscape.problem.max_terms else []

    def improved(self, subset: Features) -> Features:
        """After every exchange that helps."""
        while True:
            better = self.best(self.exchanged(subset, 2, self.total(subset) - 1e-3, NEAR_TIE))
            if better is None or self.total(better) >= self.total(subset):
                return subset
            subset = better

    def eliminated(self) -> dict[int, Features]:
        """The set of each size on the way back from all candidates, where those can be fitted."""
        # The way back from hundreds of columns is slow, and few of its sets are within a bound.
        most_columns = min(self._quadratic.qr.rows / 2, 150 if self._bound else 400)
        if len(self._candidates) > _MOST_ELIMINATED or self._widths.sum() > most_columns:
            return {}
        key = "way back", self._candidates.tobytes(), self._required, self._charges.tobytes()
        return self._landscape.cache.get(key, self._way_back)

    def _way_back(self) -> dict[int, Features]:
        qr, subset = self._quadratic.qr, tuple(range(len(self._candidates)))
        parts, found = OwnParts.of(Solution.of(qr, self._candidates)), {}
        while len(subset) > len(self._required):
            found[len(subset)] = subset
            costs = parts.costs()[self._candidates] / self._charges
            costs[list(self._required)] = math.inf
            # Of equals the last by name goes, as the first by name is the one that is added.
            place = len(subset) - 1 - int(costs[list(subset[::-1])].round(12).argmin())
            gone, subset = subset[place], subset[:place] + subset[place + 1 :]
            parts = parts.without(self._listed[gone], self._candidates[list(subset)])
        return found

    def _features(self, subset: Features) -> Features:
        return tuple(map(self._listed.__getitem__, subset))

    def _allows(self, subset: Features) -> bool:
        return self._bound is None or self._bound.allows(self._features(subset))

    def _leading(
        self, rests: list[Features], totals: Floats, count: int, within: float
    ) -> list[Features]:
        """The best sets within the bound, where totals[i, j] is that of rests[i] with j."""
        found: list[Features] = []
        totals, checked, limit = totals.round(4), 0, math.inf
        while len(found) < count and checked < _MOST_CHECKED and totals.size:
            rest, new = divmod(int(totals.argmin()), totals.shape[1])
            if totals[rest, new] >= limit:
                break
            subset, totals[rest, new] = tuple(sorted((*rests[rest], new))), math.inf
            if self._bound is None or self._allows(subset):
                found.append(subset)
                limit = min(limit, self.total(subset) + within) if within < math.inf else limit
            else:
                # A shape lies past the features, and is never ruled out.
                is_out = np.append(self._bound.rules_out(self._features(rests[rest])), False)
                is_out = is_out.take(self._candidates, mode="clip")
                totals[rest, is_out] = math.inf
                checked -= bool(is_out[new])
            checked += 1
        return found

    def _estimates(self, subset: Features, exchange: bool) -> Floats:
        leaving = self._charges[list(subset), None] if exchange else 0
        misfits = self._landscape.near(self._features(subset), exchange)
        columns = self.charged(subset) - leaving + self._charges
        unexplained = self._quadratic.unexplained(misfits.take(self._candidates, axis=1))
        totals = self._criterion.total(unexplained, columns, 0)
        return np.where(np.isnan(totals), math.inf, totals)
