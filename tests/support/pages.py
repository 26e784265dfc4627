"""Runs one step of the wizard without a browser."""

import re

from streamlit.testing.v1 import AppTest

from workbench.ui.drafts import Draft
from workbench.ui.navigation import STEPS
from workbench.ui.state import Visit


def script():
    import streamlit as st

    from workbench.ui import intake, sidebar, state
    from workbench.ui.navigation import STEPS

    intake.carry_out_request()
    sidebar.show_status(state.current_study())
    STEPS[st.session_state["step"]].render()


def page_of(step, source, study, **state):
    app = AppTest.from_function(script, default_timeout=120)
    app.session_state["visit"] = Visit(Draft.of(source, study))
    app.session_state["step"] = [place.title for place in STEPS].index(step)
    for key, value in state.items():
        app.session_state[key] = value
    return checked(app)


def checked(element):
    app = element.run()
    assert not app.exception
    return app


def keyed(widgets, key):
    """By its key, whichever version of the widget is on the page."""
    return next(one for one in widgets if re.fullmatch(rf"{key}( *|_about_\d+)", str(one.key)))
