"""Where the data comes from: a sample, a file, pasted cells or a saved study."""

import streamlit as st

from sample_data.catalogue import SAMPLES
from workbench.errors import NoRoom, WorkbenchError
from workbench.storage.opening import is_saved_study, open_saved
from workbench.storage.source import Source
from workbench.ui import state
from workbench.ui.drafts import Draft, Setup
from workbench.ui.uploads import upload
from workbench.ui.widgets import bound


def choose_data(shown: Draft) -> None:
    st.selectbox(
        "Try a sample",
        list(SAMPLES),
        index=None,
        format_func=lambda name: SAMPLES[name].title,
        placeholder="Choose a sample",
        **bound("sample", shown.setup.source.sample, _take_sample),
    )
    upload(
        "Or upload a table, or a saved study",
        "table",
        _take_file,
        help="CSV and other text, Excel, OpenDocument, Parquet, SPSS, Stata or SAS; or a "
        "study.json "
        "or zip that this app saved. Your file stays in memory, and is never written to disk.",
    )
    with st.popover("Or paste cells", icon=":material/content_paste:", type="tertiary"):
        st.text_area(
            "Cells copied from a spreadsheet, with their header", key="pasted", on_change="ignore"
        )
        st.button("Use these cells", on_click=lambda: _take_file("pasted cells", _pasted()))


def _pasted() -> bytes:
    # Not stripped: a leading tab is an empty first cell.
    return str(st.session_state["pasted"]).encode(errors="replace")


def _take_sample(name: str | None) -> None:
    if name is not None:
        state.visit().request = Setup(Source.of_sample(name))


def _take_file(name: str, content: bytes) -> None:
    now = state.visit()
    if not is_saved_study(name, content):
        same = Source(name, content) == now.work.setup.source and not now.waiting
        now.request = now.work.setup if same else Setup(Source(name, content))
        return
    try:
        saved, source = open_saved(content)
    except (WorkbenchError, NoRoom) as problem:
        now.problem = f"'{name}' cannot be opened. {problem}"
        return
    now.draft, here = None, now.work.setup.source
    if source is None and saved.data.fingerprint == state.current_study().analysis.fingerprint:
        source = here
    if source is None:
        now.waiting = saved
    else:
        now.request = saved, source
