"""How a subset of the Picasso grid is marked: by its true outline, or by dots."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from workbench.errors import WorkbenchError
from workbench.layouts.inputs import Floats, as_cells

Marking = Literal["contour", "dots"]

# A lone cell has 1/4, a pair 1/3 and a 2 x 2 square 1/2.
LEAST_COMPACT_SECOND_CONTOUR = 1 / 3


def outline(cells: ArrayLike, inset: float = 0.0) -> Floats:
    """The boundary of unit cells centred on whole numbers, as rows of (x, y, x2, y2).

    Each segment runs from corner to corner with the cells on its left, and ends where another
    starts. Holes are outlined too. `inset` draws the boundary that far inside the cells.
    """
    if not 0 <= inset < 0.5:
        raise WorkbenchError("The inset must be at least 0 and less than half a cell.")
    inside = _as_points(cells)
    reach = 0.5 - inset

    def corner(cell: complex, outward: complex, along: complex) -> complex:
        # An outer corner stops short by the inset; an inner one runs on by as much.
        return cell + reach * outward + (1 - reach if cell + along in inside else reach) * along

    edges = _edges(inside)
    segments = []
    for first, outward in edges:
        along = outward * 1j
        if (first - along, outward) not in edges:
            last = first
            while (last + along, outward) in edges:
                last += along
            start, end = corner(first, outward, -along), corner(last, outward, along)
            segments.append((start.real, start.imag, end.real, end.imag))
    return np.array(sorted(segments), dtype=np.float64).reshape(-1, 4)


def compactness(cells: ArrayLike) -> float:
    """Area / perimeter; 0 for no cells."""
    inside = _as_points(cells)
    return len(inside) / len(_edges(inside)) if inside else 0.0


def marking_styles(first_cells: ArrayLike, second_cells: ArrayLike) -> tuple[Marking, Marking]:
    """The more compact subset gets a contour. So does the other, unless it is too scattered."""
    first, second = compactness(first_cells), compactness(second_cells)
    other: Marking = "contour" if min(first, second) >= LEAST_COMPACT_SECOND_CONTOUR else "dots"
    return ("contour", other) if first >= second else (other, "contour")


def _as_points(cells: ArrayLike) -> set[complex]:
    return {complex(x, y) for x, y in as_cells(cells).tolist()}


def _edges(inside: set[complex]) -> set[tuple[complex, complex]]:
    """Each exposed side, as its cell and the direction that it faces."""
    return {(cell, out) for cell in inside for out in (1, 1j, -1, -1j) if cell + out not in inside}
