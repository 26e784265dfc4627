"""A formula and a filter on a large table, beside pandas."""

import statistics
import tracemalloc
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from benchmarks.timing import Row, median_seconds, require_agreement
from workbench.tables import as_table

_ROWS, _COLUMNS = 1_000_000, 30


def _beside_pandas(
    name: str, ours: Callable[[], pd.DataFrame], peer: Callable[[], pd.DataFrame]
) -> Iterator[Row]:
    require_agreement(np.allclose(ours().to_numpy(), peer().to_numpy()), name)
    # In turns, so that a busy spell of the machine slows both alike.
    turns = [(median_seconds(ours, 3), median_seconds(peer, 3)) for _ in range(5)]
    seconds, theirs = (statistics.median(side) for side in zip(*turns, strict=True))
    yield Row(
        f"{name}, 1,000,000 x 30", seconds, "within 1.5x", seconds <= 1.5 * theirs, theirs, "pandas"
    )
    tracemalloc.start()
    ours()
    share = tracemalloc.get_traced_memory()[1] / (8 * _ROWS * _COLUMNS)
    tracemalloc.stop()
    yield Row("Its peak memory, to the table's", share, "under 1x", share < 1, unit="x")


def rows() -> Iterator[Row]:
    values = np.random.default_rng(0).normal(50, 5, (_ROWS, _COLUMNS))
    frame = pd.DataFrame(values).add_prefix("x")
    table = as_table(frame)
    yield from _beside_pandas(
        "The formula log(x0) + x1 / x2^2",
        lambda: table.derive("new", "log(x0) + x1 / x2^2").frame,
        lambda: frame.assign(new=np.log(frame["x0"]) + frame["x1"] / frame["x2"] ** 2),
    )
    items = [f"x{index}" for index in range(5)]
    yield from _beside_pandas(
        "The mean of five columns",
        lambda: table.derive("new", f"mean({', '.join(items)}, least=3)").frame,
        lambda: frame.assign(new=frame[items].mean(axis=1).where(frame[items].count(axis=1) >= 3)),
    )
    yield from _beside_pandas(
        "A filter that keeps 42% of the rows",
        lambda: table.where("x0 > 45 and x1 < 50").frame,
        lambda: frame[(frame["x0"] > 45) & (frame["x1"] < 50)],
    )
