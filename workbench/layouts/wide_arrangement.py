"""A good linear arrangement of thousands of features, in bounded time and with no p x p copy."""

import numpy as np

from workbench.layouts.arrangement import move_to_slot
from workbench.layouts.inputs import Floats, Integers

POWER_STEPS = 12
SWEEP_BUDGET = 32_000_000  # sweeps x features²
FEWEST_SWEEPS, MOST_SWEEPS = 2, 6


def swept_order(matrix: Floats, degrees: Floats, visit: Integers) -> Integers:
    """Start from the spectral order; then move each feature in `visit` to its best place."""
    order = _spectral_order(matrix, degrees, visit)
    sweeps = min(MOST_SWEEPS, max(FEWEST_SWEEPS, SWEEP_BUDGET // len(order) ** 2))
    for _ in range(sweeps):
        if not _sweep(matrix, degrees, order, visit):
            break
    return order


def _spectral_order(matrix: Floats, degrees: Floats, visit: Integers) -> Integers:
    """By the second eigenvector of the degree-normalised matrix, from subspace iteration."""
    if not degrees.any():
        return visit.copy()
    root = np.sqrt(degrees + matrix.diagonal() + 1e-9 * degrees.max())[:, None]
    trivial = root / np.linalg.norm(root)
    image = np.empty((len(matrix), 8))
    image[visit] = np.random.default_rng(0).standard_normal(image.shape)
    for _ in range(POWER_STEPS):
        basis = np.linalg.qr(image - trivial @ (trivial.T @ image)).Q
        image = matrix @ (basis / root).astype(matrix.dtype) / root
    leading = basis @ np.linalg.eigh(basis.T @ image).eigenvectors[:, -1] / root[:, 0]
    leading = leading[visit] if leading[visit[0]] < 0 else -leading[visit]
    order: Integers = visit[np.argsort(leading, kind="stable")]
    return order


def _sweep(matrix: Floats, degrees: Floats, order: Integers, visit: Integers) -> bool:
    """One pass of best insertions, in place. The arithmetic is that of `_insertion_changes`."""
    count = len(order)
    lean = np.zeros(count + 1)
    cuts = np.zeros(count + 1)
    for place, feature in enumerate(order):
        before = matrix[feature].take(order[:place]).sum(dtype=np.float64)
        cuts[place + 1] = cuts[place] + degrees[feature] - 2 * before
    tolerance = 1e-12 * degrees.sum()
    moved = False
    for feature in visit:
        place = int((order == feature).argmax())
        row = matrix[feature].take(order)
        row[place] = 0
        lean[0] = -degrees[feature]
        np.multiply(row, 2, out=lean[1:])
        lean.cumsum(out=lean)
        totals = lean.cumsum() + cuts
        totals[: place + 1] -= lean[: place + 1]
        totals[: place + 1] -= totals[place] - totals[place + 1]
        slot = int(totals.argmin())
        if totals[slot] < totals[place] - tolerance:
            if slot > place:
                cuts[place + 1 : slot] = cuts[place + 2 : slot + 1] + lean[place + 2 : slot + 1]
            else:
                cuts[slot + 1 : place + 1] = cuts[slot:place] - lean[slot:place]
            move_to_slot(order, place, slot)
            moved = True
    return moved
