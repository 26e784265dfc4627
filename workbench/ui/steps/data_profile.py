"""What was read: the rows that remain, each column at a glance, and what was assumed."""

import pandas as pd
import streamlit as st

from workbench.messages.notices import Answer, Notice, Urgency
from workbench.messages.wording import counted, listed
from workbench.models.transforms import LOG
from workbench.results.findings import opening_questions
from workbench.results.locked_values import table_on_show
from workbench.tables import Table, profile
from workbench.tables.units import unit_in_name
from workbench.ui.drafts import Draft
from workbench.ui.notices import show_notices
from workbench.ui.steps import changes
from workbench.ui.steps.column_table import column_table
from workbench.ui.steps.requests import answer
from workbench.ui.text import literal, show_warning
from workbench.ui.widgets import remembered

_PREVIEW_ROWS, _MOST_COLUMNS = 100, 130
# The Role column gives every reason.
_MOST_REASONS = 8


def show_table(shown: Draft, table: Table, advised: Answer | None) -> None:
    study = shown.study
    headline = (
        f"**{literal(table.name)}**: {counted(len(table.frame), 'row')}, "
        f"{counted(len(table.kinds), 'column')}."
    )
    if study:
        rows, features = (
            counted(study.size, "row"),
            counted(len(study.features), "candidate feature"),
        )
        headline += f" The study uses **{rows}** and **{features}**."
    st.markdown(headline)
    notices = (table_on_show(study) if study else table).notices
    questions = [notice for notice in notices if notice.urgency > Urgency.NOTE]
    questions += opening_questions(study) if study else []
    with st.container(key="notices_opening", gap="xsmall"):
        show_notices(questions, answer, "question", primary=advised)
    changes.fold(shown)
    columns_tab, rows_tab = st.tabs(["Columns", "First rows"], key="data_tab", on_change="rerun")
    if rows_tab.open:
        with rows_tab:
            _show_rows(shown.visible(table))
    else:
        with columns_tab:
            _show_columns(shown, table)
    _show_notes(shown, table)


def _show_rows(table: Table) -> None:
    preview = table.frame.iloc[:_PREVIEW_ROWS, :_MOST_COLUMNS]
    numbers = pd.Index(table.row_numbers[:_PREVIEW_ROWS], name="Row in file")
    st.dataframe(preview.set_axis(numbers), placeholder="")
    if len(table.kinds) > _MOST_COLUMNS:
        st.caption(f"The first {_MOST_COLUMNS} columns.")


def _show_columns(shown: Draft, table: Table) -> None:
    names, study = sorted(table.kinds, key=lambda name: name != shown.setup.response), shown.study
    if len(names) > _MOST_COLUMNS:
        hint = f"The first {_MOST_COLUMNS} are listed. Type part of a name to find others."
        wanted = st.text_input("Find a column", placeholder=hint, label_visibility="collapsed")
        names = [name for name in names if wanted.casefold() in name.casefold()][:_MOST_COLUMNS]
    if not names:
        st.caption("No column has that in its name.")
        return
    roles = {shown.setup.response or "": "response"}
    if study:
        prepared = study.analysis.prepared
        roles |= {entry.column: f"set aside: {entry.reason}" for entry in prepared.set_aside}
        for variable in prepared.design.variables:
            against = f", against '{variable.levels[0]}'" if variable.levels else ""
            roles[variable.name] = f"feature{', logged' * (variable.scale is LOG)}{against}"
    key = table, study and study.token, names
    columns = remembered("profile", key, lambda: profile(shown.visible(table), names))
    units = {name: unit for name, unit in table.units.items() if unit != unit_in_name(name)}
    st.html(column_table(columns, roles, {**units, **table.descriptions}))


def _show_notes(shown: Draft, table: Table) -> None:
    # A sample's first note is its credit, which stands above.
    notices = table.notices[1:] if shown.setup.source.sample else table.notices
    notes = [notice for notice in notices if notice.urgency is Urgency.NOTE]
    if study := shown.study:
        prepared = study.analysis.prepared
        by_reason: dict[str, list[str]] = {}
        for entry in prepared.set_aside:
            by_reason.setdefault(entry.reason, []).append(entry.column)
        reasons = [
            f"Set aside {listed(columns)}: {reason}." for reason, columns in by_reason.items()
        ]
        notes = [*map(Notice, [*prepared.notes, *reasons[:_MOST_REASONS]]), *notes]
        if study.withdrawn:
            show_warning(
                f"You had already dropped {listed(study.withdrawn, 3)}. Step 6 has no "
                "selection-adjusted intervals while a dropped feature is out of the candidates."
            )
        if study.locked_late:
            show_warning(
                "You explored these rows before locking some away, so the confirmation rows are "
                "not an independent check. The report will say so."
            )
    if notes:
        with st.container(gap="xxsmall"):
            st.markdown("**What was assumed**")
            show_notices(notes, answer, "assumed", in_view=None)
