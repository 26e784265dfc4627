"""Ten visitors at once on this computer, each with their own table, and the server's memory."""

import io
import re
import tempfile
import threading
import time
import zipfile
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from itertools import cycle, islice
from pathlib import Path
from typing import TypeVar

import numpy as np
import pandas as pd
import psutil
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet
from playwright.sync_api import expect, sync_playwright

from benchmarks.bench_study import synthetic, synthetic_of
from benchmarks.timing import Row, require_agreement
from sample_data.catalogue import DEFAULT, SAMPLES
from tests.support.server import launch_browser, running_app, settle
from tests.support.tables import FAMILIES
from tests.support.wizard import Wizard
from workbench.runtime.limits import MEMORY_MB, usable_mb

VISITORS, ROWS, FEATURES = 10, 50_000, 30
CAP_GB = 2.7
SMALL_ROWS, SMALL_CAP_GB = 10_000, 0.69
_REFUSAL = re.compile("free here|too little memory")
T = TypeVar("T")


@contextmanager
def _visitor(url: str, everyone: threading.Barrier) -> Iterator[Wizard]:
    """All start together, and nobody leaves and frees memory before all have finished."""
    try:
        with sync_playwright() as playwright:
            page = launch_browser(playwright).new_page(viewport={"width": 1366, "height": 768})
            page.set_default_timeout(600_000)
            # Ten browsers leave the server a small share of two cores.
            wizard = Wizard(page, url, patience=600)
            everyone.wait()
            yield wizard
            everyone.wait()
    except BaseException:
        everyone.abort()
        raise


def _visit(number: int, url: str, everyone: threading.Barrier) -> None:
    own, family = f"visitor{number}_", FAMILIES[number % len(FAMILIES)]
    frame = synthetic_of(family, ROWS, FEATURES, seed=number).round(4)
    table = frame.rename(columns=lambda name: name.replace("x", own)).to_csv(index=False)
    with _visitor(url, everyone) as wizard:
        wizard.upload((f"{own}.csv", table.encode()), until=f"{own}.csv")
        wizard.choose_family(family)
        wizard.take_suggestions()
        files = zipfile.ZipFile(io.BytesIO(wizard.download("zip")))
        names = ("subset.csv", "summary.txt", "study.json", "figures/coefficients.svg")
        require_agreement(
            family in files.read("study.json").decode() or number % len(FAMILIES) < 2, family
        )
        for seen in (wizard.page.content(), *(files.read(name).decode() for name in names)):
            found = [other for other in range(VISITORS) if f"visitor{other}_" in seen]
            require_agreement(found == [number], f"visitor {number} saw the data of {found}")


def _large_files(folder: Path) -> list[Path]:
    """Tables at the limits of size, and two small files that make very large models."""
    random = np.random.default_rng(0)

    def with_categories(rows: int, count: int) -> pd.DataFrame:
        levels = [f"level {number}" for number in range(40)]
        return synthetic(rows, 6).assign(
            **{f"c{i}": random.choice(levels, rows) for i in range(count)}
        )

    def yes_no(frame: pd.DataFrame) -> pd.DataFrame:
        return frame.drop(columns="y").assign(y=frame["y"] > 0)

    makers: dict[str, Callable[[], pd.DataFrame]] = {
        "long.csv": lambda: synthetic(1_100_000, 30),
        "long.parquet": lambda: synthetic(1_100_000, 30, seed=1),
        "yes-no.csv": lambda: yes_no(synthetic(1_100_000, 30, seed=2)),
        "categories.csv": lambda: yes_no(with_categories(200_000, 15)),
        "dummies.csv": lambda: with_categories(20_000, 500),
    }
    for name, make in makers.items():
        table = pa.table(make().round(2))
        write = pyarrow.csv.write_csv if name.endswith(".csv") else pyarrow.parquet.write_table
        write(table, folder / name)
    return [folder / name for name in makers]


