"""Warnings about values that look wrong, with the two answers to a likely code for missing."""

from collections.abc import Callable, Collection

import streamlit as st

from workbench.tables import Suspect, Table
from workbench.ui.text import show_warning
from workbench.wording import counted, listed

_IN_VIEW = 2


def open_suspects(table: Table) -> list[Suspect]:
    """Without the codes that the person has called real values."""
    return [one for one in table.suspects if (table.name, one) not in _answered()]


def open_codes(table: Table, columns: Collection[str]) -> list[Suspect]:
    found = (one for one in open_suspects(table) if one.missing_code is not None)
    return [one for one in found if one.column in columns]


def show_suspects(
    table: Table, suspects: list[Suspect], treat_as_missing: Callable[[list[str], float], None]
) -> None:
    """One warning for each code, however many columns have it."""
    groups: dict[object, list[Suspect]] = {}
    for one in suspects:
        groups.setdefault(one if one.missing_code is None else one.missing_code, []).append(one)
    folded = None
    for index, group in enumerate(groups.values()):
        if index == _IN_VIEW:
            folded = st.expander(counted(len(groups) - index, "more warning"))
        with (folded or st).container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            columns = [one.column for one in group]
            others = f" Likewise {listed(columns[1:], 3)}." if columns[1:] else ""
            show_warning(group[0].message + others)
            if (code := group[0].missing_code) is not None:
                label, answers = f"Treat {code:g} as missing", [(table.name, one) for one in group]
                st.button(
                    label, key=f"code_{index}", on_click=treat_as_missing, args=(columns, code)
                )
                st.button(
                    "It is real", key=f"real_{index}", on_click=_answered().update, args=(answers,)
                )


def _answered() -> set[tuple[str, Suspect]]:
    found: set[tuple[str, Suspect]] = st.session_state.setdefault("real_values", set())
    return found
