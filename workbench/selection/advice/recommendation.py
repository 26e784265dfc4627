"""The recommended set of features, found from how they do together."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from workbench.messages.text import Words
from workbench.models.arrays import Floats, Indices
from workbench.models.search.chance import ChanceTest
from workbench.models.search.close_pairs import ClosePairs
from workbench.models.search.criterion import Criterion
from workbench.models.search.design_effects import design_effects
from workbench.models.search.objective import Objective
from workbench.models.search.penalised import best_of_each_size, penalised_search
from workbench.runtime.caching import cached_property
from workbench.selection.decisions import Constraints
from workbench.selection.rowset import Names, RowSet, without
from workbench.selection.settings import MOST_FEATURES

_LEVEL = 0.05
_PER_CONFOUNDER, _MOST_CONFOUNDERS = 4.0, 15
_LARGEST_DRAWN = 30


@dataclass(frozen=True, eq=False)
class Recommendation:
    rowset: RowSet
    names: Names
    # The features that it chose from, by name, and those that it had to keep.
    candidates: Indices
    required: frozenset[str]
    most: int
    criterion: Criterion
    # How often shuffled responses give features as good as the best of these.
    chance: float
    chance_method: Words
    # The features that are there because they predict the variable of interest.
    confounders: Names
    unsuitable: Mapping[str, str]

    @property
    def beats_chance(self) -> bool:
        return self.chance <= _LEVEL

    @cached_property
    def best_by_size(self) -> list[Names]:
        """The best set found of each size, under the same constraints, to a few past the limit."""
        rowset, needed = self.rowset, self.rowset.positions(self.required)
        if not len(self.candidates) or not rowset.qr.can_fit(needed):
            return []
        most = min(max(self.most, MOST_FEATURES) + 3, _LARGEST_DRAWN)
        found = best_of_each_size(_criterion(rowset), self.candidates, needed, most, _pairs(rowset))
        return [rowset.in_table_order(rowset.named(features)) for features in found]


def confounders(rowset: RowSet, constraints: Constraints) -> Names:
    """The second half of double selection: the features that predict the variable of interest."""
    focus, qr = constraints.focus, rowset.qr
    if focus is None:
        return ()

    def compute() -> Names:
        others = rowset.positions(
            without(rowset.named(_varying(rowset)), [focus, *constraints.excluded])
        )
        found: set[str] = set()
        for column in qr.columns(rowset.positions([focus])) if len(others) else ():
            if not qr.lengths[column]:
                continue
            unit = np.column_stack([qr.unit[:, :-1], qr.unit[:, column]])
            criterion = Criterion.of(Objective(replace(qr, unit=unit)), _design_effects(rowset))
            # Near AIC the search would fill the model with chance predictors, which only cost rows.
            criterion = replace(criterion, per_column=max(criterion.per_column, _PER_CONFOUNDER))
            best, criterion = penalised_search(
                criterion, others, others[:0], _MOST_CONFOUNDERS, _pairs(rowset)
            )
            total = criterion.total(
                criterion.objective.refit(best), criterion.columns[best].sum(), len(best)
            )
            found |= set(rowset.named(best) if total < criterion.total(1.0, 0, 0) else ())
        return rowset.in_table_order(found)

    return rowset.cache.get(("confounders", focus, constraints.excluded), compute)


def _varying(rowset: RowSet) -> Indices:
    """By name. In a fold or a resample a feature can be constant."""
    varies = np.add.reduceat(rowset.qr.lengths[:-1], rowset.qr.starts) > 0
    return np.asarray(rowset.by_name[varies[rowset.by_name]])


def _design_effects(rowset: RowSet) -> Floats:
    return rowset.cache.get(("design effects",), lambda: design_effects(rowset.design, rowset.qr))


def _criterion(rowset: RowSet) -> Criterion:
    return Criterion.of(rowset.objective, _design_effects(rowset))


def _pairs(rowset: RowSet) -> ClosePairs:
    return rowset.cache.get(("close pairs",), lambda: ClosePairs.of(rowset.qr, rowset.by_name))


def recommendation(rowset: RowSet, constraints: Constraints, most: int) -> Recommendation:
    """It depends on the person's own decisions alone, so taking a suggestion cannot change it."""
    required, dropped = constraints.required, constraints.excluded

    def compute() -> Recommendation:
        design, qr, varying = rowset.design, rowset.qr, _varying(rowset)
        pairs = _pairs(rowset)
        test = rowset.cache.get(("chance",), lambda: ChanceTest(design, qr, pairs, rowset.seed))
        candidates = varying[~np.isin(varying, design.positions(dropped))]
        chance, needed = test.p_value(candidates), design.positions(required)
        found, criterion = needed, _criterion(rowset)
        if chance <= _LEVEL and qr.can_fit(needed):
            found, criterion = penalised_search(criterion, candidates, needed, most, pairs)
        shared = confounders(rowset, constraints)
        names = rowset.in_table_order(required.union(rowset.named(found), shared))
        return Recommendation(
            rowset,
            names,
            candidates,
            required,
            most,
            criterion,
            chance,
            test.method,
            shared,
            dict(constraints.unsuitable),
        )

    return rowset.cache.get(
        ("recommendation", required, dropped, constraints.focus, most), compute, most=8
    )
