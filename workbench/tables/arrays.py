"""Fast access to a frame's numbers, without pandas' cost for each column."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

_WIDE = 200


def plain_numbers(frame: pd.DataFrame) -> dict[int, NDArray[Any]]:
    """The int64 and float64 columns by position, as views where pandas allows."""
    return {
        position: block[:, column]
        for positions, block in number_blocks(frame)
        for column, position in enumerate(positions)
    }


def number_blocks(frame: pd.DataFrame) -> list[tuple[list[int], NDArray[Any]]]:
    """The int64 and float64 columns as two-dimensional arrays, each with its positions."""
    dtypes = frame.dtypes.tolist()
    blocks = []
    for dtype in (np.dtype(np.float64), np.dtype(np.int64)):
        positions = [at for at, own in enumerate(dtypes) if own is dtype or own == dtype]
        if len(positions) > _WIDE:
            part = frame if len(positions) == len(dtypes) else frame.iloc[:, positions]
            blocks.append((positions, part.to_numpy()))
        else:
            blocks += [([at], frame.iloc[:, at].to_numpy()[:, None]) for at in positions]
    return blocks


def column_extremes(blocks: list[tuple[list[int], NDArray[Any]]]) -> dict[int, tuple[float, float]]:
    """The least and greatest value at each position; NaN for a column without values."""
    lows = [np.full(len(positions), np.nan) for positions, _ in blocks]
    highs = [low.copy() for low in lows]
    # Columns may be interleaved in memory, so all are walked together, a cacheful at a time.
    step = 16_384
    for start in range(0, len(blocks[0][1]) if blocks else 0, step):
        for (_, block), low, high in zip(blocks, lows, highs, strict=True):
            part = block[start : start + step]
            if part.shape[1] == 1:
                part = np.ascontiguousarray(part)
            np.fmin(low, np.fmin.reduce(part), out=low)
            np.fmax(high, np.fmax.reduce(part), out=high)
    return {
        position: (least, greatest)
        for (positions, _), low, high in zip(blocks, lows, highs, strict=True)
        for position, least, greatest in zip(positions, low.tolist(), high.tolist(), strict=True)
    }
