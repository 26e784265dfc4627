"""Starts the app on this computer alone."""

import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import streamlit as st

from workbench.tables.size_limits import MAX_FILE_MB

_HERE = Path(__file__).parent


def launch(port: int | None, open_browser: bool) -> None:
    # An installed app ignores .streamlit/config.toml, so it passes the same settings itself.
    config = dict(_flat(tomllib.loads((_HERE / "config.toml").read_text(encoding="utf-8"))))
    config |= {"server.address": "localhost", "server.maxUploadSize": MAX_FILE_MB.value}
    if port is not None:
        config["server.port"] = port
    if not open_browser:
        config["server.headless"] = True
    st.App(_HERE / "entry.py").run(config=config)


def _flat(section: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, value in section.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value
