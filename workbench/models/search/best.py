"""Choose and run the search that a problem's size allows."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from workbench.errors import WorkbenchError
from workbench.models.arrays import Indices
from workbench.models.blas import one_thread
from workbench.models.search.branch_and_bound import prove
from workbench.models.search.leaders import Leaders
from workbench.models.search.problem import Problem
from workbench.models.search.stepwise import Stepwise

MOST_EXACT = 25
MOST_EXACT_COLUMNS = 600
DEFAULT_WIDE_SIZE = 15


@dataclass(frozen=True)
class Subset:
    features: tuple[int, ...]  # positions in `blocks`, rising
    r2: float


@dataclass(frozen=True)
class BestSubsets:
    exact: bool  # False: the best found, not proven the best
    by_size: dict[int, list[Subset]]  # from size 1, the best first


@one_thread()
def best_subsets(
    columns: ArrayLike,
    response: ArrayLike,
    blocks: Iterable[Sequence[int] | Indices],
    max_size: int | None = None,
    per_size: int = 1,
    max_terms: int | None = None,
) -> BestSubsets:
    """The subsets with the highest R² at each size, where size counts features.

    `columns` and `response` are centred, or have the inner products of centred data, as a QR
    factor does. `blocks` lists each feature's columns, which enter together. Sizes 1 to 3 get
    `per_size` subsets, larger sizes one. Subsets of over `max_terms` columns are skipped.
    `max_size` defaults to every size up to 25 features, and to 15 for more. The result is exact
    up to 25 features, unless their blocks are so wide that the proof is out of reach.
    """
    if per_size < 1:
        raise WorkbenchError("Ask for at least one subset of each size.")
    problem = Problem.of(columns, response, blocks, max_terms)
    count = len(problem.widths)
    provable = count <= MOST_EXACT and len(problem.owner) <= MOST_EXACT_COLUMNS
    if max_size is None:
        max_size = count if provable else DEFAULT_WIDE_SIZE
    fitting = int((np.sort(problem.widths).cumsum() <= problem.max_terms).sum())
    max_size = min(max_size, fitting)
    if max_size < 1:
        return BestSubsets(exact=True, by_size={})

    if provable:
        problem = problem.on_own_span()
    leaders = Leaders(max_size, per_size)
    # Good subsets in hand let the proof discard most of the others unseen.
    Stepwise(problem, leaders, breadth=1 if provable else 5).run()
    exact = provable and prove(problem, leaders)
    by_size = {
        size: [
            Subset(features, max(0.0, 1 - leaders.misfit(features)))
            for features in leaders.best(size, leaders.wanted(size))
        ]
        for size in range(1, max_size + 1)
    }
    return BestSubsets(exact, by_size)
