"""Cuts each attribute into a few labelled levels."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from workbench.sequences.arrays import Flags, Floats, Ints
from workbench.sequences.attributes import Attribute, Scale
from workbench.sequences.encoding import normal_scores
from workbench.sequences.events import Events
from workbench.sequences.values import shown

NUMBER_LEVELS = 9
CATEGORY_LEVELS = 12
MISSING = "(missing)"
OTHER = "(other)"


@dataclass(frozen=True, eq=False)
class Levels:
    labels: tuple[str, ...]
    # One per event: an index into `labels`.
    codes: NDArray[np.int16]
    # How many of the levels are values. Any other is the last, and holds the blanks.
    known: int
    # Each event's normal score, if there are more than two levels that run from low to high.
    scores: Floats | None


def cut_all(events: Events, training_ids: Ints | None = None) -> dict[str, Levels]:
    """The cuts come from the training ids alone, or from all ids where there is no split."""
    everyone = np.ones(len(events.row), dtype=bool)
    seen = everyone if training_ids is None else np.isin(events.sequence, training_ids)
    return {name: cut(attribute, seen) for name, attribute in events.attributes.items()}


def cut(attribute: Attribute, seen: Flags) -> Levels:
    known = ~np.isnan(attribute.values)
    values, sample = attribute.values[known], attribute.values[known & seen]
    if attribute.scale is Scale.NUMERIC:
        labels, found = _cut_numbers(values, sample)
    elif attribute.scale is Scale.ORDINAL:
        labels, found = _join_neighbours(values.astype(np.intp), attribute.categories)
    else:
        labels, found = _pool_rare(values.astype(np.intp), sample, attribute.categories)
    codes = np.full(len(known), len(labels), dtype=np.int16)
    codes[known] = found
    is_ordered = attribute.scale is not Scale.CATEGORICAL and len(labels) > 2
    scores = normal_scores(attribute.values, sample) if is_ordered else None
    return Levels(tuple(labels if known.all() else [*labels, MISSING]), codes, len(labels), scores)


def _cut_numbers(values: Floats, sample: Floats) -> tuple[list[str], Ints]:
    """A level runs from one edge up to, but not including, the next."""
    distinct = np.unique(sample)
    edges = distinct[1:] if len(distinct) <= NUMBER_LEVELS else _equal_count_edges(sample)
    codes = np.searchsorted(edges, values, side="right")
    whole = bool(np.all(values == np.round(values)))
    labels = []
    for code, (low, high) in enumerate(pairwise([-np.inf, *edges, np.inf])):
        inside = values[codes == code]
        if len(inside) and inside.min() == inside.max():
            labels.append(_short(inside[0]))
        elif low == -np.inf:
            labels.append("any value" if high == np.inf else f"< {_short(high)}")
        elif high == np.inf:
            labels.append(f"≥ {_short(low)}")
        else:
            joint = " to " if low < 0 else "–"
            labels.append(f"{_short(low)}{joint}{_short(high - whole)}")
    return labels, codes


def _equal_count_edges(sample: Floats) -> Floats:
    """Each level takes its share of what is left, so a heap of zeros costs only one level."""
    rest = np.sort(sample)
    edges = []
    for levels_left in range(NUMBER_LEVELS, 1, -1):
        share = len(rest) // levels_left
        changes = np.flatnonzero(np.diff(rest)) + 1
        if not len(changes):
            break
        start = int(changes[np.abs(changes - share).argmin()])
        # Any edge that moves the cut by under a tenth of a level will do, so take a round one.
        low, high = rest[start - 1 - start // 10], rest[start + min(start, len(rest) - start) // 10]
        rounded = (float(f"{rest[start]:.{digits}g}") for digits in range(1, 18))
        edges.append(next(edge for edge in rounded if low < edge <= high))
        rest = rest[np.searchsorted(rest, edges[-1], side="left") :]
    return np.array(edges)


def _short(number: float) -> str:
    plain = shown(float(number))
    return min(plain, repr(float(number)), key=len) if len(plain) > 9 else plain


def _join_neighbours(codes: Ints, categories: tuple[str, ...]) -> tuple[list[str], Ints]:
    groups = np.array_split(np.arange(len(categories)), min(len(categories), CATEGORY_LEVELS))
    labels = [" to ".join(dict.fromkeys([categories[g[0]], categories[g[-1]]])) for g in groups]
    return labels, np.repeat(np.arange(len(groups)), [len(group) for group in groups])[codes]


def _pool_rare(codes: Ints, sample: Floats, categories: tuple[str, ...]) -> tuple[list[str], Ints]:
    if len(categories) <= CATEGORY_LEVELS:
        return list(categories), codes
    counts = np.bincount(sample.astype(np.intp), minlength=len(categories))
    common = np.sort(np.argsort(-counts, kind="stable")[: CATEGORY_LEVELS - 1])
    level = np.full(len(categories), len(common))
    level[common] = np.arange(len(common))
    return [*(categories[code] for code in common), OTHER], level[codes]
