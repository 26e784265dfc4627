"""The recommended set of features, found from how they do together."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import ClassVar

import numpy as np

from workbench.messages.wording import joined
from workbench.models.arrays import Indices
from workbench.models.least_squares.solution import Solution
from workbench.models.search.chance import ChanceTest
from workbench.models.search.criterion import Criterion
from workbench.models.search.derived_columns import Derived
from workbench.models.search.objective import Objective
from workbench.models.search.penalised import best_of_each_size, penalised_search
from workbench.runtime.caching import cached_property
from workbench.selection.advice.feature_search import (
    CHANCE_LEVEL,
    FeatureSearch,
    candidates_in,
    chance_test,
    close_pairs,
    effects_of_design,
    usual_criterion,
    varying,
)
from workbench.selection.advice.few_rows import FewRows
from workbench.selection.decisions import Constraints
from workbench.selection.rowset import Names, RowSet, without
from workbench.selection.settings import MOST_FEATURES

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
    test: ChanceTest
    # The features that are there because they predict the variable of interest.
    confounders: Names
    unsuitable: Mapping[str, str]
    # Features that would have been chosen, but only because of these rows.
    few_rows: Mapping[str, FewRows] = field(default_factory=dict)
    # Columns that were left out because their source stands for them.
    derived: Mapping[str, Derived] = field(default_factory=dict)
    # No set with a larger VIF was considered.
    vif_limit: float = math.inf

    level: ClassVar[float] = CHANCE_LEVEL

    @property
    def model_rows(self) -> RowSet:
        """The rows that `criterion` judges, with any shapes of the model as further terms."""
        return self.rowset

    @property
    def limit(self) -> str:
        """As in "the set of at most 9"."""
        besides = ["those kept by hand"] * (len(self.required) > self.most)
        besides += ["the confounders"] * bool(self.confounders)
        return f"at most {self.most}" + f" (besides {joined(besides)})" * bool(besides)

    @property
    def chance(self) -> float:
        """How often shuffled responses give features as good as the best of these."""
        return self.test.p_value(self.candidates)

    @property
    def beats_chance(self) -> bool:
        return self._passes

    @cached_property
    def _passes(self) -> bool:
        return self.test.passes(self.candidates, self.level)

    @cached_property
    def best_by_size(self) -> list[Names]:
        """The best set found of each size, under the same constraints, to a few past the limit."""
        rowset, needed = self.rowset, self.rowset.positions(self.required)
        if not len(self.candidates) or not rowset.qr.can_fit(needed):
            return []
        most = min(max(self.most, MOST_FEATURES) + 3, _LARGEST_DRAWN)
        found = best_of_each_size(
            usual_criterion(rowset), self.candidates, needed, most, close_pairs(rowset)
        )
        return [rowset.in_table_order(rowset.named(features)) for features in found]


def confounders(rowset: RowSet, constraints: Constraints) -> Names:
    """The second half of double selection: the features that predict the variable of interest."""
    focus, qr = constraints.focus, rowset.qr
    if focus is None:
        return ()

    def compute() -> Names:
        others = rowset.positions(
            without(rowset.named(varying(rowset)), [focus, *constraints.excluded])
        )
        found: set[str] = set()
        for column in qr.columns(rowset.positions([focus])) if len(others) else ():
            if not qr.lengths[column]:
                continue
            unit = np.column_stack([qr.unit[:, :-1], qr.unit[:, column]])
            criterion = Criterion.of(
                Objective(replace(qr, unit=unit, outcomes=None)), effects_of_design(rowset)
            )
            # Near AIC the search would fill the model with chance predictors, which only cost rows.
            criterion = replace(criterion, per_column=max(criterion.per_column, _PER_CONFOUNDER))
            best, criterion = penalised_search(
                criterion, others, others[:0], _MOST_CONFOUNDERS, close_pairs(rowset)
            )
            total = criterion.total(
                criterion.objective.refit(best), criterion.columns[best].sum(), len(best)
            )
            found |= set(rowset.named(best) if total < criterion.total(1.0, 0, 0) else ())
        return _leaving_an_estimate(rowset, focus, rowset.most_relevant(found))

    return rowset.cache.get(("confounders", focus, constraints.excluded), compute)


def _leaving_an_estimate(rowset: RowSet, focus: str, ranked: Iterable[str]) -> Names:
    """Several columns can repeat it together, as the other dummies of one category do."""

    def repeats(names: list[str]) -> bool:
        with_it, alone = (
            Solution.of(rowset.qr, rowset.positions(n)) for n in ([*names, focus], names)
        )
        return len(with_it.redundant) > len(alone.redundant)

    kept = list(ranked)
    if rowset.qr.can_fit(rowset.positions([*kept, focus])) and repeats(kept):
        tried, kept = kept, []
        for name in tried:
            kept += [name] * (not repeats([*kept, name]))
    return rowset.in_table_order(kept)


def recommendation(rowset: RowSet, constraints: Constraints, most: int) -> Recommendation:
    """It depends on the person's own decisions alone, so taking a suggestion cannot change it."""
    required, dropped = constraints.required, constraints.excluded

    def compute() -> Recommendation:
        candidates = candidates_in(rowset, dropped)
        search = FeatureSearch(rowset, usual_criterion(rowset), required, most)
        found = search.run(candidates)
        shared = confounders(rowset, constraints)
        names = rowset.in_table_order(required.union(found.names, shared))
        return Recommendation(
            rowset,
            names,
            found.candidates,
            required,
            most,
            found.criterion,
            chance_test(rowset),
            shared,
            dict(constraints.unsuitable),
            found.few_rows,
        )

    return rowset.cache.get(
        ("recommendation", required, dropped, constraints.focus, most), compute, most=8
    )
