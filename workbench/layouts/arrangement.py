"""Minimum linear arrangement: the order with the least sum of weight x distance over all pairs.

That sum is also the sum, over every prefix of the order, of its cut: the weight between the
prefix and the rest. Weights here are symmetric with a zero diagonal.
"""

import numpy as np

from workbench.layouts.inputs import Floats, Integers

MOST_STARTS = 24
# Starts x features³, which the time follows. It allows every start up to 40 features.
RESTART_BUDGET = MOST_STARTS * 40**3 * 2


def proven_order(weights: Floats) -> Integers:
    """A dynamic program over the 2^p sets of features that can form a prefix."""
    count = len(weights)
    cost = _cut_of_every_set(weights)
    bits = 1 << np.arange(count)
    sizes = np.bitwise_count(np.arange(len(cost)))
    best = np.full(len(cost), np.inf)
    best[0] = 0
    for size in range(1, count + 1):
        sets = np.flatnonzero(sizes == size)
        # Flipping an absent feature's bit gives a larger set, whose entry is still infinite.
        best[sets] = cost[sets] + best[sets ^ bits[:, None]].min(axis=0)
    order, prefix = [], len(cost) - 1
    while prefix:
        members = np.flatnonzero(prefix & bits)[::-1]
        # Rounded, so that noise in the last digit does not choose between equal orders.
        before = best[prefix ^ bits[members]]
        last = members[np.argmax(before <= before.min() * (1 + 1e-13))]
        order.append(last)
        prefix ^= int(bits[last])
    return np.array(order[::-1], dtype=np.intp)


def restarted_order(weights: Floats) -> Integers:
    """Best-insertion descent from the spectral order and seeded random ones, all at once."""
    count = len(weights)
    rng = np.random.default_rng(0)
    starts = min(MOST_STARTS, max(1, RESTART_BUDGET // count**3))
    fiedler = np.linalg.eigh(np.diag(weights.sum(axis=1)) - weights).eigenvectors[:, 1]
    spectral = np.argsort(fiedler if fiedler[0] < 0 else -fiedler, kind="stable")
    orders = np.array([spectral, *(rng.permutation(count) for _ in range(starts - 1))])
    tolerance = 1e-12 * weights.sum()
    costs = np.empty(starts)
    active = np.arange(starts)
    while len(active):
        costs[active], changes = _insertion_changes(weights, orders[active])
        changes = changes.reshape(len(active), -1)
        moves = changes.argmin(axis=1)
        improves = changes[np.arange(len(active)), moves] < -tolerance
        active = active[improves]
        for start, move in zip(active, moves[improves].tolist(), strict=True):
            source, slot = divmod(move, count + 1)
            move_to_slot(orders[start], source, slot)
    best: Integers = orders[np.argmax(costs <= costs.min() + tolerance)]
    return best


def move_to_slot(order: Integers, source: int, slot: int) -> None:
    """Move the feature at `source` to just before the one now at `slot`, in place."""
    feature = order[source]
    if slot > source:
        order[source : slot - 1] = order[source + 1 : slot]
        order[slot - 1] = feature
    else:
        order[slot + 1 : source + 1] = order[slot:source]
        order[slot] = feature


def _cut_of_every_set(weights: Floats) -> Floats:
    cuts = np.zeros(1)
    for feature, row in enumerate(weights):
        inside = np.zeros(1)
        for weight in row[:feature]:
            inside = np.concatenate([inside, inside + weight])
        cuts = np.concatenate([cuts, cuts + row.sum() - 2 * inside])
    return np.maximum(cuts, 0)


def _insertion_changes(weights: Floats, orders: Integers) -> tuple[Floats, Floats]:
    """Each order's cost, and its change when place i moves to slot s, as [order, i, s]."""
    count = len(weights)
    places, slots = np.arange(count), np.arange(count + 1)
    ordered = weights[orders[:, :, None], orders[:, None, :]]
    # lean[i, s]: the weight from place i to the first s places, less its weight to the others.
    lean = ordered @ np.where(places[:, None] < slots, 1.0, -1.0)
    cuts = np.zeros((len(orders), count + 1))
    np.cumsum(-lean[:, places, places], axis=1, out=cuts[:, 1:])
    # Moving right takes the feature out of prefixes i+2..s; moving left adds it to s..i-1.
    right = slots > places[:, None]
    totals = lean @ np.triu(np.ones((count + 1, count + 1)))
    totals += cuts[:, None, :]
    totals -= lean * ~right
    stay = np.where(right, totals[:, places, places + 1, None], totals[:, places, places, None])
    return cuts.sum(axis=1), totals - stay
