"""Lower the Picasso loss by trying every arrangement of each 2 x 3 and 3 x 2 window of cells."""

from functools import cache
from itertools import cycle, islice, permutations, product

import numpy as np

from workbench.layouts.grid_loss import GridLoss
from workbench.layouts.inputs import Floats, Integers

EMPTY = -1
FIRST, SECOND = np.triu_indices(6, 1)
# (width, height, x offset, y offset). Between them these tilings hold every window once.
TILINGS = [
    tiling
    for short, long in [(0, 0), (1, 1), (0, 2), (1, 0), (0, 1), (1, 2)]
    for tiling in [(2, 3, short, long), (3, 2, long, short)]
]
MOST_ROUNDS = 20
# A moved feature costs one row of the interaction matrix. Past this many entries, the search
# ends with the round that it is in.
ENTRY_BUDGET = 100_000_000


def search_windows(loss: GridLoss, start: Integers) -> Integers:
    """Cells with a loss no higher than that of `start`, and the top feature where it was."""
    cells = start.copy()
    count = len(cells)
    if count < 3 or not loss.diagonal.any():
        return cells
    slopes = loss.times(np.arange(count), cells.astype(np.float64))
    idle = entries = 0
    for step, tiling in enumerate(islice(cycle(TILINGS), MOST_ROUNDS * len(TILINGS))):
        if idle == len(TILINGS) or (entries > ENTRY_BUDGET and step % len(TILINGS) == 0):
            break
        members, shifts = _improving_windows(loss, cells, slopes, *tiling)
        idle = 0 if len(members) else idle + 1
        # Each window was judged with the others at rest. If together they do not lower the
        # loss, the better half is tried, down to the single best, which does.
        while len(members):
            moves = (members != EMPTY) & shifts.any(axis=2)
            movers, steps = members[moves], shifts[moves]
            change = loss.times(movers, steps.astype(np.float64))
            entries += len(movers) * count
            if (steps * (2 * slopes[movers] + change[movers])).sum() < 0:
                cells[movers] += steps
                slopes += change
                break
            members, shifts = members[: len(members) // 2], shifts[: len(members) // 2]
    return cells


def _improving_windows(
    loss: GridLoss, cells: Integers, slopes: Floats, width: int, height: int, *offset: int
) -> tuple[Integers, Integers]:
    """The features in each window that can be improved, and their best shifts; best first."""
    tiles, within = np.divmod(cells - offset, (width, height))
    tiles -= tiles.min(axis=0)
    _, window = np.unique(tiles @ (tiles[:, 1].max() + 1, 1), return_inverse=True)
    members = np.full((window.max() + 1, 6), EMPTY)
    spot = within[:, 0] * height + within[:, 1]
    members[window, spot] = np.arange(len(cells))

    filled = members != EMPTY
    springs = loss.springs(members[:, FIRST], members[:, SECOND])
    coefficients = np.hstack(
        [
            (slopes[members] * filled[:, :, None]).reshape(-1, 12),
            loss.diagonal[members] * filled,
            springs * (filled[:, FIRST] & filled[:, SECOND]),
        ]
    )
    shifts, terms = _arrangements(width, height)
    changes = coefficients @ terms
    top = loss.ranking[0]
    changes[window[top], shifts[:, spot[top]].any(axis=1)] = np.inf
    best = changes.argmin(axis=1)
    lowest = changes[np.arange(len(best)), best]
    improving = np.flatnonzero(lowest < -1e-10 * loss.diagonal.max())
    improving = improving[np.argsort(lowest[improving], kind="stable")]
    return members[improving], shifts[best[improving]]


@cache
def _arrangements(width: int, height: int) -> tuple[Integers, Floats]:
    """Each arrangement's shifts D, and what multiplies AP and A in its change 2 D'AP + D'AD."""
    spots = np.array(list(product(range(width), range(height))))
    shifts = spots[np.array(list(permutations(range(6))))] - spots
    terms = [
        2 * shifts.reshape(-1, 12),
        (shifts**2).sum(axis=2),
        -2 * (shifts[:, FIRST] * shifts[:, SECOND]).sum(axis=2),
    ]
    return shifts, np.hstack(terms).T.astype(np.float64)
