"""The pair rule: strongest pair first, drop the less relevant of the two."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass

import numpy as np

from workbench.models.arrays import Floats, Indices
from workbench.models.least_squares.qr import DesignQR
from workbench.models.least_squares.strength import strength
from workbench.selection.rowset import TIE_DIGITS, RowSet

_ROWS_AT_ONCE = 256


@dataclass(frozen=True)
class Pair:
    keep: int
    drop: int
    strength: float


@dataclass(frozen=True)
class PairSearch:
    # The pairs that the rule acts on, in its order.
    drops: tuple[Pair, ...]
    # All pairs above the limit. One drop can settle many.
    count: int


def search_pairs(
    qr: DesignQR, ranked: Indices, limit: float, accepted: Collection[tuple[int, int]] = ()
) -> PairSearch:
    """`ranked` holds the features in falling order of preference, which is usually relevance.

    A wide table has millions of pairs, so they are never listed. A feature goes at its strongest
    pair with a more relevant feature that is still there, which is one that goes at a weaker
    pair or never. Taking the features in order of relevance settles each in a single look.
    """
    goes_at = np.full(len(ranked), limit, dtype=np.float64)
    place = {int(feature): index for index, feature in enumerate(ranked)}
    exempt: dict[int, list[int]] = {}
    for pair in accepted:
        if pair[0] in place and pair[1] in place:
            first, second = sorted(place[feature] for feature in pair)
            exempt.setdefault(second, []).append(first)
    found, count = [], 0
    for index, row in _rows_below_diagonal(qr, ranked):
        row[exempt.get(index, [])] = 0.0
        count += int(np.count_nonzero(row > limit))
        live = row * (row > goes_at[:index])
        partner = int(live.argmax())
        if live[partner] > 0:
            goes_at[index] = live[partner]
            found.append((-float(live[partner]), partner, index))
    drops = (Pair(int(ranked[keep]), int(ranked[drop]), -r) for r, keep, drop in sorted(found))
    return PairSearch(tuple(drops), count)


def pairs_by_name(
    rowset: RowSet, ranked: tuple[str, ...], limit: float, accepted: frozenset[tuple[str, str]]
) -> PairSearch:
    def compute() -> PairSearch:
        place = rowset.position
        exempt = [(place[first], place[second]) for first, second in accepted]
        return search_pairs(rowset.qr, rowset.positions(ranked), limit, exempt)

    return rowset.cache.get(("pairs", ranked, limit, accepted), compute)


def _rows_below_diagonal(qr: DesignQR, features: Indices) -> Iterator[tuple[int, Floats]]:
    for start in range(1, len(features), _ROWS_AT_ONCE):
        end = start + _ROWS_AT_ONCE
        rows = strength(qr, features[start:end], features[:end]).round(TIE_DIGITS)
        for index, row in enumerate(rows, start):
            yield index, row[:index]


def cluster_of(feature: int, drops: Collection[Pair]) -> list[Pair]:
    """The drops that end with the same survivor as this feature."""
    keeper = {pair.drop: pair.keep for pair in drops}

    def survivor(member: int) -> int:
        while member in keeper:
            member = keeper[member]
        return member

    root = survivor(feature)
    return [pair for pair in drops if survivor(pair.keep) == root]
