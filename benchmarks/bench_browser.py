"""What a person waits for in Chromium: the first screen, a click, and each step of a wide file."""

import os
import statistics
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Browser, expect, sync_playwright

from benchmarks.bench_study import synthetic
from benchmarks.browsing import LAUNCH, new_page, redraw_seconds
from benchmarks.timing import Row, require_agreement
from tests.support.server import launch_browser, running_app
from tests.support.wizard import Wizard

_WIDE_FILES = {
    "riboflavin.csv": "y",
    "gasoline.csv": "octane",
    "communities.csv": "ViolentCrimesPerPop",
    "AmesHousing.txt": "SalePrice",
}


def _launch_seconds(browser: Browser) -> float:
    with browser.new_page() as page:
        start = time.perf_counter()
        with running_app(LAUNCH) as (url, _):
            page.goto(url, wait_until="commit")
            page.wait_for_function("document.querySelector('.column-table td')")
            return time.perf_counter() - start


def _clicks(browser: Browser, url: str) -> Iterator[Row]:
    for count in (1000, 1_000_000):
        with tempfile.TemporaryDirectory() as folder, new_page(browser, url) as page:
            path, wizard = Path(folder) / "table.parquet", Wizard(page)
            synthetic(count, 30).round(2).to_parquet(path)
            wizard.upload(path, until="30 candidate features")
            wizard.go("Pairs")
            # Unrelated features, so that none of these pairs is open already.
            cells = [wizard.mark("matrix", f"x{n} and x{n + 5}:") for n in range(10, 19)]
            seconds = redraw_seconds(wizard, "scatter", cells)
            name = f"Click on a cell to redrawn scatter, {count:,} x 30"
            yield Row(name, seconds, "under 0.4 s", seconds < 0.4)
    with new_page(browser, url) as page:
        wizard = Wizard(page)
        wizard.choose("sample", "Synthetic")
        wizard.go("Grid")
        seconds = redraw_seconds(wizard, "grid", [wizard.button("toggle")] * 9)
        yield Row("Click to redrawn grid, 2,000 features", seconds, "under 1.5 s", seconds < 1.5)


class _TimedWizard(Wizard):  # type: ignore[misc]
    slowest = 0.0

    def click(self, target: object) -> None:
        start = time.perf_counter()
        super().click(target)
        self.slowest = max(self.slowest, time.perf_counter() - start)


def _wide_files(browser: Browser, url: str, folder: Path) -> Iterator[Row]:
    for name, response in _WIDE_FILES.items():
        with new_page(browser, url) as page:
            wizard = _TimedWizard(page)
            wizard.upload(folder / name, until="candidate features")
            wizard.take_suggestions()
            text = wizard.main.inner_text()
            kept = int(text.split("You kept ")[1].split()[0])
            require_agreement(kept <= 9, f"{name} kept {kept} features")
            title = (
                f"Slowest step, {name}, to {kept} features for {response} in {wizard.clicks} clicks"
            )
            wizard.go("Relevance")
            expect(page.locator("h1")).to_contain_text(response)
            yield Row(title, wizard.slowest, "under 5 s", wizard.slowest < 5)


def rows() -> Iterator[Row]:
    with sync_playwright() as playwright:
        browser = launch_browser(playwright)
        seconds = statistics.median(_launch_seconds(browser) for _ in range(3))
        yield Row("Launch to the first screen with its table", seconds, "under 4 s", seconds < 4)
        with running_app(LAUNCH) as (url, _):
            yield from _clicks(browser, url)
            if folder := os.environ.get("WORKBENCH_REFERENCE_DATA"):
                yield from _wide_files(browser, url, Path(folder) / "regression")
