"""One run of the app: the frame that every page shares, then the open page."""

from pathlib import Path

import streamlit as st

from workbench.models.blas import one_thread
from workbench.runtime import memory
from workbench.ui import departures, intake, refusals, state, tab_storage
from workbench.ui.drafts import Draft
from workbench.ui.navigation import EXPLORE, STEPS
from workbench.ui.sidebar import show_status
from workbench.ui.text import problems_shown, show_problem

_STYLE = Path(__file__).with_name("style.css")
_SCRIPTS = "".join(
    _STYLE.with_name(name).read_text(encoding="utf-8") for name in ("focus.js", "clicks.js")
)


def main() -> None:
    memory.switch_on()
    departures.start_watching()
    refusals.explain_downloads()
    st.set_page_config(
        page_title="Feature Workbench",
        page_icon=str(_STYLE.with_name("icon.svg")),
        layout="wide",
        initial_sidebar_state=250,
    )
    st.html(_STYLE)
    page = st.navigation(
        {
            "Feature Workbench": [place.page() for place in STEPS],
            "Explore": [place.page() for place in EXPLORE],
        },
        expanded=True,
    )
    # One slot for whatever comes and goes above the page, so that the page keeps its place.
    with st.container(key="notices"):
        tab_storage.resume()
        asked = state.visit().request is not None
        intake.carry_out_request()
        now = state.visit()
        if now.draft and page.title in (step.title for step in STEPS[1:]):
            _return_to(now.draft, "" if asked else page.title)
        if now.problem:
            show_problem(now.problem)
            now.problem = ""
    if page.title != STEPS[0].title:
        state.mark_seen()
    with st.sidebar, one_thread():
        show_status(state.current_study())
    with st.bottom, st.container(gap=None):
        tab_storage.keep()
        st.html(f"<script>{_SCRIPTS}</script>", unsafe_allow_javascript=True)
    with problems_shown(), one_thread():
        page.run()


def _return_to(draft: Draft, wanted: str) -> None:
    """Only step 1 shows a draft, and a later step would show another study than was asked for."""
    if wanted and draft.table is None and not (draft.sheets or draft.setup.reading):
        state.visit().draft = None  # a file that is no table, so nothing is lost
        return
    st.session_state["held_back_from"] = wanted
    st.switch_page(STEPS[0].page())
