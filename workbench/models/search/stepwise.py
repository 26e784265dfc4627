"""A bounded, repeatable search: grow the best subsets, exchange features, then shrink them."""

import numpy as np

from workbench.models.search.leaders import TABLE_SIZES, TIE, Leaders
from workbench.models.search.neighbours import Neighbours
from workbench.models.search.problem import Features, Problem

# Multiplications, roughly. Once they are spent, only the best subset is grown to the last size.
WORK_BUDGET = 12_000_000_000
# A QR factorisation runs about this many times slower than a product with as many operations.
FACTOR_COST = 8


class Stepwise:
    """`breadth` is how many subsets of each size are followed up."""

    def __init__(self, problem: Problem, leaders: Leaders, breadth: int) -> None:
        self._problem, self._leaders, self._breadth = problem, leaders, breadth
        self._neighbours = Neighbours(problem)
        self._exchanged: set[Features] = set()
        self._work = 0

    def run(self) -> None:
        sizes = range(1, self._leaders.max_size + 1)
        narrowest = np.argsort(self._problem.widths, kind="stable").tolist()
        for size in sizes:
            self._grow(size)
            if not self._leaders.best(size, 1):
                # The best smaller subsets left no room under the limit on terms.
                self._fit(tuple(sorted(narrowest[:size])))
            self._exchange(size)
        for size in reversed(sizes[1:-1]):
            if self._work > WORK_BUDGET:
                return
            larger = self._leaders.best(size + 1, 1)[0]
            for place in range(size + 1):
                self._fit(larger[:place] + larger[place + 1 :])
            self._exchange(size)

    def _followed(self, size: int) -> int:
        """Small subsets are cheap, and they fill the tables of runners-up."""
        if self._work > WORK_BUDGET:
            return self._leaders.wanted(size)
        if size <= TABLE_SIZES:
            return max(self._leaders.wanted(size), 4 * self._breadth)
        return self._breadth

    def _grow(self, size: int) -> None:
        count = self._followed(size)
        found: dict[Features, float] = {}
        for parent in self._leaders.best(size - 1, count):
            found |= self._promising(parent, count, exchange=False)
        for subset in sorted(found, key=found.__getitem__)[:count]:
            self._fit(subset)

    def _exchange(self, size: int) -> None:
        """Try every exchange of one feature in each leading subset, as new ones take the lead."""
        count = max(self._leaders.wanted(size), self._breadth)
        for _ in range(count + size if size > 1 else 0):
            waiting = [s for s in self._leaders.best(size, count) if s not in self._exchanged]
            if not waiting or self._work > WORK_BUDGET:
                return
            self._exchanged.add(waiting[0])
            last = self._leaders.misfit(self._leaders.best(size, count)[-1])
            for subset, estimate in self._promising(waiting[0], count, exchange=True).items():
                if estimate < last - TIE:
                    self._fit(subset)

    def _promising(self, subset: Features, count: int, exchange: bool) -> dict[Features, float]:
        misfits = self._neighbours.misfits(subset, exchange)
        # Reading the columns takes as long as multiplying them by about ten others.
        self._work += self._problem.columns.size * (10 + self._terms(subset) * (1 + exchange))
        self._work += 3 * self._factor_work(subset)
        flat = misfits.ravel()
        found = {}
        for index in np.argpartition(flat, min(count, flat.size) - 1)[:count].tolist():
            place, feature = divmod(index, misfits.shape[1])
            others = subset[:place] + subset[place + 1 :] if exchange else subset
            if np.isfinite(flat[index]):
                found[tuple(sorted((*others, feature)))] = float(flat[index])
        return found

    def _fit(self, subset: Features) -> None:
        if not self._leaders.knows(subset):
            self._leaders.add(subset, self._problem.misfit(subset))
            self._work += self._factor_work(subset)

    def _terms(self, subset: Features) -> int:
        return int(self._problem.widths[list(subset)].sum())

    def _factor_work(self, subset: Features) -> int:
        return FACTOR_COST * len(self._problem.response) * self._terms(subset) ** 2
