"""The rows that the costlier searches read: all of them, or a seeded sample of a tall table."""

from workbench.models.search.shape_columns import ShapeColumns
from workbench.selection.rowset import RowSet


def shape_columns(rowset: RowSet) -> ShapeColumns:
    return rowset.cache.get(("shape columns",), lambda: ShapeColumns(rowset.design, rowset.seed))


def sampled(rowset: RowSet) -> RowSet:
    design = shape_columns(rowset).design
    if design is rowset.design:
        return rowset
    return rowset.cache.get(("sampled",), lambda: RowSet(design, rowset.seed))
