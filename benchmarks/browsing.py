"""Pages for the browser's benchmarks, and the time from a click to the redrawn figure."""

import statistics
import sys
from collections.abc import Iterable

from playwright.sync_api import Browser, Locator, Page

from tests.support.server import settle
from tests.support.wizard import Wizard

LAUNCH = [sys.executable, "-m", "workbench", "--no-browser"]

# From the click until the figure holds another drawing and that has been painted.
_WATCH = """texts => {
  const look = () => [...document.querySelectorAll(texts)]
    .map(text => text.textContent + text.getAttribute("opacity")).join();
  const before = look();
  window.redrawn = new Promise((done, fail) => addEventListener("click", event => {
    setTimeout(fail, 30_000, "The click redrew nothing.");
    const poll = () => look() && look() !== before
      ? setTimeout(() => done(performance.now() - event.timeStamp)) : requestAnimationFrame(poll);
    poll();
  }, {once: true, capture: true}));
}"""


def new_page(browser: Browser, url: str) -> Page:
    page = browser.new_page(viewport={"width": 1366, "height": 768}, base_url=url)
    page.set_default_timeout(180_000)
    return page


def redraw_seconds(
    wizard: Wizard, key: str, targets: Iterable[Locator], texts: str = "svg text"
) -> float:
    """Watches those texts in the element with that key."""
    times = []
    for target in targets:
        wizard.page.evaluate(_WATCH, f".st-key-{key} {texts}")
        target.click()
        times.append(wizard.page.evaluate("window.redrawn") / 1000)
        settle(wizard.page)
    return float(statistics.median(times))
