"""One run of the app: the frame that every page shares, then the open page."""

from pathlib import Path

import streamlit as st

from workbench.ui.navigation import EXPLORE, STEPS
from workbench.ui.text import problems_shown

_STYLE = Path(__file__).with_name("style.css")


def main() -> None:
    st.set_page_config(page_title="Feature Workbench", layout="wide", initial_sidebar_state=250)
    st.html(_STYLE)
    page = st.navigation(
        {
            "Feature Workbench": [place.page() for place in STEPS],
            "Explore": [place.page() for place in EXPLORE],
        },
        expanded=True,
    )
    with problems_shown():
        page.run()
