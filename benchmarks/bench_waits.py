"""The longest waits outside the browser: validation, effects, questions and the downloads."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import workbench as wb
from benchmarks.bench_advice import once_started
from benchmarks.timing import Row, median_seconds, require_agreement

_WIDE = {"AmesHousing.txt": "SalePrice", "riboflavin.csv": "y"}


def _features(rows: int) -> pd.DataFrame:
    return pd.DataFrame(np.random.default_rng(0).standard_normal((rows, 30))).add_prefix("x")


def _validation(path: Path) -> Row:
    table = wb.read_table(path)
    seconds = once_started(
        lambda: wb.Study.start(table, _WIDE[path.name]).advise(), wb.Study.validate
    )
    return Row(f"Validation of the advice, {path.name}", seconds, "under 2 s", seconds < 2)


def _effects() -> Row:
    frame = _features(1_000_000)
    chance = np.random.default_rng(1).logistic(size=len(frame))
    frame["y"] = (frame.iloc[:, :9].sum(axis=1) / 3 + chance > 0).astype(int)
    study = wb.Study.start(frame, "y", features=list(frame)[:9], planned=True)
    times = [time.perf_counter()]
    for work in study.compare, study.effects:
        work()
        times.append(time.perf_counter())
    fit, effects = np.diff(times)
    name = "Effects of a logistic model, 1,000,000 x 9"
    return Row(name, effects, "less than its fit", bool(effects < fit), fit, "its fit")


def _questions() -> Row:
    frame = _features(1_000_000).assign(y=lambda f: f["x0"] + f.pop("x29"))
    seconds = once_started(lambda: wb.Study.start(frame, "y"), lambda s: s.analysis.questions)
    return Row("Step 1's questions, 1,000,000 x 30", seconds, "under 0.5 s", seconds < 0.5)


def _outcomes() -> Iterator[Row]:
    from sklearn.linear_model import LogisticRegression

    features, random = _features(100_000), np.random.default_rng(1)
    etas = features.iloc[:, :5].to_numpy() @ random.normal(0, 0.5, (5, 4))
    seen = (etas + random.gumbel(size=etas.shape)).argmax(axis=1)
    frame = features.assign(y=np.array(list("abcd"))[seen])

    def started() -> wb.Study:
        return wb.Study.start(frame, "y", family="multinomial")

    peer = LogisticRegression(C=np.inf, solver="newton-cholesky", tol=1e-8)
    theirs = median_seconds(lambda: peer.fit(features, seen), 3)
    slope = started().compare().after.terms[0].estimate
    require_agreement(np.isclose(slope, peer.coef_[1, 0] - peer.coef_[0, 0], 1e-4), "the slope")
    ours = once_started(started, lambda study: study.rowset.fit(study.kept_names))
    name = "Fit, 4 unordered outcomes, 100,000 x 30"
    yield Row(name, ours, "no slower", ours <= theirs, theirs, "scikit-learn, to the same digits")
    names = iter((study := started().advise()).kept)
    click = median_seconds(lambda: study.drop(next(names)).recommend(), 3)
    yield Row("A drop and new advice in that model", click, "under 0.4 s", click < 0.4)


def _downloads() -> Row:
    def run(*more: str) -> float:
        command = [sys.executable, "-m", "workbench", "select", "--sample", "diabetes", "--auto"]
        return median_seconds(lambda: subprocess.check_output([*command, *more]), 1)

    with TemporaryDirectory() as folder:
        # In turn, so that a change in the host's speed falls on both.
        plain, written = np.median([(run(), run("--out", folder)) for _ in range(7)], axis=0)
    name = "`select --sample diabetes --auto --out`"
    return Row(name, written, "within 2.5x", bool(written <= 2.5 * plain), plain, "without `--out`")


def rows() -> Iterator[Row]:
    if folder := os.environ.get("WORKBENCH_REFERENCE_DATA"):
        yield from (_validation(next(Path(folder).rglob(name))) for name in _WIDE)
    yield _effects()
    yield _questions()
    yield from _outcomes()
    yield _downloads()
