"""How the classes differ in an attribute's values: in heat, in level and in trend.

Each difference is a sum of one part for each id, so flipping the parts' signs at random shows what
chance gives. Shuffling the labels would not: a class with fewer rows or more blanks is noisier.
"""

from dataclasses import dataclass

import numpy as np

from workbench.sequences.arrays import Flags, Floats
from workbench.sequences.slices import Slice


@dataclass(frozen=True, eq=False)
class Contrast:
    """The positive class's weighted mean minus the negative's, for each of some columns."""

    # Id by column. They sum to the difference.
    parts: Floats
    # Class (negative, positive) by column.
    means: Floats

    @classmethod
    def of(cls, sums: Floats, weights: Floats, positive: Flags) -> "Contrast":
        """`sums` is id by column: each id's value times its weight."""
        totals = np.bincount(positive, weights, minlength=2)
        if not totals.all():
            return cls(np.zeros(sums.shape), np.zeros((2, sums.shape[1])))
        centred = sums - np.outer(weights, sums.sum(axis=0) / totals.sum())
        # Where all ids are alike, rounding error would otherwise pass for a difference.
        centred[np.abs(centred) < 1e-12] = 0
        parts = centred / np.where(positive, totals[1], -totals[0])[:, np.newaxis]
        means = np.stack([sums[~positive].sum(axis=0), sums[positive].sum(axis=0)])
        return cls(parts, means / totals[:, np.newaxis])

    @property
    def difference(self) -> Floats:
        return np.asarray(self.parts.sum(axis=0))

    @property
    def error(self) -> Floats:
        """The standard error if the classes were alike. It is infinite where nothing varies."""
        error = np.sqrt((self.parts**2).sum(axis=0))
        return np.where(error > 0, error, np.inf)

    @property
    def z(self) -> Floats:
        return self.difference / self.error


@dataclass(frozen=True, eq=False)
class Differences:
    """Blanks are left out of all of these.

    `heat` has a column for each level. The others have one column for an attribute that runs
    from low to high, and otherwise one for the share of each level.
    """

    heat: Contrast
    level: Contrast
    trend: Contrast


def differences(view: Slice, name: str, scores: Floats | None = None) -> Differences:
    """`scores` stands in for the normal scores of the attribute's values, one for each event."""
    levels, size = view.levels[name], len(view.ids)
    scores = levels.scores if scores is None else scores
    known = view.codes(name) < levels.known
    member, codes, step = view.member[known], view.codes(name)[known], view.step[known]
    positive = view.events.positive[view.ids]

    def by_level(weights: Floats) -> Floats:
        cells = np.bincount(member * levels.known + codes, weights, size * levels.known)
        return cells.reshape(size, levels.known).astype(float)

    def summed(weights: Floats) -> Floats:
        if scores is None:
            return by_level(weights)
        return np.bincount(member, weights * scores[view.index[known]], size).astype(float)[
            :, np.newaxis
        ]

    heat, counts = by_level(view.share[known]), np.bincount(member, minlength=size)
    equal = 1 / counts[member]
    centred = step - np.bincount(member, step * equal, size)[member]
    spread = np.bincount(member, centred**2, size).round(10)
    # A slope from few rows is noisy and counts for less, but no long record outweighs the rest.
    damping = np.median(spread[spread > 0]) if spread.any() else 1.0
    return Differences(
        heat=Contrast.of(heat, heat.sum(axis=1), positive),
        level=Contrast.of(summed(equal), (counts > 0).astype(float), positive),
        trend=Contrast.of(
            summed(centred / (spread + damping)[member]), spread / (spread + damping), positive
        ),
    )
