"""The recommended set of features, found from how they do together."""

from dataclasses import dataclass

import numpy as np

from workbench.caching import cached_property
from workbench.models.arrays import Indices
from workbench.models.search.chance import ChanceTest
from workbench.models.search.close_pairs import ClosePairs
from workbench.models.search.criterion import Criterion
from workbench.models.search.penalised import best_of_each_size, penalised_search
from workbench.selection.decisions import Constraints
from workbench.selection.fitter import Fitter, Names
from workbench.selection.settings import MOST_CHUNKS

_LEVEL = 0.05
_LARGEST_DRAWN = 30


@dataclass(frozen=True, eq=False)
class Recommendation:
    fitter: Fitter
    names: Names
    # The features that it chose from, by name, and those that it had to keep.
    candidates: Indices
    required: frozenset[str]
    most: int
    criterion: Criterion
    # How often shuffled responses give features as good as the best of these.
    chance: float

    @property
    def beats_chance(self) -> bool:
        return self.chance <= _LEVEL

    @cached_property
    def best_by_size(self) -> list[Names]:
        """The best set found of each size, under the same constraints, to a few past the limit."""
        fitter, needed = self.fitter, self.fitter.design.positions(self.required)
        if not len(self.candidates) or not fitter.qr.can_fit(needed):
            return []
        most = min(max(self.most, MOST_CHUNKS) + 3, _LARGEST_DRAWN)
        found = best_of_each_size(fitter.objective, self.candidates, needed, most, _pairs(fitter))
        return [fitter.in_table_order(fitter.named(features)) for features in found]


def _pairs(fitter: Fitter) -> ClosePairs:
    return fitter.cache.get(("close pairs",), lambda: ClosePairs.of(fitter.qr, fitter.by_name))


def recommendation(fitter: Fitter, constraints: Constraints, most: int) -> Recommendation:
    """It depends on the person's own decisions alone, so taking a suggestion cannot change it."""
    required, dropped = constraints.required, constraints.dropped

    def compute() -> Recommendation:
        design, qr, by_name = fitter.design, fitter.qr, fitter.by_name
        pairs = _pairs(fitter)
        test = fitter.cache.get(("chance",), lambda: ChanceTest(design, qr, pairs, fitter.seed))
        # In a fold or a resample a feature can be constant.
        varies = np.add.reduceat(qr.lengths[:-1], qr.starts) > 0
        candidates = by_name[varies[by_name] & ~np.isin(by_name, design.positions(dropped))]
        chance, needed = test.p_value(candidates), design.positions(required)
        found, criterion = needed, Criterion.of(fitter.objective)
        if chance <= _LEVEL and qr.can_fit(needed):
            found, criterion = penalised_search(fitter.objective, candidates, needed, most, pairs)
        names = fitter.in_table_order(required.union(fitter.named(found)))
        return Recommendation(fitter, names, candidates, required, most, criterion, chance)

    return fitter.cache.get(("recommendation", required, dropped, most), compute, most=8)
