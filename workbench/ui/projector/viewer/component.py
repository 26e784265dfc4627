"""Puts a scene on the page, and brings clicks, regions and the camera back to Python."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import streamlit as st

from workbench.ui.projector.viewer.scene import Scene

Handlers = Mapping[str, Callable[[Any], None]]

_HERE = Path(__file__).parent
_SCRIPTS = ("camera", "raster", "overlay", "labels", "gestures", "parts", "viewer")
_MARKUP = """
<div class="viewer">
  <canvas tabindex="0" role="img"></canvas>
  <div class="tools">
    <button data-tool="rotate" title="Drag, or use the arrow keys">Rotate</button>
    <button data-tool="pan" title="Ctrl-drag, or Shift and the arrow keys">Pan</button>
    <button data-tool="select" title="Shift-drag or right-drag">Select</button>
    <button data-command="in" aria-label="Zoom in" title="Zoom in">+</button>
    <button data-command="out" aria-label="Zoom out" title="Zoom out">−</button>
    <button data-command="reset" aria-label="Reset the view" title="Reset the view">Reset</button>
  </div>
  <div class="tip" hidden></div>
  <div class="legend"></div>
  <button class="outside" data-command="all" hidden></button>
</div>
"""

_mount = st.components.v2.component(
    "workbench_projector",
    html=_MARKUP,
    css=(_HERE / "viewer.css").read_text(encoding="utf-8"),
    js="\n".join((_HERE / f"{name}.js").read_text(encoding="utf-8") for name in _SCRIPTS),
)


def show_scene(scene: Scene, key: str, handlers: Handlers) -> None:
    """`handlers` may take "pick" (a point), "region" (points) and "camera" (its fields)."""
    # A click must not cost megabytes, so each large part is sent only when it has changed.
    sent: dict[str, str] = st.session_state.setdefault(f"{key}_sent", {})
    parts = {
        name: {"token": part.token}
        | ({} if sent.get(name) == part.token else {"body": part.body()})
        for name, part in scene.parts.items()
    }
    sent.update({name: part.token for name, part in scene.parts.items()})
    serial = st.session_state[f"{key}_serial"] = st.session_state.get(f"{key}_serial", 0) + 1

    def deliver(event: str, handle: Callable[[Any], None]) -> None:
        if (value := st.session_state[key].get(event)) is not None:
            handle(value)

    # The browser asks for the parts again if an interrupted run lost one on its way.
    events = {**handlers, "resend": lambda _: sent.clear()}
    callbacks: dict[str, Any] = {
        f"on_{event}_change": partial(deliver, event, handle) for event, handle in events.items()
    }
    _mount(
        key=key, data={**scene.settings, "name": key, "serial": serial, "parts": parts}, **callbacks
    )
