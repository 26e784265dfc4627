"""The share of comparable pairs of rows that a prediction puts in the right order."""

import numpy as np

from workbench.models.arrays import Flags, Floats, Indices


def concordance(
    stages: Indices, predicted: Floats, weights: Floats, can_lead: Flags | None = None
) -> tuple[float, Floats]:
    """Harrell's C, which for two stages is the AUC, and each row's influence on it.

    A pair is comparable when one row has the lower stage and `can_lead`. It is in the right order
    when that row also has the lower prediction, and a tie counts a half. O(n log² n).
    """
    ranks = np.unique(predicted, return_inverse=True)[1]
    leading = weights if can_lead is None else weights * can_lead
    right, pairs = _below(stages, ranks, leading)
    right_above, pairs_above = _below(stages.max() - stages, ranks.max() - ranks, weights)
    total = weights @ pairs
    if not total:
        return np.nan, np.zeros(len(stages))
    share = float(weights @ right / total)
    influence = weights * (right - share * pairs) + leading * (right_above - share * pairs_above)
    return share, influence / total


def _below(stages: Indices, ranks: Indices, weights: Floats) -> tuple[Floats, Floats]:
    """For each row, the weight of the rows at lower stages: those with a lower rank, and all."""
    right, span = np.zeros(len(stages)), len(stages) + 1
    # Two stages first differ at one bit, so each pair is counted in exactly one round.
    for bit in range(int(stages.max()).bit_length()):
        is_upper, floors = (stages >> bit) & 1 == 1, (stages >> (bit + 1)) * span
        keys = (floors + ranks)[~is_upper]
        order = np.argsort(keys)
        keys, sums = keys[order], np.append(0.0, np.cumsum(weights[~is_upper][order]))
        upper = np.flatnonzero(is_upper)
        upper = upper[np.argsort((floors + ranks)[upper])]
        wanted = (floors + ranks)[upper]
        ends = sums[np.searchsorted(keys, wanted)] + sums[np.searchsorted(keys, wanted, "right")]
        right[upper] += ends / 2 - sums[np.searchsorted(keys, floors[upper])]
    return right, np.append(0.0, np.cumsum(np.bincount(stages, weights)))[stages]
