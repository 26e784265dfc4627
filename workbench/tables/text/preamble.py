"""Prose above a space-separated table, which splits into "cells" as readily as the data do."""

import re
from collections.abc import Sequence
from itertools import groupby

from workbench.tables.shapes import Shape, shape_of
from workbench.tables.units import are_units

_LEAST, _MOST_LINES = 5, 200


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


def with_units_placed(data: bytes) -> bytes:
    """Space-separated text whose row of units has an empty cell under each name without a unit.

    Only the layout of the lines shows which names those are, and splitting loses it.
    """
    *lines, rest = data.split(b"\n", _MOST_LINES)
    texts = [line.decode(errors="replace").expandtabs() for line in lines]
    for at in range(1, len(texts) - 1):
        names, units, below = ([*re.finditer(r"\S+", text)] for text in texts[at - 1 : at + 2])
        if not (len(units) < len(names) == len(below) and are_units([unit[0] for unit in units])):
            continue
        if any(shape_of(cell[0]) is Shape.NUMBER for cell in (*names, *units)):
            continue
        cells = {_under(unit, names): unit[0] for unit in units}
        if len(cells) == len(units) and "  " in texts[at]:
            lines[at] = " ".join(cells.get(place, '""') for place in range(len(names))).encode()
        else:
            lines[at] = b"# " + lines[at]  # they cannot be placed, so they are left out
        return b"\n".join([*lines, rest])
    return data


def _under(unit: re.Match[str], names: list[re.Match[str]]) -> int:
    overlaps = [min(unit.end(), name.end()) - max(unit.start(), name.start()) for name in names]
    return overlaps.index(max(overlaps))
