"""Step 1: the data, the response and the columns' roles."""

from dataclasses import replace
from typing import Any

import streamlit as st

from sample_data.catalogue import SAMPLES
from workbench.messages.notices import Urgency
from workbench.messages.wording import listed
from workbench.results.findings import opening_questions
from workbench.sequences.summary_names import attributes_behind
from workbench.storage.study_file import SavedStudy
from workbench.tables.changes import Join
from workbench.ui import intake, state
from workbench.ui.answers import Given, reading_answers, show_answers, study_answers
from workbench.ui.drafts import Draft
from workbench.ui.notices import advised_answer, show_notices, with_buttons
from workbench.ui.steps import changes, data_choice, data_profile, data_roles, requests
from workbench.ui.steps.frame import Heading, aside, guide
from workbench.ui.text import literal, show_warning
from workbench.ui.widgets import button_about

_GUIDE = """
The **response** is what you want to explain: a number, or a column with a few outcomes. Every other
usable column is a candidate **feature**. Check each column's kind, and read what was assumed.

Both models use the same rows: those complete in the response and in every candidate. If one column
costs many rows, ignore it or fill its blanks.

**Confirmation rows** are locked away now and play no part in the selection, so a model fitted on
them in step 6 has honest intervals. Choose them before you go on.
"""


def render() -> None:
    now = state.visit()
    shown = now.draft or now.work
    # While a study waits, its data are the way on, and not the sample that fills the page.
    waiting = now.waiting if now.draft is None and shown.setup.source.sample else ()
    is_settled = not (now.draft or waiting)
    advised = advised_answer(opening_questions(shown.study)) if shown.study and is_settled else None
    Heading(1, "What do you want to explain?").buttons(
        is_settled and not advised, next_blocked=now.draft is not None
    )
    with st.container(key="notices_data"):
        if now.draft:
            _show_draft(now.draft)
        for place, saved in enumerate(() if now.draft else now.waiting):
            _show_waiting(saved, f"forget_{place}")
    controls, overview = (
        column.container(gap="xsmall") for column in st.columns([34, 66], gap="medium")
    )
    with controls:
        data_choice.choose_data(shown, any(_needs_a_file(saved) for saved in waiting))
        if shown.table:
            data_roles.choose_roles(shown, shown.table)
        data_roles.reading_options(shown)
        _show_answers(shown)
    with overview:
        if shown.setup.source.sample:
            sample = SAMPLES[shown.setup.source.sample]
            aside(f"{sample.shows} {sample.credit}")
        if shown.table:
            data_profile.show_table(shown, shown.table, advised)
        else:
            changes.fold(shown)
        guide(_GUIDE)


def _show_draft(draft: Draft) -> None:
    now = state.visit()
    if wanted := st.session_state.pop("held_back_from", ""):
        st.markdown(f"**Settle this first. {wanted} would still show your earlier study.**")
    if draft.problem:
        advised = advised_answer([draft.problem])
        # What one click settles is a question, and no failure.
        is_choice = advised or len(with_buttons(draft.problem)) > 1
        problem = replace(draft.problem, urgency=Urgency.QUESTION) if is_choice else draft.problem
        show_notices([problem], requests.answer, "problem", primary=advised)
    else:
        show_warning(draft.question)
    row = st.container(horizontal=True, vertical_alignment="center")
    if draft.study:
        row.button("Discard and continue", type="primary", on_click=intake.accept_draft)
    row.button("Keep my earlier work", on_click=setattr, args=(now, "draft", None))
    row.caption(literal(f"Your study of '{now.work.setup.source.name}' has not been changed."))


def _needs_a_file(saved: SavedStudy) -> bool:
    return not saved.preselected and saved.data.name != data_choice.PASTED


def _show_waiting(saved: SavedStudy, key: str) -> None:
    if saved.preselected:
        how = (
            f"It was made under Sequences, as '{saved.data.name.removesuffix('.parquet')}', from "
            f"{listed(attributes_behind(saved.data.kinds), 20)}. Open that table there, choose "
            "the same time range and press Use in the wizard"
        )
    else:
        cells = f"{saved.data.rows:,} rows of {listed(list(saved.data.kinds), 4)}"
        how = (
            f"Upload '{saved.data.name}' again"
            if _needs_a_file(saved)
            else f"Paste the same {cells} again"
        )
    if joins := [
        change
        for change in saved.changes
        if isinstance(change, Join) and change.name != saved.data.name
    ]:
        how += f", then {listed(list(dict.fromkeys(one.name for one in joins)))}"
    with st.container(horizontal=True, vertical_alignment="center"):
        waiting = f"Your study of '{saved.response}' is waiting for its data."
        st.info(
            literal(f"{waiting} {how}, and it resumes with all its decisions."),
            icon=":material/history:",
        )
        button_about(saved, "Forget it", key, state.visit().forget, saved)


def _show_answers(shown: Draft) -> None:
    setup = shown.setup
    reading = [] if setup.source.preselected else reading_answers(setup.reading)
    answers: list[Given[dict[str, Any]]] = [
        Given(one.text, {"options": one.without}) for one in study_answers(setup.options)
    ]
    answers += [Given(one.text, {"reading": one.without}) for one in reading]
    is_stuck = shown.problem is not None and not advised_answer([shown.problem])
    show_answers(answers, lambda changes: requests.request(**changes), expanded=is_stuck)
