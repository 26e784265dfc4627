"""Summaries of values that each stand for several alike observations, as if written out."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from workbench.models.arrays import Floats


def quantiles(
    values: Floats,
    shares: Sequence[float],
    repeats: Floats | None,
    method: Literal["linear", "nearest"] = "linear",
) -> list[float]:
    if repeats is None:
        return list(np.quantile(values, shares, method=method).tolist())
    order = np.argsort(values, kind="stable")
    ends = np.cumsum(repeats[order])
    places = (ends[-1] - 1) * np.array(shares)
    places = places.round() if method == "nearest" else places
    low, high = values[order[np.searchsorted(ends, [np.floor(places), np.ceil(places)], "right")]]
    return list((low + places % 1 * (high - low)).tolist())


def count_of(values: np.ndarray, repeats: Floats | None) -> int:
    return len(values) if repeats is None else round(repeats.sum())


def among(repeats: Floats | None, rows: np.ndarray | slice) -> Floats | None:
    return None if repeats is None else repeats[rows]
