"""The penalised search on a set of rows, repeated until no member rests on a handful of them."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from workbench.models.arrays import Floats, Indices
from workbench.models.least_squares.qr import DesignQR
from workbench.models.search.chance import ChanceTest
from workbench.models.search.close_pairs import ClosePairs
from workbench.models.search.criterion import Criterion
from workbench.models.search.design_effects import design_effects
from workbench.models.search.leverage import LEAST_LEFT
from workbench.models.search.overlap_bound import OverlapBound
from workbench.models.search.penalised import penalised_search
from workbench.selection.advice.few_rows import FewRows, resting_on_few
from workbench.selection.rowset import Names, RowSet, without

CHANCE_LEVEL = 0.05


def varying(rowset: RowSet) -> Indices:
    """By name. In a fold or a resample a feature can be constant."""
    varies = np.add.reduceat(rowset.qr.lengths[:-1], rowset.qr.starts) > 0
    return np.asarray(rowset.by_name[varies[rowset.by_name]])


def candidates_in(rowset: RowSet, excluded: Iterable[str]) -> Indices:
    terms = varying(rowset)
    return np.asarray(terms[~np.isin(terms, rowset.positions(excluded))])


def effects_of_design(rowset: RowSet) -> Floats:
    return rowset.cache.get(("design effects",), lambda: design_effects(rowset.design, rowset.qr))


def usual_criterion(rowset: RowSet) -> Criterion:
    return Criterion.of(rowset.objective, effects_of_design(rowset))


def close_pairs(rowset: RowSet) -> ClosePairs:
    return rowset.cache.get(("close pairs",), lambda: ClosePairs.of(rowset.qr, rowset.by_name))


def chance_test(rowset: RowSet) -> ChanceTest:
    return rowset.cache.get(
        ("chance",), lambda: ChanceTest(rowset.design, rowset.qr, close_pairs(rowset), rowset.seed)
    )


def sized_chance_test(rowset: RowSet) -> ChanceTest:
    """A rate or a share is weighted by what it is out of, since a small base makes it wild."""
    outcome = rowset.outcome
    base = rowset.family.sizes(outcome)
    if base is None or outcome.sampling.is_weighted or not outcome.sampling.searches_scales:
        return chance_test(rowset)

    def compute() -> ChanceTest:
        sampling = replace(outcome.sampling, emphasis=base)
        design = replace(rowset.design, outcome=replace(outcome, sampling=sampling))
        return ChanceTest(design, DesignQR.of(design), close_pairs(rowset), rowset.seed)

    return rowset.cache.get(("sized chance",), compute)


@dataclass(frozen=True, eq=False)
class FoundFeatures:
    names: Names
    # Without those in `few_rows`.
    candidates: Indices
    criterion: Criterion
    beats_chance: bool
    few_rows: Mapping[str, FewRows]
    # The share that they leave, and their total by the criterion.
    unexplained: float
    total: float


@dataclass(frozen=True, eq=False)
class FeatureSearch:
    rowset: RowSet
    criterion: Criterion
    required: frozenset[str]
    most: int
    bound: OverlapBound | None = None
    # False where something else has already shown that the response is not noise.
    tests_chance: bool = True
    least_left: float = LEAST_LEFT
    # A set that is likely to be near the best.
    start: Names | None = None
    chance_of: Callable[[RowSet], ChanceTest] = chance_test

    def run(self, candidates: Indices) -> FoundFeatures:
        found, few_rows = self.once(candidates), dict[str, FewRows]()
        while step := self._without_a_fragile_member(found):
            name, rows, found = step
            few_rows[name] = rows
        return replace(found, few_rows=few_rows)

    def once(self, candidates: Indices) -> FoundFeatures:
        """Whatever rows its members rest on."""
        rowset, criterion = self.rowset, self.criterion
        terms = np.sort(rowset.positions(self.required))
        passes = not self.tests_chance or self.chance_of(rowset).passes(candidates, CHANCE_LEVEL)
        if not rowset.qr.can_fit(terms):
            return FoundFeatures(
                rowset.named(terms), candidates, criterion, passes, {}, 1.0, np.inf
            )
        if passes and len(candidates):
            start = None if self.start is None else rowset.positions(self.start)
            chosen, criterion = penalised_search(
                criterion, candidates, terms, self.most, close_pairs(rowset), self.bound, start
            )
            terms = np.union1d(terms, chosen)
        left = criterion.objective.refit(terms) if len(terms) else 1.0
        total = float(criterion.total(left, criterion.columns[terms].sum(), len(terms)))
        return FoundFeatures(rowset.named(terms), candidates, criterion, passes, {}, left, total)

    def _without_a_fragile_member(
        self, found: FoundFeatures
    ) -> tuple[str, FewRows, FoundFeatures] | None:
        """A member goes if, without those rows, its gain could be chance or another set wins."""
        from scipy.special import chdtri

        rowset, criterion = self.rowset, found.criterion
        free = without(found.names, self.required)
        fragile = resting_on_few(rowset, found.names, free, self.least_left) if free else {}
        for name in sorted(fragile, key=lambda n: (fragile[n].fall_without / fragile[n].fall, n)):
            rows = fragile[name]
            other = self.once(found.candidates[found.candidates != rowset.position[name]])
            terms = rowset.positions(other.names)
            total = criterion.total(other.unexplained, criterion.columns[terms].sum(), len(terms))
            width, charged = (
                rowset.objective.widths[rowset.position[name]],
                criterion.columns[rowset.position[name]],
            )
            is_chance = rows.fall_without * width / charged < chdtri(width, CHANCE_LEVEL)
            if is_chance or total < found.total + rows.fall - rows.fall_without:
                return name, rows, other
        return None
