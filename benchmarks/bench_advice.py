"""The recommendation beside R's cross-validated lasso, and the search for shapes."""

import statistics
import time
from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

import workbench as wb
from benchmarks.r_peer import run_r
from benchmarks.timing import Row, require_agreement
from workbench.inference.black_box import black_box
from workbench.selection.rules.shapes import Shapes


def _table(rows: int, features: int) -> pd.DataFrame:
    """Features in correlated threes, of which five matter."""
    random = np.random.default_rng(0)
    values = random.standard_normal((rows, features))
    values += np.repeat(random.standard_normal((rows, -(-features // 3))), 3, axis=1)[:, :features]
    response = values[:, :30:6].sum(axis=1) + 2 * random.standard_normal(rows)
    return pd.DataFrame(values).add_prefix("x").assign(y=response)


def once_started(
    start: Callable[[], wb.Study], work: Callable[[wb.Study], object], repeats: int = 3
) -> float:
    """Each run has a study of its own, so that no cache can answer."""
    times = []
    for _ in range(repeats):
        study, began = start(), time.perf_counter()
        work(study)
        times.append(time.perf_counter() - began)
    return statistics.median(times)


def _beside_the_lasso(count: int, features: int, factor: int, is_binary: bool) -> Row:
    frame = _table(count, features)
    frame["y"] = (frame["y"] > 0).astype(int) if is_binary else frame["y"]
    kept = wb.Study.start(frame, "y").recommend().kept
    require_agreement({f"x{index}" for index in range(0, 30, 6)} <= set(kept), "the true features")
    seconds = once_started(lambda: wb.Study.start(frame, "y"), wb.Study.recommend)
    name = f"Recommendation, {'logistic' if is_binary else 'linear'}, {count:,} x {features:,}"
    target, peer = f"{factor}x faster" if factor > 1 else "no slower", run_r("glmnet", frame)
    if peer is None:
        return Row(name, seconds, "(R's glmnet is absent)", True)
    return Row(name, seconds, target, peer[0] >= factor * seconds, peer[0], "R cv.glmnet")


def _shapes(count: int, limit: float) -> Row:
    frame = _table(count, 9)
    frame["y"] += 0.3 * frame["x1"] ** 2 + 0.3 * frame["x3"] * frame["x7"]

    def search(study: wb.Study) -> None:
        found = {one.shape for one in Shapes(9).found(study.situation)}
        require_agreement({("x1",), ("x3", "x7")} <= found, "the true shapes")

    seconds = once_started(lambda: wb.Study.start(frame, "y"), search)
    return Row(f"Suggesting shapes, {count:,} x 9", seconds, f"under {limit:g} s", seconds < limit)


def _advice(count: int, limit: float) -> Row:
    """Skewed, so that scales are in question too."""
    frame = _table(count, 30)
    frame["y"] += 0.5 * frame["x1"] ** 2
    frame[["y", "x0", "x2"]] = np.exp(frame[["y", "x0", "x2"]] / [4, 2, 2])
    logged = wb.Study.start(frame, "y").advise().compare().to_dict()["logged"]
    require_agreement({"y", "x0"} <= set(logged), "the true scales")
    seconds = once_started(lambda: wb.Study.start(frame, "y"), wb.Study.advise)
    return Row(f"Advice to explain, {count:,} x 30", seconds, f"under {limit:g} s", seconds < limit)


def _to_predict() -> Iterator[Row]:
    small, tall = _table(500, 30), _table(100_000, 30)
    seconds = once_started(lambda: wb.Study.start(small, "y"), lambda s: s.advise("predict"))
    yield Row("Advice to predict, 500 x 30", seconds, "under 2 s", seconds < 2)
    seconds = once_started(lambda: wb.Study.start(tall, "y").advise(), black_box, 1)
    yield Row("The black box and its validation, 100,000 x 30", seconds, "under 15 s", seconds < 15)


def rows() -> Iterator[Row]:
    for count, features, factor in ((500, 30, 1), (500, 4000, 1), (100_000, 30, 10)):
        for is_binary in (False, True):
            yield _beside_the_lasso(count, features, factor, is_binary)
    yield _advice(500, 1)
    yield _advice(100_000, 3)
    yield from _to_predict()
    yield _shapes(10_000, 1)
    yield _shapes(1_000_000, 5)
