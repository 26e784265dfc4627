"""A decision in each of steps 2 to 5, in Chromium, for each family at a million rows."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Browser, Locator, sync_playwright

from benchmarks.bench_study import synthetic_of
from benchmarks.browsing import LAUNCH, new_page, redraw_seconds
from benchmarks.timing import Row
from tests.support.server import launch_browser, running_app
from tests.support.tables import FAMILIES
from tests.support.wizard import Wizard

_ROWS = 1_000_000


def _toggles(wizard: Wizard, numbers: range) -> Iterator[Locator]:
    """Each for another feature, so that the recommendation has to be found again."""
    for number in numbers:
        wizard.choose("view_feature", f"x{number}")
        yield wizard.button("toggle")


def _seconds_by_step(wizard: Wizard) -> dict[int, float]:
    wizard.go("Relevance")
    found = {2: redraw_seconds(wizard, "relevance", _toggles(wizard, range(25, 30)))}
    wizard.go("Pairs")
    found[3] = redraw_seconds(wizard, "matrix", [wizard.button("keep_b")] * 5)
    found[4] = _shrink_and_restore(wizard)
    wizard.go("Radviz")
    return found | {5: _undo_seconds(wizard)}


def _shrink_and_restore(wizard: Wizard) -> float:
    wizard.go("Grid")
    wizard.decide("shrink")
    return redraw_seconds(wizard, "grid", _toggles(wizard, range(13, 18)))


def _undo_seconds(wizard: Wizard) -> float:
    """Each Undo gives a set that has not been drawn, or searched for shapes."""
    return redraw_seconds(wizard, "radviz", [wizard.page.get_by_role("button", name="Undo")] * 5)


def _with_shapes_on_offer(browser: Browser, path: Path) -> Iterator[Row]:
    """Three features bend, so the most shapes are offered."""
    frame = synthetic_of("linear", _ROWS, 30)
    frame["y"] += frame[["x0", "x3", "x6"]].pow(2).sum(axis=1) / 2
    frame.round(2).to_parquet(path)
    with running_app(LAUNCH) as (url, _), new_page(browser, url) as page:
        wizard = Wizard(page)
        wizard.upload(path, until="candidate features")
        _shrink_and_restore(wizard)
        wizard.go("Radviz")
        found = {"Radviz after a decision that brings shapes on offer": _undo_seconds(wizard)}
        found["Adding them"] = redraw_seconds(wizard, "status", [wizard.button("take_shapes")], "p")
        wizard.click(page.get_by_text("Curves and interactions", exact=True))
        removals = [wizard.button("unshape_0")] * 3
        found["Removing one"] = redraw_seconds(wizard, "status", removals, "p")
    for what, seconds in found.items():
        name = f"{what}, in step 5, linear, {_ROWS:,} x 30"
        yield Row(name, seconds, "under 0.4 s", seconds < 0.4)


def rows() -> Iterator[Row]:
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser, path = launch_browser(playwright), Path(folder) / "table.parquet"
        for family in FAMILIES:
            synthetic_of(family, _ROWS, 30).round(2).to_parquet(path)
            with running_app(LAUNCH) as (url, _), new_page(browser, url) as page:
                wizard = Wizard(page)
                wizard.upload(path, until="candidate features")
                wizard.choose_family(family)
                by_step = _seconds_by_step(wizard)
            each = ", ".join(f"{seconds:.2f}" for seconds in by_step.values())
            name = f"Slowest decision in steps 2 to 5 ({each} s), {family}, {_ROWS:,} x 30"
            slowest = max(by_step.values())
            yield Row(name, slowest, "under 0.4 s", slowest < 0.4)
        yield from _with_shapes_on_offer(browser, path)
