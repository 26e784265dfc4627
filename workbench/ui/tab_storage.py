"""A refresh loses no decision: the browser tab keeps the study file, though never the data."""

import base64
import secrets
import zlib
from pathlib import Path

import streamlit as st

from workbench.errors import WorkbenchError
from workbench.storage.source import Source
from workbench.storage.study_file import parse_study, study_json
from workbench.ui import state
from workbench.ui.navigation import STEPS
from workbench.ui.widgets import remembered

_SCRIPT = Path(__file__).with_name("tab_storage.js").read_text(encoding="utf-8")
_KEY = "tab_storage"
_MOST_BYTES, _MOST_STUDIES = 50_000_000, 10


def resume() -> None:
    """Take up what the tab kept from before a refresh, once."""
    found = st.session_state.get(_KEY, {}).get("found")
    if found is None or st.session_state.get("tab_storage_resumed"):
        return
    st.session_state["tab_storage_resumed"] = True
    now = state.visit()
    for packed in found[-_MOST_STUDIES:]:
        try:
            saved = parse_study(_unpack(packed))
            if saved.data.sample is None:
                now.waiting += (saved,) * (saved not in now.waiting)
            elif now.request is None:
                now.request = state.Opening(saved, Source.of_sample(saved.data.sample))
        except WorkbenchError as problem:
            now.problem = f"The work kept in this tab could not be resumed. {problem}"
    if now.waiting:
        st.switch_page(STEPS[0].page())


def keep() -> None:
    now, study = state.visit(), state.current_study()

    def packed() -> list[str]:
        waiting = [saved.to_json(None) for saved in now.waiting]
        return [
            _pack(text)
            for text in (*waiting, study_json(study, now.work.setup.source.sample, None))
        ]

    refused = st.session_state.get(_KEY, {}).get("refused")
    data = {
        "visit": st.session_state.setdefault("tab_storage_visit", secrets.token_hex(8)),
        "resumed": st.session_state.get("tab_storage_resumed", False),
        "refused": refused,
        "studies": remembered("tab_storage_studies", (study, now.waiting), packed),
    }
    component = st.components.v2.component("workbench_tab_storage", js=_SCRIPT)
    component(
        key=_KEY, data=data, height=0, on_found_change=lambda: None, on_refused_change=lambda: None
    )
    if refused:
        st.caption("This browser cannot keep your work over a refresh. Save study.json in step 6.")


def _pack(text: str) -> str:
    return base64.b64encode(zlib.compress(text.encode(), 1)).decode()


def _unpack(packed: str) -> str:
    try:
        return zlib.decompressobj().decompress(base64.b64decode(packed), _MOST_BYTES).decode()
    except (ValueError, TypeError, zlib.error):
        raise WorkbenchError("It is damaged.") from None
