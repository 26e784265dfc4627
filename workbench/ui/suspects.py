"""Likely codes for missing values, which are asked about until the person answers."""

from collections.abc import Collection

from workbench.tables import Suspect, Table
from workbench.tables.notes import suspect_notices
from workbench.ui.notices import OnAnswer, show_notices


def open_codes(table: Table, columns: Collection[str]) -> list[Suspect]:
    used = table.with_sources(columns)
    return [one for one in table.suspects if one.missing_codes and one.column in used]


def show_open_codes(table: Table, columns: Collection[str], on_answer: OnAnswer) -> None:
    show_notices(suspect_notices(open_codes(table, columns)), on_answer, "code")
