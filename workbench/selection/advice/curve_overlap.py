"""The overlap that a curve brings: years of play can say all that a bent count of games does."""

import numpy as np

from workbench.selection.rowset import Names, RowSet
from workbench.selection.settings import VIF_LIMIT


def repeated_by_curve(rows: RowSet, name: str) -> Names:
    """The numbers whose VIF this feature and its curve, which `rows` has, put over the limit."""
    own = [term.name for term in rows.design.terms if term.features == (name,)]
    qr = rows.qr
    span = np.linalg.qr(qr.unit[:, qr.columns(rows.positions(own))]).Q
    shared = np.sum((span.T @ qr.unit[:, qr.starts]) ** 2, axis=0)
    found = rows.named(np.flatnonzero((shared > 1 - 1 / VIF_LIMIT) & (qr.widths == 1)))
    return tuple(other for other in found if other != name and other in rows.design.by_name)


def explained_without(rows: RowSet, members: Names, name: str) -> float:
    """A feature takes its shapes with it."""
    terms = (
        term for term in rows.and_shapes(members) if name not in rows.design.term(term).features
    )
    return rows.explained(tuple(terms)) or 0.0
