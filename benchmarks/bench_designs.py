"""A mixed model beside R's lmer, and a comparison within many groups."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

import workbench as wb
from benchmarks.r_peer import run_r
from benchmarks.timing import Row, median_seconds, require_agreement
from workbench.inference.model import Coefficient

_ROWS = 100_000


def _table(count: int) -> pd.DataFrame:
    random = np.random.default_rng(0)
    values, groups = random.standard_normal((_ROWS, 30)), random.integers(count, size=_ROWS)
    response = values[:, :5].sum(axis=1) + random.standard_normal(count)[groups]
    frame = pd.DataFrame(values).add_prefix("x")
    return frame.assign(g=groups, y=response + 2 * random.standard_normal(_ROWS))


def _fitted(frame: pd.DataFrame, **design: Any) -> Coefficient:
    return wb.Study.start(frame, "y", planned=True, **design).compare().after.terms[0]


def _click(frame: pd.DataFrame, **design: Any) -> float:
    study = wb.Study.start(frame, "y", **design).advise()
    names = iter(study.kept)
    return median_seconds(lambda: study.drop(next(names)).recommend(), 3)


def rows() -> Iterator[Row]:
    frame, name = _table(2000), "From the table to a random intercept, 100,000 x 30, 2,000 groups"
    seconds = median_seconds(lambda: _fitted(frame, random=["g"]), 3)
    if peer := run_r("lme4", frame):
        term = _fitted(frame, random=["g"])
        require_agreement(np.allclose([term.estimate, term.se], peer[1], rtol=1e-5), "the slope")
        yield Row(name, seconds, "no slower", seconds <= peer[0], peer[0], "R lmer")
    else:
        yield Row(name, seconds, "(R's lme4 is absent)", True)
    click = _click(frame, random=["g"])
    yield Row("A drop and new advice in that model", click, "under 0.4 s", click < 0.4)

    frame = _table(5000)
    seconds = median_seconds(lambda: _fitted(frame, within="g"), 3)
    yield Row("From the table to a model within 5,000 groups", seconds, "under 3 s", seconds < 3)
    click = _click(frame, within="g")
    yield Row("A drop and new advice within them", click, "under 0.4 s", click < 0.4)
