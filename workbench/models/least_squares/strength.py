"""Strength: the first canonical correlation of two blocks. For two numbers that is |r|."""

import numpy as np

from workbench.models.arrays import Floats, Indices
from workbench.models.least_squares.qr import DesignQR
from workbench.runtime.memory import room_for

_WORK = "Correlating the features"


def relevance(qr: DesignQR) -> Floats:
    """Each feature's strength with the response."""
    if qr.outcomes is not None:
        heights = np.array([qr.outcomes.shape[1]])
        return np.asarray(
            np.abs(_by_block(qr.outcomes.T @ qr.basis, heights, qr.widths)[0]).clip(max=1.0)
        )
    projections = qr.response @ qr.basis
    return np.asarray(np.sqrt(np.add.reduceat(projections**2, qr.starts)).clip(max=1.0))


def correlation(qr: DesignQR) -> Floats:
    """Each feature's signed r with the response; NaN for a block of terms, which has no sign."""
    signed = (qr.response @ qr.unit)[qr.starts].clip(-1.0, 1.0)
    return np.where((qr.widths == 1) & (qr.outcomes is None), signed, np.nan)


def signed_strength(qr: DesignQR, rows: Indices, columns: Indices) -> Floats:
    """r between single terms, and the (positive) strength wherever a block is involved."""
    down, across = qr.columns(rows), qr.columns(columns)
    cells = len(qr.basis) * (len(down) + len(across)) + 3 * len(down) * len(across)
    with room_for(8 * cells, _WORK):
        left = qr.basis[:, down]
        right = left if columns is rows else qr.basis[:, across]
        products = left.T @ right
        if products.shape != (len(rows), len(columns)):
            products = _by_block(products, qr.widths[rows], qr.widths[columns])
    return np.asarray(np.clip(products, -1.0, 1.0, out=products))


def strength(qr: DesignQR, rows: Indices, columns: Indices) -> Floats:
    signed = signed_strength(qr, rows, columns)
    return np.abs(signed, out=signed)


def strength_matrix(qr: DesignQR, features: Indices) -> np.ndarray:
    """All pairs, for a layout. Thousands of numbers take single precision: half the memory."""
    if len(features) <= 500 or (qr.widths[features] > 1).any():
        return strength(qr, features, features)
    with room_for(len(features) * (12 * len(qr.basis) + 4 * len(features)), _WORK):
        columns = qr.basis[:, qr.columns(features)].astype(np.float32)
        products = columns.T @ columns
    return np.asarray(np.minimum(np.abs(products, out=products), 1.0, out=products))


def _by_block(products: Floats, heights: Indices, widths: Indices) -> Floats:
    tops, lefts = np.cumsum(heights) - heights, np.cumsum(widths) - widths
    result = products[np.ix_(tops, lefts)]
    # Blocks of one shape share one batched call.
    for height in np.unique(heights):
        for width in np.unique(widths):
            if height == width == 1:
                continue
            rows, columns = np.flatnonzero(heights == height), np.flatnonzero(widths == width)
            down = tops[rows, None, None, None] + np.arange(height)[:, None]
            across = lefts[None, columns, None, None] + np.arange(width)
            blocks = products[down, across]
            # A single row or column has one singular value: its length, which is quicker.
            sizes = np.linalg.norm(blocks, None if min(height, width) == 1 else 2, axis=(2, 3))
            result[np.ix_(rows, columns)] = sizes
    return np.asarray(result)
