"""Starting a study, and one click in it, beside pandas and statsmodels."""

import tracemalloc
from collections.abc import Iterator
from itertools import cycle

import numpy as np
import pandas as pd
import statsmodels.api as sm

import workbench as wb
from benchmarks.timing import Row, median_seconds, require_agreement
from tests.support.tables import of_family
from workbench.models.least_squares.strength import strength


def synthetic(rows: int, features: int, seed: int = 0) -> pd.DataFrame:
    """Features in correlated threes, of which every sixth matters."""
    random = np.random.default_rng(seed)
    values = random.standard_normal((rows, features))
    values += np.repeat(random.standard_normal((rows, -(-features // 3))), 3, axis=1)[:, :features]
    response = values[:, ::6].sum(axis=1) + 2 * random.standard_normal(rows)
    columns = [f"x{index}" for index in range(features)]
    return pd.DataFrame(np.column_stack([values, response]), columns=[*columns, "y"])


def synthetic_of(family: str, rows: int, features: int, seed: int = 0) -> pd.DataFrame:
    """The same features, and a response of this family. A time has its status in 'died'."""
    frame = synthetic(rows, features, seed).drop(columns="y")
    return pd.DataFrame(of_family(family, frame, 0.2 * frame.iloc[:, ::6].sum(axis=1), seed)[0])


def _refit(frame: pd.DataFrame) -> np.ndarray:
    return np.asarray(sm.OLS(frame["y"], sm.add_constant(frame.drop(columns="y"))).fit().params)


def _click_seconds(frame: pd.DataFrame) -> float:
    study = wb.Study.start(frame, "y")
    terms = study.drop("x0").compare().after.terms
    expected = _refit(frame.drop(columns="x0"))[1:]
    require_agreement(np.allclose([t.estimate for t in terms], expected, rtol=1e-8), "estimates")
    # Each drop is of another feature, so that no cache can answer.
    names = cycle(study.features[1:])
    return median_seconds(lambda: study.drop(next(names)).compare(), repeats=290)


def _correlations(frame: pd.DataFrame) -> np.ndarray:
    """Starting a study, and then every correlation, which is what the peer computes."""
    analysis = wb.Study.start(frame, "y").analysis
    everything = np.arange(len(analysis.names))
    return strength(analysis.qr, everything, everything)


def rows() -> Iterator[Row]:
    small, large = synthetic(100_000, 30), synthetic(1_000_000, 30)
    click, fewer = _click_seconds(small), small.drop(columns="x0")
    refit = median_seconds(lambda: _refit(fewer))
    name = "One drop, new VIFs and model"
    yield Row(
        f"{name}, 100,000 x 30",
        click,
        "100x faster",
        refit >= 100 * click,
        refit,
        "statsmodels OLS",
    )
    slower = _click_seconds(large) / click
    yield Row(f"{name}, ten times the rows", slower, "at most 1.5x", slower <= 1.5, unit="x")

    start = median_seconds(lambda: _correlations(large))
    peer = median_seconds(lambda: (large.corr(), _refit(large)), repeats=3)
    yield Row(
        "Start, 1,000,000 x 30", start, "faster", start < peer, peer, "DataFrame.corr and OLS"
    )
    growth = start / median_seconds(lambda: _correlations(small), repeats=11)
    yield Row("Start, ten times the rows", growth, "at most 12x", growth <= 12, unit="x")
    tracemalloc.start()
    _correlations(large)
    peak = 1 + tracemalloc.get_traced_memory()[1] / large.memory_usage().sum()
    tracemalloc.stop()
    yield Row(
        "Start, peak memory with the table, to the table", peak, "under 4x", peak < 4, unit="x"
    )

    wide, found = synthetic(500, 4000), []
    peer = median_seconds(lambda: found.append(wide.corr()), repeats=1)
    expected = found[0].abs().to_numpy()[:-1, :-1]
    require_agreement(np.allclose(_correlations(wide), expected, atol=1e-12), "correlations")
    start = median_seconds(lambda: _correlations(wide))
    yield Row("Start, 500 x 4,000", start, "10x faster", peer >= 10 * start, peer, "DataFrame.corr")
