"""Search for the order of Radviz anchors whose plane explains most of the response."""

from itertools import permutations

import numpy as np

from workbench.layouts.inputs import Floats, Integers

MOST_EXHAUSTIVE = 9
MOST_STARTS = 64
SWAP_BUDGET = 4_000_000  # swaps judged in all
# A spread this much smaller than the other is rounding error: the points lie on a line.
FLAT = 1e-12


def best_anchor_order(covariance: Floats, cross: Floats, circle: Floats) -> Integers:
    """Turning or mirroring the circle changes no R², so feature 0 keeps the first anchor."""
    count = len(cross)
    if count <= 3 or not cross.any():
        return np.arange(count)
    if count <= MOST_EXHAUSTIVE:
        # Row by row: the anchor that each feature takes.
        seats = np.array(
            [(0, *rest) for rest in permutations(range(1, count)) if rest[0] < rest[-1]]
        )
    else:
        seats = _descend(covariance, cross, circle)
    x, y = circle[seats, 0], circle[seats, 1]
    pull_x, pull_y = x @ covariance, y @ covariance
    spreads = (x * pull_x).sum(axis=1), (x * pull_y).sum(axis=1), (y * pull_y).sum(axis=1)
    best = seats[_r2(*spreads, x @ cross, y @ cross).round(12).argmax()]
    order = np.argsort((best - best[0]) % count)
    return order if order[1] < order[-1] else np.roll(order[::-1], 1)


def _descend(covariance: Floats, cross: Floats, circle: Floats) -> Integers:
    """Best-swap ascent of R², from the given order, an informed one and seeded random ones."""
    count = len(cross)
    first, second = np.triu_indices(count, 1)
    variances = covariance.diagonal()
    apart = variances[first] + variances[second] - 2 * covariance[first, second]
    rng = np.random.default_rng(0)
    starts = min(MOST_STARTS, max(2, SWAP_BUDGET // (count * len(first))))
    # Features that raise the response on one side of the circle, those that lower it opposite.
    informed = np.argsort(circle[:, 0])[np.argsort(np.argsort(cross))]
    randoms = [rng.permutation(count) for _ in range(starts - 2)]
    seats = np.array([np.arange(count), informed, *randoms])
    active, reached, judged = np.arange(starts), np.zeros(starts), 0
    while len(active) and judged < SWAP_BUDGET:
        x, y = circle[seats[active], 0], circle[seats[active], 1]
        pull_x, pull_y = x @ covariance, y @ covariance
        dx, dy = x[:, second] - x[:, first], y[:, second] - y[:, first]
        lean_x, lean_y = pull_x[:, first] - pull_x[:, second], pull_y[:, first] - pull_y[:, second]
        swapped = _r2(
            (x * pull_x).sum(axis=1)[:, None] + dx * (2 * lean_x + dx * apart),
            (x * pull_y).sum(axis=1)[:, None] + dx * lean_y + dy * (lean_x + dx * apart),
            (y * pull_y).sum(axis=1)[:, None] + dy * (2 * lean_y + dy * apart),
            (x @ cross)[:, None] + dx * (cross[first] - cross[second]),
            (y @ cross)[:, None] + dy * (cross[first] - cross[second]),
        )
        judged += swapped.size
        highest = swapped.max(axis=1)
        improves = highest > reached[active] + 1e-12
        active, swaps = active[improves], swapped.argmax(axis=1)[improves]
        reached[active] = highest[improves]
        one, other = first[swaps], second[swaps]
        seats[active, one], seats[active, other] = seats[active, other], seats[active, one]
    return np.vstack([np.arange(count), seats])


def _r2(xx: Floats, xy: Floats, yy: Floats, with_x: Floats, with_y: Floats) -> Floats:
    """R² from the coordinates' covariances. A tiny ridge covers points that lie on a line."""
    ridge = FLAT * (xx + yy) + FLAT**2
    xx, yy = xx + ridge, yy + ridge
    r2: Floats = (yy * with_x**2 - 2 * xy * with_x * with_y + xx * with_y**2) / (xx * yy - xy**2)
    return r2
