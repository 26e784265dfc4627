"""Where the data comes from: a sample, a file, pasted cells or a saved study."""

from dataclasses import replace

import streamlit as st

from sample_data.catalogue import SAMPLES
from workbench.errors import NoRoom, WorkbenchError
from workbench.storage.opening import is_saved_study, open_saved
from workbench.storage.source import Source
from workbench.ui import state
from workbench.ui.drafts import Draft, Setup
from workbench.ui.uploads import upload
from workbench.ui.widgets import bound

PASTED = "pasted cells"


def choose_data(shown: Draft, wants_a_file: bool) -> None:
    st.selectbox(
        "Try a sample",
        list(SAMPLES),
        index=None,
        format_func=lambda name: SAMPLES[name].title,
        placeholder="Choose a sample",
        **bound("sample", shown.setup.source.sample, _take_sample),
    )
    with st.container(key="upload_wanted" if wants_a_file else "upload"):
        upload(
            "Or upload a table, or a saved study",
            "table",
            _take_file,
            help="CSV and other text, Excel, OpenDocument, Parquet, SPSS, Stata or SAS; or a "
            "study.json or zip that this app saved. Your file stays in memory, and is never "
            "written to disk.",
        )
    with st.popover("Or paste cells", icon=":material/content_paste:", type="tertiary"):
        st.text_area(
            "Cells copied from a spreadsheet, with their header", key="pasted", on_change="ignore"
        )
        st.button("Use these cells", on_click=lambda: _take_file(PASTED, _pasted()))


def _pasted() -> bytes:
    # Not stripped: a leading tab is an empty first cell.
    return str(st.session_state["pasted"]).encode(errors="replace")


def _take_sample(name: str | None) -> None:
    if name is not None:
        _take(Source.of_sample(name))


def _take(source: Source) -> None:
    """The data of the work, given again, lead back to the work."""
    now = state.visit()
    is_same = source == now.work.setup.source
    now.request = replace(now.work.setup, source=source) if is_same else Setup(source)
    now.draft = None if is_same else now.draft


def _take_file(name: str, content: bytes) -> None:
    now = state.visit()
    if not is_saved_study(name, content):
        _take(Source(name, content))
        return
    try:
        saved, source = open_saved(content)
    except (WorkbenchError, NoRoom) as problem:
        now.problem = f"'{name}' cannot be opened. {problem}"
        return
    now.request = state.Opening(saved, source)