def _large_visit(path: Path, url: str, everyone: threading.Barrier) -> bool:
    """Whether the visitor got a model. Otherwise they must have been told that memory is short."""
    with _visitor(url, everyone) as wizard:
        page, refused = wizard.page, wizard.main.get_by_text(_REFUSAL)
        page.locator("input[type=file]").set_input_files(path)
        read = wizard.main.get_by_text(f"{path.name}: ")
        expect(read.or_(refused).first).to_be_attached()
        if not read.count():
            return False
        settle(page, 600)
        page.get_by_test_id("stSidebarNav").get_by_role("link", name="Model").click()
        expect(wizard.main.get_by_text("You kept").or_(refused).first).to_be_visible()
        return not refused.count()


def _small_visit(url: str, everyone: threading.Barrier) -> None:
    """Each sample and then a table of one's own, through to the downloads, with no refusal."""
    table = synthetic(SMALL_ROWS, FEATURES).round(4).to_csv(index=False).encode()
    with _visitor(url, everyone) as wizard:
        for title in [*(sample.title for sample in SAMPLES.values()), None]:
            wizard.page.evaluate("sessionStorage.clear()")
            wizard = Wizard(wizard.page, url)
            if title is None:
                wizard.upload(("own.csv", table), until="own.csv: ")
            elif title != SAMPLES[DEFAULT].title:
                wizard.choose("sample", title)
            wizard.take_suggestions()
            require_agreement(not wizard.main.get_by_text(_REFUSAL).count(), f"{title} was refused")
            zipfile.ZipFile(io.BytesIO(wizard.download("zip")))


def _peak_gb(
    visits: list[Callable[[str, threading.Barrier], T]], env: dict[str, str] | None = None
) -> tuple[float, list[T]]:
    everyone, peak = threading.Barrier(len(visits)), 0.0
    with running_app(env=env) as (url, process), ThreadPoolExecutor(len(visits)) as pool:
        server = psutil.Process(process.pid)
        running = [pool.submit(visit, url, everyone) for visit in visits]
        while not all(visit.done() for visit in running):
            peak = max(peak, _resident_gb(server))
            if peak > CAP_GB:
                process.kill()  # as the host would
                return peak, []
            time.sleep(0.05)
        # One visitor's failure breaks the barrier for all the others, and it is the one to show.
        for visit in running:
            if not isinstance(visit.exception(), threading.BrokenBarrierError):
                visit.result()
        return peak, [visit.result() for visit in running]


def rows() -> Iterator[Row]:
    expect.set_options(timeout=600_000)
    peak, _ = _peak_gb([_small_visit], {MEMORY_MB.variable: str(usable_mb(SMALL_CAP_GB * 1e9))})
    name = f"Server's peak memory on a small host: every sample, then {SMALL_ROWS:,} x {FEATURES}"
    yield Row(name, peak, f"under {SMALL_CAP_GB} GB", peak < SMALL_CAP_GB, unit="GB")
    peak, _ = _peak_gb([partial(_visit, number) for number in range(VISITORS)])
    name = (
        f"Server's peak memory, {VISITORS} visitors with {ROWS:,} x {FEATURES} each, in all six "
        "families"
    )
    yield Row(name, peak, f"under {CAP_GB} GB", peak < CAP_GB, unit="GB")
    with tempfile.TemporaryDirectory() as folder:
        files = islice(cycle(_large_files(Path(folder))), VISITORS)
        peak, served = _peak_gb([partial(_large_visit, path) for path in files])
    name = (
        f"The same, with the largest tables (a model for {sum(served)}, a message for the others)"
    )
    yield Row(name, peak, f"under {CAP_GB} GB", peak < CAP_GB, unit="GB")


def _resident_gb(server: psutil.Process) -> float:
    total = server.memory_info().rss
    for child in server.children(recursive=True):
        try:
            total += child.memory_info().rss
        except psutil.NoSuchProcess:
            continue
    return float(total) / 1e9
