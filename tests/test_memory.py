"""Jobs share a made-up host of 1,000 MB, whose use the tests set."""

import gc
import io
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import workbench as wb
from tests.support.tables import linear
from workbench.errors import NoRoom
from workbench.inference import checks
from workbench.runtime import memory
from workbench.runtime.limits import MEGABYTE as MB
from workbench.selection.review import subsets
from workbench.selection.rowset import RowSet


@pytest.fixture
def host(monkeypatch):
    host = SimpleNamespace(held=200 * MB)
    monkeypatch.setenv("WORKBENCH_MEMORY_MB", "1000")
    monkeypatch.setattr(memory, "_held", lambda: host.held)
    monkeypatch.setattr(memory, "give_back_unused", lambda: None)
    memory.switch_on()
    yield host
    assert not memory._promised


@contextmanager
def another_job(size):
    memory.promise("another", size, "Theirs")
    try:
        yield
    finally:
        memory.settle("another")


def job(size):
    with memory.room_for(size, "The job"):
        return "done"


def test_a_job_that_cannot_fit_is_refused_with_the_figures(host):
    assert job(800 * MB) == "done"
    with pytest.raises(NoRoom, match=r"The job needs about 801 MB .* 800 MB are free.*MEMORY_MB"):
        job(801 * MB)


def test_scripts_and_small_jobs_are_never_refused(host):
    host.held = 5000 * MB
    assert job(MB) == "done"
    memory._switched_on.clear()
    assert job(9000 * MB) == "done"


def test_jobs_run_together_while_they_fit_and_otherwise_in_turn(host):
    with ThreadPoolExecutor(1) as pool:
        with another_job(500 * MB):
            assert job(300 * MB) == "done"
            waiting = pool.submit(job, 301 * MB)
            with pytest.raises(TimeoutError):
                waiting.result(0.2)
        assert waiting.result(30) == "done"


def test_what_can_be_spared_is_freed_before_a_refusal_and_no_sooner(host, monkeypatch):
    monkeypatch.setattr(memory, "_reclaimers", [lambda: setattr(host, "held", 100 * MB)])
    assert job(800 * MB) == "done"
    with pytest.raises(NoRoom):
        job(5000 * MB)
    assert host.held == 200 * MB
    assert job(900 * MB) == "done"


def test_only_a_small_host_collects_garbage_whenever_its_use_has_grown(host, monkeypatch):
    collected = []
    monkeypatch.setattr(memory, "give_back_unused", lambda: collected.append(host.held / MB))
    monkeypatch.setattr(memory, "_held_when_tidy", 0)
    for limit, held in (1000, 200), (1000, 210), (1000, 100), (1000, 150), (2300, 900):
        monkeypatch.setenv("WORKBENCH_MEMORY_MB", str(limit))
        host.held = held * MB
        job(MB)
    assert collected == [200, 150]


def test_waiting_has_an_end(host, monkeypatch):
    monkeypatch.setattr(memory, "PATIENCE_SECONDS", 0.01)
    with another_job(500 * MB), pytest.raises(NoRoom, match="300 MB are free"):
        job(301 * MB)


def test_a_job_waits_again_when_another_takes_what_was_freed(host, monkeypatch):
    def reclaim():
        host.held = 200 * MB
        memory.promise("a rival", 700 * MB, "The rival")
        threading.Timer(0.1, memory.settle, ["a rival"]).start()

    host.held = 900 * MB
    monkeypatch.setattr(memory, "reclaim", reclaim)
    assert job(300 * MB) == "done"


def test_a_fold_is_freed_without_the_garbage_collector():
    def row_sets():
        return sum(type(one) is RowSet for one in gc.get_objects())

    study = wb.Study.start(linear(), "y").advise()
    gc.collect()
    gc.disable()
    try:
        before = row_sets()
        study.validate()
        assert row_sets() <= before
    finally:
        gc.enable()


def test_two_jobs_that_both_grow_do_not_wait_for_each_other(host):
    both_started = threading.Barrier(2)

    def growing():
        with memory.room_for(300 * MB, "The job"):
            both_started.wait(30)
            return job(700 * MB)

    with ThreadPoolExecutor(2) as pool:
        assert [run.result(30) for run in [pool.submit(growing) for _ in "ab"]] == ["done"] * 2


def test_a_parquet_file_is_read_in_what_is_free(host):
    def parquet(rows):
        return io.BytesIO(pd.DataFrame(np.zeros((rows, 30))).add_prefix("x").to_parquet())

    host.held = 700 * MB
    assert wb.read_table(parquet(50)).frame.shape == (50, 30)
    with pytest.raises(NoRoom, match="free here"):
        wb.read_table(parquet(1_100_000))


@pytest.mark.parametrize(
    ("rows", "features", "levels", "binary"),
    [(60_000, 12, 0, True), (8000, 4, 30, True), (300, 2000, 0, False), (3000, 300, 0, False)],
)
def test_jobs_ask_for_what_they_take(host, monkeypatch, rows, features, levels, binary):
    random = np.random.default_rng(0)
    frame = pd.DataFrame(random.normal(size=(rows, features))).add_prefix("x")
    outcome = frame["x0"] + frame["x1"] + random.normal(size=rows)
    if levels:
        frame = frame.assign(**{c: random.choice(levels, rows).astype(str) + "k" for c in "abc"})
    table = wb.tables.as_table(frame.assign(y=outcome > 0 if binary else outcome))
    study, asked = wb.Study.start(table, "y").apply_suggestions(0.3), []
    monkeypatch.setattr(memory, "promise", lambda owner, size, work: asked.append(size))
    for name, work in {
        "start": lambda study: wb.Study.start(table, "y"),
        "models": lambda study: study.compare(hc3=not binary),
        "checks": checks.diagnose,
        "folds": lambda study: study.validate(),
        "recommendation": wb.Study.recommend,
        "subsets": lambda study: subsets.search(study.analysis),
    }.items():
        work(wb.Study.start(table.frame.iloc[:200, [0, 1, -1]], "y"))  # imports its libraries
        asked.clear()
        tracemalloc.start()
        work(study)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < max([memory.SMALL, *asked]) * 1.1, name
