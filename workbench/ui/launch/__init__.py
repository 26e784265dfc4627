"""Starts the app on this computer alone."""

import asyncio
import importlib
import os
import sys
import tomllib
import webbrowser
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any

import psutil
import streamlit as st

from workbench.errors import WorkbenchError
from workbench.runtime.container import stated_memory
from workbench.runtime.limits import MAX_FILE_MB, MEGABYTE, MEMORY_MB

_HERE = Path(__file__).parent


def launch(port: int | None, open_browser: bool) -> None:
    # An installed app ignores .streamlit/config.toml, so it passes the same settings itself.
    config = dict(_flat(tomllib.loads((_HERE / "config.toml").read_text(encoding="utf-8"))))
    config |= {
        "server.address": "localhost",
        "server.maxUploadSize": MAX_FILE_MB.value,
        # Otherwise Streamlit greets the person with prompts that are meant for developers.
        "server.headless": True,
    }
    # Outside a container the default is for a small shared host, which this computer is not.
    installed = psutil.virtual_memory().total
    if (stated_memory() or installed) >= installed:
        os.environ.setdefault(MEMORY_MB.variable, str(installed // MEGABYTE))
    if wanted := os.environ.get("STREAMLIT_SERVER_PORT", "") if port is None else str(port):
        if not wanted.isdecimal() or not 0 < int(wanted) < 65536:
            raise WorkbenchError(f"The port must be a number from 1 to 65535, not '{wanted}'.")
        config["server.port"] = int(wanted)

    @asynccontextmanager
    async def on_start(app: st.App) -> AsyncIterator[None]:
        loop = asyncio.get_running_loop()
        # The first screen's modules load while the browser is still busy with its own scripts.
        loop.run_in_executor(None, _warm_up)
        if open_browser:
            # By now the port is bound, and may differ from the default if that was taken.
            address = f"http://localhost:{st.get_option('server.port')}"
            loop.run_in_executor(None, webbrowser.open, address)
        yield

    # Streamlit would add and remove this folder around every run of a page. An import in another
    # thread, such as a download's, would then skip an entry of the path and find no module.
    sys.path.append(str(_HERE))
    st.App(_HERE / "entry.py", lifespan=on_start).run(config=config)


def _warm_up() -> None:
    # At the usual interval this thread would keep the server from sending those scripts.
    usual = sys.getswitchinterval()
    sys.setswitchinterval(0.0002)
    try:
        importlib.import_module("workbench.ui.app")
        importlib.import_module("workbench.ui.steps.data")
    finally:
        sys.setswitchinterval(usual)


def _flat(section: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in section.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value
