"""The widgets that the forms for changing a table share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import streamlit as st

from workbench.selection.preparation.cells import is_numeric, levels_of
from workbench.storage.source import Source
from workbench.tables import Table
from workbench.tables.changes import Change

MOST_LEVELS = 300


@dataclass(frozen=True)
class Form:
    # Without the locked rows, so that no list or default gives them away.
    table: Table
    source: Source
    prefix: str
    # The change that is being edited.
    old: Change | None = None

    def key(self, label: str) -> dict[str, Any]:
        return {"key": f"{self.prefix}_{label}"}

    def columns(self, suits: Callable[[Any], bool] = lambda cells: True) -> list[str]:
        return [str(name) for name, cells in self.table.frame.items() if suits(cells)]

    @property
    def numbers(self) -> list[str]:
        return self.columns(is_numeric)

    @property
    def dates(self) -> list[str]:
        return self.columns(lambda cells: cells.dtype.kind == "M")

    def levels(self, column: str) -> tuple[str, ...]:
        return levels_of(self.table.frame[column])

    def one(
        self, label: str, options: Sequence[str], usual: str | None = None, of: str = ""
    ) -> str | None:
        index = options.index(usual) if usual in options else None
        return st.selectbox(label, options, index, placeholder="Choose", **self.key(label + of))

    def several(
        self, label: str, options: Sequence[str], usual: Sequence[str] = (), of: str = ""
    ) -> list[str]:
        known = [one for one in usual if one in options]
        return st.multiselect(label, options, known, placeholder="Choose", **self.key(label + of))

    def text(self, label: str, usual: str = "", hint: str = "") -> str:
        typed: str = st.text_input(label, usual, placeholder=hint, live="500ms", **self.key(label))
        return typed.strip()

    def name(self, hint: str, label: str = "Name of the new column", usual: str = "") -> str:
        """Left empty, it is the hint."""
        while hint in self.table.kinds:
            hint += " 2"
        return self.text(label, usual, hint) or hint


def row() -> Any:
    return st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall")
