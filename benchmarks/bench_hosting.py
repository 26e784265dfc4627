"""Ten visitors at once on this computer, each with their own table, and the server's memory."""

import io
import threading
import zipfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import psutil
from playwright.sync_api import expect, sync_playwright

from benchmarks.bench_study import synthetic
from benchmarks.timing import Row, require_agreement
from tests.support.server import launch_browser, running_app
from tests.support.wizard import Wizard

VISITORS, ROWS, FEATURES = 10, 50_000, 30
CAP_GB = 2.7


def _visit(url: str, number: int, everyone: threading.Barrier) -> None:
    own = f"visitor{number}_"
    table = synthetic(ROWS, FEATURES, seed=number).round(4).add_prefix(own).to_csv(index=False)
    try:
        with sync_playwright() as playwright:
            page = launch_browser(playwright).new_page(viewport={"width": 1366, "height": 768})
            page.set_default_timeout(300_000)
            wizard = Wizard(page, url)
            everyone.wait()
            wizard.upload((f"{own}.csv", table.encode()), until=f"{own}.csv")
            wizard.take_suggestions()
            files = zipfile.ZipFile(io.BytesIO(wizard.download("zip")))
            names = ("subset.csv", "summary.txt", "study.json", "figures/coefficients.svg")
            for seen in (page.content(), *(files.read(name).decode() for name in names)):
                found = [other for other in range(VISITORS) if f"visitor{other}_" in seen]
                require_agreement(found == [number], f"visitor {number} saw the data of {found}")
            everyone.wait()  # nobody leaves, and frees memory, before all have finished
    except BaseException:
        everyone.abort()
        raise


def rows() -> Iterator[Row]:
    expect.set_options(timeout=300_000)
    everyone, peak = threading.Barrier(VISITORS), 0.0
    with running_app() as (url, process), ThreadPoolExecutor(VISITORS) as pool:
        server = psutil.Process(process.pid)
        visits = [pool.submit(_visit, url, number, everyone) for number in range(VISITORS)]
        while not all(visit.done() for visit in visits):
            peak = max(peak, _resident_gb(server))
            if peak > CAP_GB:
                process.kill()  # as the host would
                break
            threading.Event().wait(0.05)
        else:
            for visit in visits:
                visit.result()
    name = f"Server's peak memory, {VISITORS} visitors with {ROWS:,} x {FEATURES} each"
    yield Row(name, peak, f"under {CAP_GB} GB", peak < CAP_GB, unit="GB")


def _resident_gb(server: psutil.Process) -> float:
    total = server.memory_info().rss
    for child in server.children(recursive=True):
        try:
            total += child.memory_info().rss
        except psutil.NoSuchProcess:
            continue
    return float(total) / 1e9
