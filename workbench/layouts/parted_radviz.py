"""Radviz for outcomes with no order: anchors that part them, and the rows that lie among others."""

from itertools import combinations

import numpy as np

from workbench.layouts.inputs import Floats, Integers
from workbench.layouts.radviz import anchors, scale_to_unit
from workbench.runtime.subsample import seeded_sample

_ROWS_SEARCHED, _STARTS = 1000, 3
# A row is astray where its own outcome has less than this chance, by its place alone.
_ASTRAY = 0.05


class Parting:
    """Scores a picture by the share of its spread that lies between the outcomes."""

    def __init__(self, values: Floats, codes: Integers) -> None:
        self.pulls, self.codes = scale_to_unit(values), np.unique(codes, return_inverse=True)[1]
        members = self.codes == np.arange(self.codes.max() + 1)[:, None]
        self._sizes = members.sum(axis=1)
        self._scores = members / np.sqrt(self._sizes)[:, None]

    def points(self, order: Integers, flips: np.ndarray, pulls: Floats | None = None) -> Floats:
        """`flips` is by column."""
        pulls = self.pulls if pulls is None else pulls
        circle = np.column_stack([anchors(len(order))[np.argsort(order)], np.ones(len(order))])
        sums = pulls @ np.where(flips[:, None], -circle, circle) + circle[flips].sum(axis=0)
        return np.asarray(sums[:, :2] / np.where(sums[:, 2:] > 1e-12, sums[:, 2:], 1.0))

    def share(self, points: Floats) -> float:
        """Pillai's trace over 2, which a second direction that parts them raises too."""
        centred = points - points.mean(axis=0)
        between = self._scores @ centred
        inverse = np.linalg.pinv(centred.T @ centred, 1e-10, hermitian=True)
        return float(np.sum(between @ inverse * between) / points.shape[1])

    def contributions(self, order: Integers, flips: np.ndarray) -> Floats:
        """The share that is lost with each anchor's feature held at its mean."""
        columns, means = np.arange(len(order)), self.pulls.mean(axis=0)
        held = (np.where(columns == column, means, self.pulls) for column in order)
        whole = self.share(self.points(order, flips))
        return np.array([whole - self.share(self.points(order, flips, one)) for one in held])

    def astray(self, points: Floats) -> Integers:
        """By linear discriminants, with every outcome as likely as the next. The furthest first."""
        centres = self._scores @ points / np.sqrt(self._sizes)[:, None]
        within = np.atleast_2d(np.cov((points - centres[self.codes]).T))
        gaps = points[:, None] - centres
        logs = -np.sum(gaps @ np.linalg.pinv(within, 1e-10, hermitian=True) * gaps, axis=2) / 2
        own = logs[np.arange(len(points)), self.codes] - np.logaddexp.reduce(logs, axis=1)
        rows = np.flatnonzero(own < np.log(_ASTRAY * 2 / len(centres)))
        return rows[np.argsort(own[rows], kind="stable")]


def part_outcomes(values: Floats, codes: Integers, may_flip: bool) -> tuple[Integers, np.ndarray]:
    """The best order and flips that exchanges and single flips reach, from a few seeded starts."""
    rows, count = seeded_sample(len(codes), _ROWS_SEARCHED), values.shape[1]
    parting, random = Parting(values[rows], codes[rows]), np.random.default_rng(0)
    moves = [*combinations(range(count), 2), *((one, one) for one in range(count * may_flip))]

    def climbed(order: Integers) -> tuple[float, Integers, np.ndarray]:
        flips = np.zeros(count, dtype=bool)
        best, last = parting.share(parting.points(order, flips)), -1.0
        while best > last:
            last = best
            for first, second in moves:
                moved, turned = (
                    order.copy(),
                    flips ^ (np.arange(count) == first) & (first == second),
                )
                moved[[first, second]] = order[[second, first]]
                if (share := parting.share(parting.points(moved, turned))) > best + 1e-4:
                    best, order, flips = share, moved, turned
        return best, order, flips

    starts = [np.arange(count), *(random.permutation(count) for _ in range(_STARTS - 1))]
    return max(map(climbed, starts), key=lambda found: found[0])[1:]
