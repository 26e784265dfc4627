"""Search for the order of Radviz anchors whose plane explains most of the response.

A search works on `seats`: for each feature, the number of the anchor that it takes.
"""

from functools import cache
from itertools import permutations

import numpy as np

from workbench.layouts.inputs import Floats, Integers

MOST_EXHAUSTIVE = 9
MOST_STARTS = 64
SWAP_BUDGET = 4_000_000  # swaps judged in one climb
# A spread this much smaller than the other is rounding error: the points lie on a line.
FLAT = 1e-12


def best_anchor_order(covariance: Floats, cross: Floats, circle: Floats) -> Integers:
    count = len(cross)
    if count <= 3 or not cross.any():
        return np.arange(count)
    if count <= MOST_EXHAUSTIVE:
        seats = all_seats(count)
    else:
        seats = np.vstack([np.arange(count), _climb_from_many_starts(covariance, cross, circle)])
    return order_of(seats[r2_by_seats(covariance, cross, circle, seats).round(12).argmax()])


def r2_by_seats(covariances: Floats, crosses: Floats, circle: Floats, seats: Integers) -> Floats:
    """For each of k x p seats: k values, or s x k for s sets of moments."""
    x, y = (side.take(seats.T) for side in circle.T)
    pull_x, pull_y = covariances @ x, covariances @ y
    pairs = (x, pull_x), (x, pull_y), (y, pull_y)
    xx, xy, yy = (np.einsum("ij,...ij->...j", *pair) for pair in pairs)
    return _r2(xx, xy, yy, crosses @ x, crosses @ y)


def order_of(seats: Integers) -> Integers:
    """Turning or mirroring the circle changes no R², so feature 0 takes the first anchor."""
    order = np.argsort((seats - seats[:1]) % max(len(seats), 1))
    return order if len(order) < 3 or order[1] < order[-1] else np.roll(order[::-1], 1)


def seats_by_rank(pulls: Floats, circle: Floats) -> Integers:
    """Features that raise the response on one side of the circle, those that lower it opposite."""
    return np.argsort(circle[:, 0])[np.argsort(np.argsort(pulls))]


def climb_by_swaps(
    covariances: Floats, crosses: Floats, circle: Floats, starts: Integers
) -> tuple[Integers, Floats]:
    """Best-swap ascent of R² from each start: the seats reached, and their R².

    Each of the s starts has its own moments, so the shapes are s x p x p, s x p, p x 2 and s x p.
    """
    seats = starts.copy()
    # The first "swap" is of a feature with itself, and stands for staying put.
    first, second = (np.append(0, side) for side in np.triu_indices(len(circle), 1))
    variances = covariances.diagonal(axis1=1, axis2=2)
    distances = variances[:, first] + variances[:, second] - 2 * covariances[:, first, second]
    gains = crosses[:, first] - crosses[:, second]
    active, reached, judged = np.arange(len(seats)), np.zeros(len(seats)), 0
    while len(active) and judged < SWAP_BUDGET:
        x, y = circle[seats[active], 0], circle[seats[active], 1]
        pull_x, pull_y = (np.matvec(covariances[active], side) for side in (x, y))
        cross, apart, gain = crosses[active], distances[active], gains[active]
        dx, dy = x[:, second] - x[:, first], y[:, second] - y[:, first]
        lean_x, lean_y = pull_x[:, first] - pull_x[:, second], pull_y[:, first] - pull_y[:, second]
        swapped = _r2(
            np.vecdot(x, pull_x)[:, None] + dx * (2 * lean_x + dx * apart),
            np.vecdot(x, pull_y)[:, None] + dx * lean_y + dy * (lean_x + dx * apart),
            np.vecdot(y, pull_y)[:, None] + dy * (2 * lean_y + dy * apart),
            np.vecdot(x, cross)[:, None] + dx * gain,
            np.vecdot(y, cross)[:, None] + dy * gain,
        )
        judged += swapped.size
        # Points on a line make R² noisy. Having to beat the record keeps a climb from circling.
        record = np.maximum(reached[active], swapped[:, 0])
        reached[active] = np.maximum(record, swapped.max(axis=1))
        improves = reached[active] > record + 1e-12
        active, swaps = active[improves], swapped.argmax(axis=1)[improves]
        one, other = first[swaps], second[swaps]
        seats[active, one], seats[active, other] = seats[active, other], seats[active, one]
    return seats, reached


@cache
def all_seats(count: int) -> Integers:
    """One for each way round the circle, leaving out turned and mirrored ones."""
    others = (rest for rest in permutations(range(1, count)) if rest[:1] <= rest[-1:])
    return np.array([(0, *rest) for rest in others], order="F")


def _climb_from_many_starts(covariance: Floats, cross: Floats, circle: Floats) -> Integers:
    """From the given order, an informed one and seeded random ones."""
    count = len(cross)
    rng = np.random.default_rng(0)
    starts = min(MOST_STARTS, max(2, 2 * SWAP_BUDGET // (count * count * (count - 1))))
    randoms = [rng.permutation(count) for _ in range(starts - 2)]
    return climb_by_swaps(
        np.broadcast_to(covariance, (starts, count, count)),
        np.broadcast_to(cross, (starts, count)),
        circle,
        np.array([np.arange(count), seats_by_rank(cross, circle), *randoms]),
    )[0]


def _r2(xx: Floats, xy: Floats, yy: Floats, with_x: Floats, with_y: Floats) -> Floats:
    """R² from the coordinates' covariances. A tiny ridge covers points that lie on a line."""
    ridge = FLAT * (xx + yy) + FLAT**2
    xx, yy = xx + ridge, yy + ridge
    r2: Floats = (yy * with_x**2 - 2 * xy * with_x * with_y + xx * with_y**2) / (xx * yy - xy**2)
    return r2
