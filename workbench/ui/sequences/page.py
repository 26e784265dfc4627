"""The Sequences page, from top to bottom."""

import streamlit as st

from workbench.errors import WorkbenchError
from workbench.messages.notices import Urgency, Voice
from workbench.messages.wording import counted
from workbench.sequences.cautions import pooling_notes, table_cautions
from workbench.ui.notices import show_notices
from workbench.ui.sequences import source
from workbench.ui.sequences.guide import show_guide
from workbench.ui.sequences.model_panel import show_verdict
from workbench.ui.sequences.results import show_results
from workbench.ui.sequences.roles_form import roles_form
from workbench.ui.sequences.training import show_progress, training_controls, why_not_train
from workbench.ui.sequences.work import Viewing, Work, kept, works
from workbench.ui.text import literal, problems_shown, show_problem, show_warning


def render() -> None:
    st.title("Which attributes, values and moments go with the outcome?", anchor=False)
    for work in works().values():
        work.collect_job()
        if work.job:
            with st.container(key="sequences_progress"):
                show_progress(work.job)
            return
    with st.container(key="sequences_page", gap="xsmall"):
        with problems_shown():
            _explore()
        show_guide(st.session_state.get("sequences_source") == source.SAMPLE)


def _explore() -> None:
    top = st.container(horizontal=True, vertical_alignment="center")
    chosen = top.segmented_control(
        "Data",
        [source.SAMPLE, source.FILE],
        default=source.SAMPLE,
        required=True,
        label_visibility="collapsed",
        **kept("source"),
    )
    own = chosen == source.FILE
    upload = source.latest_upload() if own else None
    work = works().get(source.FILE) if own else source.sample_work()
    with st.container(key="notices_upload", gap="xsmall"):
        if upload:
            source.show_obstacle(upload)
    # Above the roles, which may fill the window.
    problem_place = st.container(key="notices_sequences", gap="xsmall")
    if upload and work and upload.table is work.table:
        with problem_place:
            show_notices([n for n in work.table.notices if n.urgency], upload.answer, "reading")
    with st.expander(
        "File, columns and what was assumed" if own else "Columns and what was assumed",
        expanded=own and not (work and work.trained and not (upload and upload.problem)),
        type="compact",
    ):
        if own:
            source.file_controls(upload)
        if work is None:
            source.show_example_layout()
            return
        viewing, problem = _read(work)
    if viewing is None:
        with problem_place:
            show_problem(problem)
            st.caption(
                "The id, time and label start as guesses, so check them and the event below. This "
                "page needs several rows for each id: a table with only one belongs in the wizard."
            )
        return

    attention, events = viewing.attention, viewing.attention.events
    top.caption(
        literal(
            f"{work.table.name}: {counted(len(events.ids), 'id')}, "
            f"{counted(events.step_count, 'time step')}, "
            f"{counted(len(events.attributes), 'attribute')}. "
            f"{events.positive.mean():.0%} have {events.classes.title(True)}."
        ),
        width="stretch",
    )
    obstacle = None if events.roles.attention else why_not_train(events)
    if not events.roles.attention and not obstacle:
        with top:
            training_controls(work, events, again=attention.model is not None)
    _show_status(work, viewing, obstacle)
    show_results(work, viewing, top)


def _read(work: Work) -> tuple[Viewing | None, str | None]:
    """Draws the roles and the notes. A problem is returned, to be shown outside the fold."""
    roles, viewing, problem = roles_form(work), None, None
    notes = [n.text(Voice.APP) for n in work.table.notices if n.urgency is Urgency.NOTE]
    try:
        viewing = work.viewing(roles)
        notes += [*viewing.attention.events.notes, *pooling_notes(viewing.attention.events)]
    except WorkbenchError as error:
        problem = str(error)
    source.show_notes(notes)
    return viewing, problem


def _show_status(work: Work, viewing: Viewing, obstacle: str | None) -> None:
    """Where the attention comes from, and how far it can be trusted."""
    attention, events = viewing.attention, viewing.attention.events
    if attention.model:
        show_verdict(attention.model)
    elif events.roles.attention:
        st.markdown(
            f"Attention comes from your column **{literal(events.roles.attention)}**. Your model "
            "is not here, so neither its accuracy nor this ranking can be checked."
        )
    else:
        advice = "" if obstacle else " Train the model to find the moments that matter."
        st.markdown(f"**No model yet, so every moment counts equally.**{advice}")
        if work.trained:
            st.caption("Your trained model is kept, and comes back with the columns that it had.")
    if work.partial:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.info("Training ended early, so your complete model is kept.")
            st.button("Use the partial model instead", on_click=work.keep, args=(work.partial,))
    cautions = attention.model.cautions if attention.model else []
    for caution in filter(None, [work.problem, obstacle, *cautions, *table_cautions(events)]):
        show_warning(caution)
