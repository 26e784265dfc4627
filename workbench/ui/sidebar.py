"""Always in view: where the study stands, Undo and Redo, and the log."""

from itertools import groupby, islice

import streamlit as st

from charts.labels import shorten
from workbench.messages.wording import capitalised, counted, joined, vif_text
from workbench.models.shapes import shape_name
from workbench.results.tables.records import log_table
from workbench.selection import Action, Decision
from workbench.selection.advice.costs import largest_vif
from workbench.study import Study
from workbench.ui.state import change_study, visit
from workbench.ui.tables import cells_of
from workbench.ui.text import literal, problems_shown

_RECENT = 4


@problems_shown()
def show_status(study: Study) -> None:
    analysis = study.analysis
    before, now = analysis.explained(study.features), study.rowset.explained(study.terms)
    shapes = f", with {counted(len(study.shapes), 'shape')}" * bool(study.shapes)
    known = [f"{r2:z.4f}" for r2 in (before, now) if r2 is not None]
    fit = "too many terms" if now is None else "\u00a0→\u00a0".join(known)
    with st.container(key="status", gap="xsmall"):
        st.markdown(
            f"Study of **{literal(shorten(study.response, 40))}**  \n"
            f"Features kept: **{len(study.kept_names):,} of {len(study.features):,}**{shapes}  \n"
            f"{capitalised(analysis.objective.measure)}: **{fit}**  \n"
            f"Largest VIF: **{vif_text(largest_vif(study))}**"
        )
        with st.container(key="repeatable_undo", horizontal=True, gap="xsmall"):
            for label, change, possible in (
                ("Undo", Study.undo, study.decisions),
                ("Redo", Study.redo, study.undone),
            ):
                icon = f":material/{label.lower()}:"
                st.button(
                    label,
                    icon=icon,
                    on_click=change_study,
                    args=(change,),
                    disabled=not possible or visit().draft is not None,
                    width="stretch",
                )
    _show_log(study)


def _show_log(study: Study) -> None:
    batches = groupby(reversed(study.decisions), key=lambda decision: decision.batch)
    lines = [_summary(list(batch)[::-1]) for _, batch in islice(batches, _RECENT)]
    st.caption("  \n".join(["**Log**", *(lines or ["No decisions yet."])]))
    if study.decisions and st.button("Show the whole log", key="log"):
        _whole_log(study)


@st.dialog("Decision log", width="large")
def _whole_log(study: Study) -> None:
    st.dataframe(cells_of(log_table(study)), hide_index=True)


def _summary(batch: list[Decision]) -> str:
    if shapes := [d for d in batch if d.action in (Action.SHAPE, Action.UNSHAPE)]:
        which = shape_name(shapes[0].shape) if len(shapes) == 1 else counted(len(shapes), "shape")
        return literal(f"{batch[0].batch}. {shapes[0].action.split()[0]}: {which}")
    actions = {decision.action for decision in batch}
    if actions <= {Action.SCALE, Action.MERGE}:
        columns = list(dict.fromkeys(decision.feature for decision in batch))
        what = "recode" if any(decision.subject for decision in batch) else "keep as is"
        return literal(f"{batch[0].batch}. {what}: {joined(columns, 2)}")
    if actions == {Action.ROBUST}:
        return literal(f"{batch[0].batch}. {Action.ROBUST}")
    parts = []
    for action in dict.fromkeys(decision.action for decision in batch):
        own = [decision for decision in batch if decision.action is action]
        names = [*dict.fromkeys(d.feature for d in own), *filter(None, [own[0].subject])]
        parts.append(
            f"{action}: {joined(names) if len(names) <= 2 else counted(len(own), 'feature')}"
        )
    return literal(f"{batch[0].batch}. {'; '.join(parts)}")
