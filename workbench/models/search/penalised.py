"""The set of features with the best penalised fit, and among near equals the least overlap."""

import math

import numpy as np

from workbench.models.arrays import Indices
from workbench.models.blas import one_thread
from workbench.models.least_squares.collinearity import vifs
from workbench.models.least_squares.solution import Solution
from workbench.models.search.close_pairs import ClosePairs
from workbench.models.search.criterion import Criterion
from workbench.models.search.moves import DIGITS, NEAR_TIE, Moves
from workbench.models.search.overlap_bound import OverlapBound
from workbench.models.search.problem import Features
from workbench.runtime.memory import room_for

_WORK = "Searching for the features"
_MOST_ROUNDS = 20
# Growth stops once this many sizes in a row have done no better.
_PATIENCE = 3


@one_thread()
def penalised_search(
    criterion: Criterion,
    candidates: Indices,
    required: Indices,
    most: int,
    pairs: ClosePairs,
    bound: OverlapBound | None = None,
    start: Indices | None = None,
) -> tuple[Indices, Criterion]:
    """At least one feature, unless none fits the rows, and the criterion that chose them.

    `candidates` holds `required`, and its order breaks ties. The required features stay even when
    they are more than `most`. Given a `start` that is allowed, it only moves on from there.
    """
    objective = criterion.objective
    needed = tuple(np.flatnonzero(np.isin(candidates, required)).tolist())
    with room_for(5 * objective.qr.unit.nbytes, _WORK):
        moves = Moves(objective.quadratic, criterion, candidates, needed, bound)
        near = () if start is None else np.flatnonzero(np.isin(candidates, [*required, *start]))
        leaders = [first] if 0 < len(first := tuple(map(int, near))) <= most else []
        if moves.best(leaders) is None:
            leaders = _leaders(moves, needed, min(most, len(candidates)), pairs)
        judge = _Finalists(criterion, candidates, moves)
        best = judge.best(leaders) if leaders else needed
        for _ in range(_MOST_ROUNDS if leaders else 0):
            if objective.refits:
                around = objective.around(candidates[list(best)])
                moves = Moves(around, criterion, candidates, needed, bound)
            nearby = moves.removed(best, 4)
            nearby += moves.exchanged(best, 8) + (moves.added(best, 3) if len(best) < most else [])
            best, last = judge.best([best, *nearby]), best
            if best == last:
                break
    return candidates[list(best)], judge.criterion


@one_thread()
def best_of_each_size(
    criterion: Criterion, candidates: Indices, required: Indices, most: int, pairs: ClosePairs
) -> list[Indices]:
    """As `penalised_search` finds them, but going on to the size `most`."""
    objective = criterion.objective
    needed = tuple(np.flatnonzero(np.isin(candidates, required)).tolist())
    with room_for(5 * objective.qr.unit.nbytes, _WORK):
        moves = Moves(objective.quadratic, criterion, candidates, needed)
        leaders = _leaders(moves, needed, min(most, len(candidates)), pairs, patience=most)
    return [candidates[list(leader)] for leader in leaders]


def _leaders(
    moves: Moves, needed: Features, most: int, pairs: ClosePairs, patience: int = _PATIENCE
) -> list[Features]:
    """The best set found of each size."""
    by_size, backward = {len(needed): needed}, moves.eliminated()
    record, idle = moves.total(needed), 0
    for size in range(len(needed) + 1, most + 1):
        grown = moves.added(by_size[size - 1], 3, NEAR_TIE)
        if size - 2 in by_size:
            grown += moves.with_pair(by_size[size - 2], pairs)
        starts = {moves.best(grown), moves.best([backward[size]] if size in backward else [])}
        leader = moves.best([moves.improved(start) for start in starts if start])
        if leader is None:
            break
        by_size[size] = leader
        record, idle = (
            min(record, moves.total(leader)),
            (idle + 1) * (moves.total(leader) >= record),
        )
        later = (subset for larger, subset in backward.items() if size < larger <= most)
        if idle >= patience and all(moves.total(subset) >= record for subset in later):
            break
    return list(filter(None, by_size.values()))


class _Finalists:
    """Judges sets by the family's own fit, the floor for each feature, and their overlap."""

    def __init__(self, criterion: Criterion, candidates: Indices, moves: Moves) -> None:
        self._objective, self._candidates, self._moves = criterion.objective, candidates, moves
        self.criterion = criterion
        self._unexplained: dict[Features, float] = {}
        self._largest_vifs: dict[Features, float] = {}

    def best(self, subsets: list[Features]) -> Features:
        is_first = not self._unexplained
        subsets = [subset for subset in subsets if self._moves.total(subset) < math.inf]
        for subset in subsets:
            if subset not in self._unexplained:
                self._unexplained[subset] = (
                    self._objective.refit(self._candidates[list(subset)])
                    if self._objective.refits
                    else self._moves.unexplained(subset)
                )
        if is_first:
            self.criterion = self.criterion.with_floor(
                self._unexplained[min(subsets, key=self._fit)]
            )
        best = math.inf, subsets[0]
        for fit, subset in sorted((self._fit(subset), subset) for subset in subsets):
            # Overlap only adds to the total, so a set that is already behind needs no VIFs.
            if round(fit, DIGITS) <= best[0]:
                best = min(best, (round(fit + self._overlap(subset), DIGITS), subset))
        return best[1]

    def _fit(self, subset: Features) -> float:
        columns = self._moves.charged(subset)
        return float(self.criterion.total(self._unexplained[subset], columns, len(subset)))

    def _overlap(self, subset: Features) -> float:
        if not self.criterion.charges_overlap:
            return 0.0
        if subset not in self._largest_vifs:
            found = vifs(Solution.of(self._objective.qr, self._candidates[list(subset)]))
            self._largest_vifs[subset] = float(found[np.isfinite(found)].max(initial=1.0))
        return self.criterion.overlap(self._largest_vifs[subset])
