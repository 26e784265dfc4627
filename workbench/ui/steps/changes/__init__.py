"""Step 1's fold for changing the table: the changes so far, and a form with its preview."""

from functools import partial

import streamlit as st

from workbench.messages.wording import counted
from workbench.tables import Table
from workbench.tables.changes import Change, Derive, Stack, changed
from workbench.ui.drafts import Draft
from workbench.ui.steps import requests
from workbench.ui.steps.changes.forms import FORMS, form_for
from workbench.ui.steps.changes.kit import Form
from workbench.ui.text import literal, problems_shown
from workbench.ui.widgets import button_about, remembered

_PREVIEW_ROWS, _PREVIEW_COLUMNS = 5, 8
# The change that is being edited, with its position, and the count that gives a form new widgets.
_EDITING, _ROUND = "changes_editing", "changes_round"


def fold(shown: Draft) -> None:
    changes = shown.setup.changes
    if shown.table is None and not changes:
        return
    box = st.expander("Change the table", shown.table is None, key="changes", on_change="rerun")
    if not (box.open or shown.table is None):
        return
    editing = st.session_state.get(_EDITING)
    at = editing[0] if editing and changes[editing[0] : editing[0] + 1] == editing[1:] else None
    with box, st.container(gap="xsmall"):
        with st.container(gap="xxsmall"):
            for place, change in enumerate(changes):
                _listed(shown, place, change)
        if shown.table:
            _form(shown, shown.table, at)


def _listed(shown: Draft, place: int, change: Change) -> None:
    def remove() -> None:
        requests.add_changes(at=place)

    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        words = shown.table.steps[place].note if shown.table else change.title
        st.markdown(literal(f"{place + 1}. {words}"), width="stretch")
        if shown.table:
            button_about(change, "Edit", f"edit_{place}", _edit, (place, change), type="tertiary")
        button_about(change, "Remove", f"remove_{place}", remove, type="tertiary")


def _edit(which: tuple[int, Change] | None) -> None:
    st.session_state[_EDITING] = which
    st.session_state[_ROUND] = st.session_state.get(_ROUND, 0) + 1


def _form(shown: Draft, whole: Table, at: int | None) -> None:
    key, old = f"change_{st.session_state.get(_ROUND, 0)}", None
    if at is None:
        title = st.selectbox(
            "Add a change", FORMS, index=None, placeholder="What do you need?", key=f"{key}_form"
        )
        if title is None:
            return
        fill = FORMS[title]
    else:
        old = whole.changes[at]
        fill = form_for(old)
        st.markdown(f"**Editing change {at + 1}**")

    def before() -> Table:
        return shown.visible(whole if at is None else changed(whole, whole.changes[:at]))

    table = remembered("changes_before", (whole, at, shown.setup.options.split), before)
    change: Change | None = None
    after: Table | None = None
    with st.container(key="change_form", gap="xsmall"), problems_shown():
        if change := fill(Form(table, shown.setup.source, f"{key}_{fill.__name__}", old)):
            after = remembered("changes_after", (table, change), partial(change.on, table))
    with st.container(key="notices_preview", gap="xsmall"):
        if after:
            _preview(table, after, is_partial=bool(shown.setup.options.holdout))
    with st.container(horizontal=True, vertical_alignment="center"):
        buttons = st.container(horizontal=True, width="content")
        made = next(reversed([*after.steps[-1].makes]), None) if after else None
        is_lost = after is not None and shown.setup.response not in after.kinds
        is_response = (
            isinstance(change, Derive | Stack)
            and at is None
            and st.checkbox("Make it the response", is_lost, key=f"{key}_response_{is_lost}")
        )

        def take() -> None:
            assert change is not None
            chosen = {
                "response": made,
                "guessed": False,
                "options": requests.another_response(str(made)),
            }
            requests.add_changes(change, at=at, **chosen if is_response else {})
            _edit(None)

        with buttons:
            label = "Make this change" if at is None else "Save this change"
            button_about((key, change), label, "take_change", take, disabled=after is None)
            st.button("Cancel", on_click=_edit, args=(None,), type="tertiary")


def _preview(before: Table, after: Table, is_partial: bool) -> None:
    step = after.steps[-1]
    rows = "" if step.rows != len(before.frame) else f" All {counted(step.rows, 'row')} stay."
    st.markdown(
        literal(
            f"Preview{', on the rows that are not locked away' * is_partial}: {step.note}{rows}"
        )
    )
    names = [name for name in dict.fromkeys([*step.reads, *step.makes]) if name in after.kinds]
    if step.repeats:
        names.insert(0, step.repeats)
    first = after.frame[names[-_PREVIEW_COLUMNS:]].head(_PREVIEW_ROWS)
    if names:
        first = first.set_axis(after.row_numbers[:_PREVIEW_ROWS]).rename_axis("Row in file")
        st.dataframe(first, placeholder="", row_height=26, height="content")
