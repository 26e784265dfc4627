import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.server import chromium_path, launch_browser, running_app
from tests.support.wizard import Wizard

expect.set_options(timeout=60_000)


@pytest.fixture(scope="session")
def browser():
    if chromium_path() is None:
        pytest.skip("Chromium is not on PATH, and WORKBENCH_CHROMIUM does not name it")
    with sync_playwright() as playwright:
        yield launch_browser(playwright)


@pytest.fixture(scope="session")
def app_url(browser):
    with running_app() as (url, _):
        yield url


@pytest.fixture
def page(browser, app_url):
    """A fresh visitor. The test fails if the page asks anything of another host, or crashes."""
    context = browser.new_context(viewport={"width": 1366, "height": 768}, base_url=app_url)
    context.set_default_timeout(60_000)
    outside = []

    def refuse(route):
        outside.append(route.request.url)
        route.abort()

    context.route(lambda url: not url.startswith((app_url, "blob:", "data:")), refuse)
    page = context.new_page()
    yield page
    tracebacks = page.get_by_test_id("stException").all_inner_texts()
    context.close()
    assert outside == []
    assert tracebacks == []


@pytest.fixture
def wizard(page):
    return Wizard(page)
