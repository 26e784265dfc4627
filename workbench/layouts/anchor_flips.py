"""Search the flips of Radviz anchors together with their order, for the plane's R².

A flip changes every row's sum, so each set of flips needs its own pass over the rows, while an
order needs only that pass's moments. Many sets are therefore screened on a few rows, and the best
of them are compared on more.
"""

from dataclasses import dataclass
from itertools import product
from operator import attrgetter

import numpy as np

from workbench.layouts.anchor_order import (
    FLAT,
    all_seats,
    climb_by_swaps,
    order_of,
    r2_by_seats,
    seats_by_rank,
)
from workbench.layouts.flip_moments import FlipMoments
from workbench.layouts.inputs import Floats, Integers, Mask
from workbench.layouts.radviz import RadvizMoments, anchors, standard_scores
from workbench.layouts.unit_table import UnitTable
from workbench.runtime.caching import cached_property
from workbench.runtime.subsample import seeded_sample

MOST_PROVEN = 7  # features, up to which every order of every set of flips is covered
SCREENING_ROWS = 1_500
SCREENED_SETS = 200  # up to 17 features; fewer above, where each costs more
RANDOM_STARTS = 4
PARENTS_PER_ROUND = 3
_INFORMED_SETS = 6  # the first of `_first_flips`
FINAL_ROWS = 20_000
FINALISTS = 4
RARE = 20  # an outcome is rare in a sample if under one row in so many has it


@dataclass(frozen=True, eq=False)
class Trial:
    """A set of flips, with the best order found for it."""

    flips: Mask
    seats: Integers
    r2: float

    @property
    def order(self) -> Integers:
        return order_of(self.seats)

    @cached_property
    def rank(self) -> tuple[float, int]:
        """The best sorts first; of equals, the one with fewer flips."""
        return -round(self.r2, 10), int(np.count_nonzero(self.flips))


_RANK = attrgetter("rank")


def best_flips_and_order(table: UnitTable, scores: Floats) -> Trial:
    """The best arrangement found, with its R² on all the rows."""
    unflipped = np.zeros(table.width, dtype=bool)
    if table.width == 0 or not scores.any():
        return Trial(unflipped, np.arange(table.width), 0.0)
    screen = _try_all if table.width <= MOST_PROVEN else _screen
    finalists = sorted(screen(*_sample(table, scores, SCREENING_ROWS)), key=_RANK)[:FINALISTS]
    # The plain picture always competes, so flipping never does worse.
    finalists.append(Trial(unflipped, np.arange(table.width), 0.0))
    sample = FlipMoments(*_sample(table, scores, FINAL_ROWS))
    moments = map(RadvizMoments, *sample.under(np.array([trial.flips for trial in finalists])))
    best = min(map(_reorder, finalists, moments), key=_RANK)
    if len(table) <= FINAL_ROWS:
        return best
    return _reorder(best, RadvizMoments.of_scaled(table.flip(best.flips), scores))


def _sample(table: UnitTable, scores: Floats, most: int) -> tuple[UnitTable, Floats]:
    """Rows at random. Rows with a rare outcome are added, lest the sample miss it."""
    rows = seeded_sample(len(table), most)
    unusual = scores != np.median(scores[rows])
    if unusual[rows].sum() < len(rows) // RARE:
        rare = np.flatnonzero(unusual)
        rows = np.union1d(rows, rare[seeded_sample(len(rare), most // RARE)])
    return table.take(rows), standard_scores(scores[rows], len(rows))


def _reorder(trial: Trial, moments: RadvizMoments) -> Trial:
    """The same flips with these moments, after a thorough search for their order."""
    orders = np.array(moments.best_order()), trial.order
    return min((Trial(trial.flips, np.argsort(o), moments.plane(o).r2) for o in orders), key=_RANK)


def _try_all(table: UnitTable, scores: Floats) -> list[Trial]:
    choices = [(False, True) if varies else (False,) for varies in table.one != table.zero]
    flips, seats = np.array(list(product(*choices))), all_seats(table.width)
    r2 = r2_by_seats(*FlipMoments(table, scores).under(flips), anchors(table.width), seats)
    return list(map(Trial, flips, seats[r2.argmax(axis=1)], r2.max(axis=1).tolist()))


def _screen(table: UnitTable, scores: Floats) -> list[Trial]:
    """Best-first search: each round tries the sets one flip away from the best sets so far."""
    count, moments = table.width, FlipMoments(table, scores)
    budget = max(SCREENED_SETS * 17**2 // max(count, 17) ** 2, _INFORMED_SETS)
    single_flips = np.eye(count, dtype=bool)[table.one != table.zero]
    tried: dict[bytes, Trial] = {}
    waiting: list[Trial] = []
    proposed = [(flips, np.arange(count)) for flips in _first_flips(table, scores)]
    while True:
        fresh = {f.tobytes(): (f, seats) for f, seats in proposed if f.tobytes() not in tried}
        trials = _try(list(fresh.values())[: budget - len(tried)], moments)
        tried.update((trial.flips.tobytes(), trial) for trial in trials)
        waiting = sorted([*waiting, *trials], key=_RANK)
        if len(tried) >= budget or not waiting:
            return list(tried.values())
        parents, waiting = waiting[:PARENTS_PER_ROUND], waiting[PARENTS_PER_ROUND:]
        proposed = [(flips, p.seats) for p in parents for flips in p.flips ^ single_flips]


def _first_flips(table: UnitTable, scores: Floats) -> list[Mask]:
    """No flips, flips by the signs of the correlations and slopes, random ones, and opposites."""
    centred = table.scaled()
    centred -= centred.mean(axis=0)
    cross = scores @ centred
    signs = [np.zeros(table.width, dtype=bool), cross < 0, _slopes(centred.T @ centred, cross) < 0]
    signs += list(np.random.default_rng(0).random((RANDOM_STARTS, table.width)) < 0.5)
    return [side & (table.one != table.zero) for flips in signs for side in (flips, ~flips)]


def _try(proposed: list[tuple[Mask, Integers]], moments: FlipMoments) -> list[Trial]:
    """Order each set of flips by swaps, from the seats proposed and from informed ones."""
    if not proposed:
        return []
    flips, inherited = map(np.array, zip(*proposed, strict=True))
    circle, (covariances, crosses) = anchors(flips.shape[1]), moments.under(flips)
    starts = np.vstack([inherited, seats_by_rank(_slopes(covariances, crosses), circle)])
    seats, r2 = climb_by_swaps(
        np.vstack([covariances] * 2), np.vstack([crosses] * 2), circle, starts
    )
    better = np.arange(len(flips)) + len(flips) * r2.reshape(2, -1).argmax(axis=0)
    return list(map(Trial, flips, seats[better], r2[better].tolist()))


def _slopes(covariance: Floats, cross: Floats) -> Floats:
    """Least squares with a slight ridge, since weights that sum to one are collinear."""
    ridge = 1e-6 * covariance.trace(axis1=-2, axis2=-1)[..., None, None] + FLAT
    steadied = covariance + ridge * np.eye(cross.shape[-1])
    return np.linalg.solve(steadied, cross[..., None])[..., 0]
