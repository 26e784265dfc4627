"""Sequences: how often the ranking finds what was planted, and the real app's speed."""

import statistics
import time

from playwright.sync_api import Page, sync_playwright

from benchmarks.timing import Row, require_agreement
from sample_data import churn
from tests.sequences.planted import is_right, planted
from tests.support import server
from workbench import sequences

# Resolves, in seconds, once every figure named has changed since the key press and been painted.
_WATCH = """keys => { window.redrawn = new Promise(resolve => {
    const drawn = key => document.querySelector(`.st-key-${key} svg.marks`)?.innerHTML;
    const before = keys.map(drawn);
    addEventListener("keydown", event => {
        const look = () => keys.every((key, at) => drawn(key) && drawn(key) !== before[at])
            ? requestAnimationFrame(() => resolve((performance.now() - event.timeStamp) / 1000))
            : setTimeout(look, 20);
        look();
    }, {once: true, capture: true});
}); }"""


def rows() -> list[Row]:
    return [*recovery_rows(), *_app_rows()]


def recovery_rows() -> list[Row]:
    """Each seed makes a new synthetic table, and trains on it."""
    claims = {
        "level": "2 planted levels confirmed and read rightly, and nothing else",
        "trend": "2 planted trends confirmed and read rightly, and nothing else",
        "noise": "nothing confirmed in noise",
        "blanks": "nothing confirmed in noise whose blanks go with the outcome",
    }
    found, seconds = [], []
    for kind, claim in claims.items():
        right = 0
        for seed in range(10):
            frame, start = planted(kind, seed), time.process_time()
            right += is_right(kind, sequences.train(frame, "id", "t", "label", seed).ranking)
            seconds.append(time.process_time() - start)
        found.append(Row(f"Sequences: {claim}", right, "≥ 9", right >= 9, unit="of 10 seeds"))
    name = "Sequences: train and rank 300 ids in folds, processor time of the slowest run"
    return [*found, Row(name, max(seconds), "< 60 s", max(seconds) < 60)]


def _app_rows() -> list[Row]:
    if server.chromium_path() is None:
        return []
    with server.running_app() as (url, _), sync_playwright() as playwright:
        page = server.launch_browser(playwright).new_page(viewport={"width": 1366, "height": 768})
        page.set_default_timeout(120_000)
        page.goto(f"{url}/sequences")
        server.settle(page)
        start = time.perf_counter()
        page.get_by_role("button", name="Train the model").click()
        page.get_by_text("held-out ids, the network").wait_for()
        training = time.perf_counter() - start

        server.settle(page)
        shown = page.locator(".st-key-sequences_chosen").inner_text()
        require_agreement(all(name in shown for name in churn.PLANTED_ATTRIBUTES), "the ranking")
        ranking = _redraw(page, "sequences_ranking")
        page.get_by_label("Matrix of usage_hours by support_tickets").click(force=True)
        page.locator(".st-key-sequences_paths svg.marks").wait_for()
        paths = _redraw(page, "sequences_paths")
    return [
        Row(
            "Sequences: train the sample, with import and compilation",
            training,
            "< 20 s",
            training < 20,
        ),
        Row("Sequences: slider to redrawn ranking and grid", ranking, "< 1 s", ranking < 1),
        Row("Sequences: slider to redrawn pair graph and grid", paths, "< 1 s", paths < 1),
    ]


def _redraw(page: Page, figure: str) -> float:
    times = []
    for key in ["ArrowRight"] * 3 + ["ArrowLeft"] * 3:
        server.settle(page)
        page.evaluate(_WATCH, [figure, "sequences_grid"])
        page.get_by_role("slider", name="Attention range").first.press(key)
        times.append(float(page.evaluate("window.redrawn")))
    return statistics.median(times)
