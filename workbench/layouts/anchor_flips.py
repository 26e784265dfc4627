"""Search the flips of Radviz anchors together with their order, for the plane's R².

A flip changes every row's sum, so each set of flips needs its own pass over the rows, while an
order needs only that pass's moments. Many sets are therefore screened on a few rows, and the best
of them are compared on more.
"""

from dataclasses import dataclass

import numpy as np

from workbench.layouts.anchor_order import FLAT, climb_by_swaps, order_of, seats_by_rank
from workbench.layouts.inputs import Floats, Integers, Mask
from workbench.layouts.radviz import RadvizMoments, anchors, standard_scores
from workbench.layouts.unit_table import UnitTable
from workbench.sampling import seeded_sample

MOST_PROVEN = 7  # features, up to which every order of every set of flips is covered
SCREENING_ROWS = 1_500
SCREENED_SETS = 400  # up to 12 features; fewer above, where each costs more
RANDOM_STARTS = 8
PARENTS_PER_ROUND = 6
FINAL_ROWS = 20_000
FINALISTS = 8
RARE = 20  # an outcome is rare in a sample if under one row in so many has it


@dataclass(frozen=True, eq=False)
class Trial:
    """A set of flips, with the best order found for it."""

    flips: Mask
    order: Integers
    r2: float

    def rank(self) -> tuple[float, int]:
        """The best sorts first; of equals, the one with fewer flips."""
        return -round(self.r2, 10), int(self.flips.sum())


def best_flips_and_order(table: UnitTable, scores: Floats) -> Trial:
    """The best arrangement found, with its R² on all the rows."""
    unflipped = np.zeros(table.width, dtype=bool)
    if table.width == 0 or not scores.any():
        return Trial(unflipped, np.arange(table.width), 0.0)
    screened = _screen(*_sample(table, scores, SCREENING_ROWS))
    proven = table.width <= MOST_PROVEN and len(table) <= SCREENING_ROWS
    finalists = screened if proven else screened[:FINALISTS]
    # The plain picture always competes, so flipping never does worse.
    finalists.append(Trial(unflipped, np.arange(table.width), 0.0))
    sample = _sample(table, scores, FINAL_ROWS)
    best = min((_reorder(trial, *sample) for trial in finalists), key=Trial.rank)
    return best if len(table) <= FINAL_ROWS else _reorder(best, table, scores)


def _sample(table: UnitTable, scores: Floats, most: int) -> tuple[UnitTable, Floats]:
    """Rows at random. Rows with a rare outcome are added, lest the sample miss it."""
    rows = seeded_sample(len(table), most)
    unusual = scores != np.median(scores[rows])
    if unusual[rows].sum() < len(rows) // RARE:
        rare = np.flatnonzero(unusual)
        rows = np.union1d(rows, rare[seeded_sample(len(rare), most // RARE)])
    return table.take(rows), standard_scores(scores[rows], len(rows))


def _reorder(trial: Trial, table: UnitTable, scores: Floats) -> Trial:
    """The same flips on these rows, after a thorough search for their order."""
    moments = RadvizMoments.of_scaled(table.flip(trial.flips), scores)
    orders = np.array(moments.best_order()), trial.order
    return min((Trial(trial.flips, o, moments.plane(o).r2) for o in orders), key=Trial.rank)


def _screen(table: UnitTable, scores: Floats) -> list[Trial]:
    """Best-first search: each round tries the sets one flip away from the best sets so far."""
    count = table.width
    budget = max(SCREENED_SETS * 12**2 // max(count, 12) ** 2, PARENTS_PER_ROUND)
    single_flips = np.eye(count, dtype=bool)[table.one != table.zero]
    tried: dict[bytes, Trial] = {}
    waiting: list[Trial] = []
    proposed = [(flips, np.arange(count)) for flips in _first_flips(table, scores)]
    while True:
        fresh = {f.tobytes(): (f, order) for f, order in proposed if f.tobytes() not in tried}
        trials = _try(list(fresh.values())[: budget - len(tried)], table, scores)
        tried.update((trial.flips.tobytes(), trial) for trial in trials)
        waiting = sorted([*waiting, *trials], key=Trial.rank)
        if len(tried) >= budget or not waiting:
            return sorted(tried.values(), key=Trial.rank)
        parents, waiting = waiting[:PARENTS_PER_ROUND], waiting[PARENTS_PER_ROUND:]
        proposed = [(p.flips ^ flip, p.order) for p in parents for flip in single_flips]


def _first_flips(table: UnitTable, scores: Floats) -> list[Mask]:
    """No flips, flips by the signs of the correlations and slopes, random ones, and opposites."""
    centred = table.scaled()
    centred -= centred.mean(axis=0)
    cross = scores @ centred
    signs = [np.zeros(table.width, dtype=bool), cross < 0, _slopes(centred.T @ centred, cross) < 0]
    signs += list(np.random.default_rng(0).random((RANDOM_STARTS, table.width)) < 0.5)
    return [side & (table.one != table.zero) for flips in signs for side in (flips, ~flips)]


def _try(proposed: list[tuple[Mask, Integers]], table: UnitTable, scores: Floats) -> list[Trial]:
    """Order each set of flips by swaps, from the order proposed and from an informed one."""
    if not proposed:
        return []
    circle = anchors(table.width)
    moments = [RadvizMoments.of_scaled(table.flip(flips), scores) for flips, _ in proposed]
    covariances = np.array([each.covariance for each in moments])
    crosses = np.array([each.with_response for each in moments])
    inherited = np.argsort([order for _, order in proposed])
    informed = seats_by_rank(_slopes(covariances, crosses), circle)
    (seats, r2), (other_seats, other_r2) = (
        climb_by_swaps(covariances, crosses, circle, starts) for starts in (inherited, informed)
    )
    seats = np.where((r2 >= other_r2)[:, None], seats, other_seats)
    return [
        Trial(flips, order_of(reached), float(best))
        for (flips, _), reached, best in zip(proposed, seats, np.maximum(r2, other_r2), strict=True)
    ]


def _slopes(covariance: Floats, cross: Floats) -> Floats:
    """Least squares with a slight ridge, since weights that sum to one are collinear."""
    ridge = 1e-6 * covariance.trace(axis1=-2, axis2=-1)[..., None, None] + FLAT
    steadied = covariance + ridge * np.eye(cross.shape[-1])
    return np.linalg.solve(steadied, cross[..., None])[..., 0]
