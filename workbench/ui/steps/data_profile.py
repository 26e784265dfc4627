"""What was read: the rows that remain, each column at a glance, and what was assumed."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
import streamlit as st

from workbench.tables import Suspect, Table, profile
from workbench.tables.options import with_missing
from workbench.ui.setups import Draft
from workbench.ui.steps.data_roles import request
from workbench.ui.text import literal, show_warning
from workbench.ui.widgets import remembered
from workbench.wording import counted, listed

_PREVIEW_ROWS, _PREVIEW_COLUMNS = 100, 60
_SUSPECTS_IN_VIEW = 2
# The Role column gives every reason.
_MOST_REASONS = 8


def show_table(shown: Draft, table: Table) -> None:
    study = shown.study
    headline = (
        f"**{literal(table.name)}**: {counted(len(table.frame), 'row')}, "
        f"{counted(len(table.kinds), 'column')}."
    )
    if study:
        rows, features = (
            counted(study.analysis.design.rows, "row"),
            counted(len(study.features), "candidate feature"),
        )
        headline += f" The study uses **{rows}** and **{features}**."
    st.markdown(headline)
    _show_suspects(shown, table)
    summary, preview = remembered(
        "profile", (table, study and study.token), lambda: _describe(shown, table)
    )
    height = min(33 * len(summary) + 36, 320 if table.suspects else 425)
    columns_tab, rows_tab = st.tabs(["Columns", "First rows"])
    columns_tab.dataframe(
        summary,
        hide_index=True,
        height=height,
        placeholder="",
        column_config={
            "Values": st.column_config.BarChartColumn(y_min=0, color="gray", width=110),
            "Missing": st.column_config.NumberColumn(format="%.1f%%"),
            "Mean": st.column_config.NumberColumn(format="%.5g"),
        },
    )
    rows_tab.dataframe(preview, height=max(height, 250), placeholder="")
    if len(table.kinds) > _PREVIEW_COLUMNS:
        rows_tab.caption(f"The first {_PREVIEW_COLUMNS} columns.")
    _show_notes(shown, table)


def _describe(shown: Draft, table: Table) -> tuple[pd.DataFrame, pd.DataFrame]:
    roles, study = {shown.setup.response: "response"}, shown.study
    if study:
        prepared = study.analysis.prepared
        roles |= {entry.column: f"set aside: {entry.reason}" for entry in prepared.set_aside}
        for variable in prepared.design.variables:
            roles[variable.name] = (
                f"feature, against '{variable.levels[0]}'" if variable.levels else "feature"
            )
        if len(prepared.locked):
            visible = np.delete(np.arange(len(table.frame)), prepared.locked)
            table = replace(
                table, frame=table.frame.iloc[visible], row_numbers=table.row_numbers[visible]
            )
    columns = profile(table)
    summary = pd.DataFrame(
        {
            "Column": columns["name"].astype(str),
            "Kind": columns["kind"].astype(str),
            "Values": columns["histogram"],
            "Missing": 100 * columns["missing_share"].astype(float),
            "Mean": columns["mean"].astype(float),
            "Role": [roles.get(name, "") for name in columns["name"]],
        }
    )
    preview = table.frame.iloc[:_PREVIEW_ROWS, :_PREVIEW_COLUMNS]
    return summary, preview.set_axis(
        pd.Index(table.row_numbers[:_PREVIEW_ROWS], name="Row in file")
    )


def _show_suspects(shown: Draft, table: Table) -> None:
    """One warning for each missing code, however many columns have it."""
    groups: dict[object, list[Suspect]] = {}
    for index, suspect in enumerate(table.suspects):
        groups.setdefault(
            ("code", suspect.missing_code) if suspect.missing_code is not None else index, []
        ).append(suspect)
    folded = None
    for index, suspects in enumerate(groups.values()):
        if index == _SUSPECTS_IN_VIEW:
            folded = st.expander(f"{counted(len(groups) - index, 'more warning')}")
        with (folded or st).container(horizontal=True, vertical_alignment="center"):
            others = [suspect.column for suspect in suspects[1:]]
            show_warning(
                suspects[0].message + (f" Likewise {listed(others, 3)}." if others else "")
            )
            if (code := suspects[0].missing_code) is not None:
                st.button(
                    f"Treat {code:g} as missing",
                    on_click=_treat_as_missing,
                    args=(shown, [suspect.column for suspect in suspects], code),
                )


def _treat_as_missing(shown: Draft, columns: list[str], code: float) -> None:
    reading = shown.setup.reading
    for column in columns:
        reading = with_missing(reading, column, code)
    request(reading=reading)


def _show_notes(shown: Draft, table: Table) -> None:
    # A sample's first note is its credit, which stands above.
    notes = list(table.notes[1:] if shown.setup.source.sample else table.notes)
    if study := shown.study:
        prepared = study.analysis.prepared
        by_reason: dict[str, list[str]] = {}
        for entry in prepared.set_aside:
            by_reason.setdefault(entry.reason, []).append(entry.column)
        reasons = [
            f"Set aside {listed(columns)}: {reason}." for reason, columns in by_reason.items()
        ]
        notes = [*prepared.notes, *reasons[:_MOST_REASONS], *notes]
        if study.locked_late:
            show_warning(
                "You explored these rows before locking some away, so the confirmation rows are "
                "not an independent check. The report will say so."
            )
    if notes:
        st.markdown("\n".join(["**What was assumed**", *(f"- {literal(note)}" for note in notes)]))
    if isinstance(shown.setup.reading.get("missing"), Mapping):
        rest = {name: value for name, value in shown.setup.reading.items() if name != "missing"}
        st.button(
            "Stop treating my codes as missing",
            type="tertiary",
            on_click=request,
            kwargs={"reading": rest},
        )
