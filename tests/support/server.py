"""Starts the real app and a real browser, for browser tests and benchmarks."""

import os
import re
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).parents[2]
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


def chromium_path():
    names = [os.environ.get("WORKBENCH_CHROMIUM"), "chromium", "chromium-browser", "google-chrome"]
    return next(filter(None, (shutil.which(name) for name in names if name)), None)


def launch_browser(playwright):
    return playwright.chromium.launch(executable_path=chromium_path(), args=QUIET)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def running_app(command=None, cwd=ROOT, env=None):
    """Yields the app's address and its process. `command` defaults to `streamlit run`."""
    port = free_port()
    settings = {
        "STREAMLIT_SERVER_PORT": str(port),
        "STREAMLIT_SERVER_ADDRESS": "127.0.0.1",
        "STREAMLIT_SERVER_HEADLESS": "true",
    }
    process = subprocess.Popen(
        command or [sys.executable, "-m", "streamlit", "run", "streamlit_app.py"],
        cwd=cwd,
        env={**os.environ, **settings, **(env or {})},
        stdout=subprocess.DEVNULL,
    )
    url = f"http://127.0.0.1:{port}"
    try:
        _wait_until_healthy(url, process)
        yield url, process
    finally:
        process.terminate()
        try:
            process.wait(10)
        except subprocess.TimeoutExpired:
            process.kill()


def _wait_until_healthy(url, process):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + 90
    while time.monotonic() < deadline and process.poll() is None:
        try:
            direct.open(f"{url}/_stcore/health", timeout=2).close()
            return
        except OSError:
            time.sleep(0.05)
    raise RuntimeError("The app did not start.")


def settle(page, timeout=120):
    """Wait until the app has been idle for a few looks in a row."""
    idle = """() => document.querySelector('[data-testid=stApp]')?.dataset.testScriptState
        === 'notRunning' && !!document.querySelector('h1')
        && !document.querySelector('[data-stale=true], [data-testid=stSkeleton]')"""
    deadline = time.monotonic() + timeout
    calm = 0
    while calm < 5:
        if time.monotonic() > deadline:
            raise TimeoutError("The app did not come to rest.")
        page.wait_for_timeout(80)
        calm = calm + 1 if page.evaluate(idle) else 0


class Relay:
    """Stands between a page and the app, as a server that is slow to hear of each click."""

    def __init__(self, page):
        self.page, self.held, self.servers = page, None, []
        page.route_web_socket(re.compile("_stcore/stream"), self._connect)

    def _connect(self, browser):
        self.servers.append(server := browser.connect_to_server())
        browser.on_message(
            lambda sent: (server.send if self.held is None else self.held.append)(sent)
        )

    def hold(self):
        self.held = []

    def release(self):
        """Each held message gets its whole run. Returns how many there were."""
        self.page.wait_for_timeout(400)
        held, self.held = self.held, None
        for message in held:
            self.servers[-1].send(message)
            self.page.wait_for_timeout(300)
            settle(self.page)
        return len(held)
