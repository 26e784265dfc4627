"""The rows that an explanation's costlier steps read: in a tall table, a seeded sample."""

from workbench.models.search.shape_columns import ShapeColumns
from workbench.selection.rowset import RowSet

# Enough to show, far beyond chance, any gain that an explanation thinks worthwhile.
SAMPLE_ROWS = 10_000


def shape_columns(rowset: RowSet) -> ShapeColumns:
    return rowset.cache.get(
        ("sampled columns",),
        lambda: ShapeColumns(rowset.design, rowset.seed, SAMPLE_ROWS, rowset.shared),
    )


def sampled(rowset: RowSet) -> RowSet:
    design = shape_columns(rowset).design
    if design is rowset.design:
        return rowset
    return rowset.cache.get(("sampled",), lambda: RowSet(design, rowset.seed))
