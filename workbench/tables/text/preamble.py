"""Prose above a space-separated table, which splits into "cells" as readily as the data do."""

from collections.abc import Sequence
from itertools import groupby

_LEAST = 5


def end_of_prose(widths: Sequence[int | None]) -> int:
    """Where rows of all lengths give way to a run of equal ones; 0 if they do not.

    The row before the run is included, since a header may be a cell longer or shorter.
    """
    start = length = position = 0
    for _, run in groupby(widths):
        size = len(list(run))
        if size > length:
            start, length = position, size
        position += size
    before = widths[:start]
    if min(start, length) < _LEAST or len(set(before)) < 3:
        return 0
    return start - 1 if before.count(widths[start]) < start / 3 else 0
