"""The zip of all downloads."""

import io
import statistics
import zipfile
from collections.abc import Iterator
from functools import partial

from playwright.sync_api import sync_playwright

import workbench as wb
from benchmarks.bench_study import synthetic
from benchmarks.browsing import LAUNCH, new_page
from benchmarks.timing import Row, median_seconds, require_agreement
from tests.support.server import launch_browser, running_app
from tests.support.wizard import Wizard
from workbench.export.bundle import Downloads
from workbench.storage.source import Source


def _in_the_app() -> Iterator[Row]:
    """From the click to the saved file, after primary buttons alone."""
    first, later = list[float](), list[float]()
    with sync_playwright() as playwright:
        browser = launch_browser(playwright)
        for _ in range(3):
            with running_app(LAUNCH) as (url, _):
                for times in (first, later):
                    with new_page(browser, url) as page:
                        wizard = Wizard(page)
                        wizard.take_suggestions()
                        times.append(median_seconds(partial(_download, wizard), repeats=1))
    for whose, times in (("a new server's first", first), ("a later visitor's", later)):
        seconds = statistics.median(times)
        yield Row(f"All downloads, the default sample: {whose}", seconds, "under 3 s", seconds < 3)


def _download(wizard: Wizard) -> None:
    _check(wizard.download("zip"))


def _check(archive: bytes) -> None:
    names = zipfile.ZipFile(io.BytesIO(archive)).namelist()
    require_agreement(
        {"report.docx", "subset.xlsx", "figures/flow.png"} <= set(names), "the zip's files"
    )


def rows() -> Iterator[Row]:
    yield from _in_the_app()
    frame = synthetic(100_000, 30).assign(y=lambda frame: frame["y"] > 0)
    study = wb.Study.start(frame, "y").recommend()
    downloads = Downloads(study.compare(), Source("table.csv", b""))
    # Step 6 validates before anyone can click.
    study.validate()
    seconds = median_seconds(lambda: _check(downloads.zipped()), repeats=1)
    yield Row("All downloads, logistic, 100,000 x 30", seconds, "under 8 s", seconds < 8)
