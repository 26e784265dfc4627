"""Each family's fit beside statsmodels', what a step waits for, and imputation beside R's mice."""

import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from typing import Any

import numpy as np
import pandas as pd
import statsmodels.api as sm
from sklearn.linear_model import LogisticRegression
from statsmodels.miscmodels.ordinal_model import OrderedModel

import workbench as wb
from benchmarks.bench_advice import once_started
from benchmarks.r_peer import run_r
from benchmarks.timing import Row, median_seconds, require_agreement
from tests.support.tables import FAMILIES, noise, of_family
from workbench.figures.coefficients import coefficient_figure
from workbench.figures.sizes import advice_figure
from workbench.results.report import Report
from workbench.selection.rules.recommended import TheRest

_NAMES = [f"x{index}" for index in range(30)]


def _table(family: str, rows: int) -> tuple[pd.DataFrame, dict[str, Any]]:
    frame = noise(rows, _NAMES)
    found: tuple[pd.DataFrame, dict[str, Any]] = of_family(
        family, frame, 0.25 * frame[_NAMES[::6]].sum(axis=1)
    )
    return found


def _peer_slopes(family: str, frame: pd.DataFrame) -> np.ndarray:
    columns, response = frame[_NAMES].to_numpy(), frame["y"].to_numpy()
    design = sm.add_constant(columns)
    fits: dict[str, Callable[[], Any]] = {
        "poisson": lambda: sm.Poisson(response, design).fit(disp=False).params[1:],
        "negative_binomial": lambda: (
            sm.NegativeBinomial(response, design).fit(disp=False, maxiter=200).params[1:]
        ),
        "ordinal": lambda: (
            OrderedModel(response, columns, distr="logit").fit(method="bfgs", disp=False).params
        ),
        "cox": lambda: (
            sm.PHReg(response, columns, frame["died"].to_numpy(), ties="efron").fit().params
        ),
    }
    return np.asarray(fits[family]()[:30])


def _fit(study: wb.Study) -> np.ndarray:
    fit = study.analysis.fit(study.kept_names)
    assert fit is not None
    return fit.combine(fit.slope_weights)[0]


def _drop_seconds(study: wb.Study) -> float:
    """A drop by hand, and all that steps 2 to 4 then work out afresh."""
    names = (_NAMES[index] for index in count())

    def click() -> None:
        changed = study.drop(next(names))
        for rule in TheRest.under(changed.rules).companions():
            rule.suggest(changed.situation)
        advice_figure(changed)

    click()
    return median_seconds(click)


def _answer(study: wb.Study) -> None:
    comparison = study.compare()
    require_agreement(bool(Report(comparison).effects), "the effects")
    coefficient_figure(comparison)


def _family_rows(family: str) -> Iterator[Row]:
    frame, options = _table(family, 100_000)
    start = partial(wb.Study.start, frame, "y", **options)
    if family in FAMILIES[2:]:
        found: list[np.ndarray] = []
        peer = median_seconds(lambda: found.append(_peer_slopes(family, frame)), repeats=1)
        require_agreement(np.allclose(_fit(start()), found[0], atol=1e-3), f"{family} estimates")
        seconds = once_started(start, _fit)
        yield Row(
            f"Fit, {family}, 100,000 x 30",
            seconds,
            "no slower",
            seconds <= peer,
            peer,
            "statsmodels",
        )
    seconds = _drop_seconds(start())
    yield Row(
        f"A drop and new advice, {family}, 100,000 x 30", seconds, "under 0.4 s", seconds < 0.4
    )
    seconds = once_started(lambda: start().advise(), _answer, repeats=1)
    yield Row(
        f"Step 6's corrected answer and figure, {family}, 100,000 x 30",
        seconds,
        "under 2 s",
        seconds < 2,
    )


def _growth(family: str) -> Iterator[Row]:
    def whole_study(frame: pd.DataFrame, options: dict[str, Any]) -> None:
        _answer(wb.Study.start(frame, "y", **options).recommend())

    times, peaks = [], []
    for rows in (100_000, 1_000_000):
        work = partial(whole_study, *_table(family, rows))
        tracemalloc.start()
        work()
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
        times.append(median_seconds(work, repeats=3))
    slower, larger = times[1] / times[0], peaks[1] / peaks[0]
    name = f"Time from table to answer at ten times the rows (memory {larger:.1f} x), {family}"
    yield Row(name, slower, "both at most 12x", max(slower, larger) <= 12, unit="x")


def _tall_logistic() -> Iterator[Row]:
    frame, _ = _table("logistic", 1_000_000)
    study, model = (
        wb.Study.start(frame, "y"),
        LogisticRegression(C=np.inf, solver="newton-cholesky"),
    )
    columns = frame[_NAMES[1:]].to_numpy()
    peer = median_seconds(lambda: model.fit(columns, frame["y"]), repeats=3)
    recommended, names = study.recommend(), iter(_NAMES)
    require_agreement(
        np.allclose(_fit(study.drop(next(names))), model.coef_[0], atol=1e-3), "estimates"
    )
    seconds = median_seconds(lambda: _fit(study.drop(next(names))), repeats=3)
    name = "Logistic fit with errors after a drop, 1,000,000 x 30"
    yield Row(name, seconds, "no slower", seconds <= peer, peer, "scikit-learn, without errors")
    seconds = median_seconds(recommended.validate, repeats=1)
    yield Row("Validation, logistic, 1,000,000 x 30", seconds, "under 15 s", seconds < 15)


def _imputation() -> Iterator[Row]:
    frame, _ = _table("linear", 5000)
    frame[_NAMES[:10]] = frame[_NAMES[:10]].mask(noise(5000, _NAMES[:10], seed=1) > 1.28)
    seconds = median_seconds(lambda: wb.Study.start(frame, "y", impute=20), repeats=1)
    if peer := run_r("mice", frame):
        name = "20 imputations, 5,000 x 30, a tenth of 10 features blank"
        yield Row(name, seconds, "no slower", seconds <= peer[0], peer[0], "R mice")


def rows() -> Iterator[Row]:
    for family in FAMILIES:
        yield from _family_rows(family)
        yield from _growth(family)
    yield from _tall_logistic()
    yield from _imputation()
