from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from workbench.errors import WorkbenchError
from workbench.layouts.contours import compactness, marking_styles, outline

SQUARE = list(product(range(2), repeat=2))
RING = [cell for cell in product(range(3), repeat=2) if cell != (1, 1)]
SCATTERED = [(0, 0), (2, 0), (4, 0), (4, 1)]
cell_sets = st.sets(st.tuples(st.integers(-2, 2), st.integers(-2, 2))).map(sorted)


def enclosed_area(segments):
    x, y, x2, y2 = segments.T
    return (x * y2 - x2 * y).sum() / 2


def test_a_square_has_four_sides_and_a_ring_eight():
    assert outline(SQUARE).tolist() == [
        [-0.5, -0.5, 1.5, -0.5],
        [-0.5, 1.5, -0.5, -0.5],
        [1.5, -0.5, 1.5, 1.5],
        [1.5, 1.5, -0.5, 1.5],
    ]
    assert len(outline(RING)) == 8
    assert outline([]).shape == (0, 4)


def test_an_inset_shrinks_the_outside_and_widens_a_hole():
    assert enclosed_area(outline(RING, inset=0.1)) == pytest.approx(2.8**2 - 1.2**2)


@given(cell_sets)
def test_the_outline_encloses_exactly_the_cells(cells):
    segments = outline(cells)
    assert enclosed_area(segments) == len(cells)
    perimeter = np.abs(segments[:, 2:] - segments[:, :2]).sum()
    assert compactness(cells) * perimeter == pytest.approx(len(cells))


@given(cell_sets, st.sampled_from([0, 0.1, 0.3]))
def test_corners_meet(cells, inset):
    segments = outline(cells, inset).round(9)
    assert sorted(segments[:, :2].tolist()) == sorted(segments[:, 2:].tolist())


def test_the_more_compact_subset_always_gets_the_contour():
    assert (compactness(SQUARE), compactness(SCATTERED)) == (4 / 8, 4 / 14)
    assert marking_styles(SQUARE, RING) == ("contour", "contour")
    assert marking_styles(SQUARE, SCATTERED) == ("contour", "dots")
    assert marking_styles(SCATTERED, SQUARE) == ("dots", "contour")
    assert marking_styles(SCATTERED[:2], SCATTERED) == ("dots", "contour")
    assert marking_styles(SCATTERED, []) == ("contour", "dots")


def test_bad_input_is_explained():
    with pytest.raises(WorkbenchError, match="whole numbers"):
        outline([(0.5, 1)])
    with pytest.raises(WorkbenchError, match="inset"):
        outline(SQUARE, inset=0.5)
