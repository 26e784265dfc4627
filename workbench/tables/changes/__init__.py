"""Saved steps from a table to a table. See docs/changes.md."""

from collections.abc import Sequence

from workbench.errors import WorkbenchError
from workbench.tables.changes.base import Change, Step
from workbench.tables.changes.derive import Derive
from workbench.tables.changes.join import Join
from workbench.tables.changes.recode import Recode
from workbench.tables.changes.rows import LeaveOut, Where
from workbench.tables.changes.stack import Stack
from workbench.tables.table import Table

__all__ = [
    "CHANGES",
    "Change",
    "Derive",
    "Join",
    "LeaveOut",
    "Recode",
    "Stack",
    "Step",
    "Where",
    "changed",
]

CHANGES: dict[str, type[Change]] = {
    kind.tag: kind for kind in (Derive, Where, LeaveOut, Recode, Stack, Join)
}


def changed(table: Table, changes: Sequence[Change], strict: bool = True) -> Table:
    """The table as it was read, under these changes. Those that it begins with are not redone."""
    table = table.given
    if table.changes != tuple(changes[: len(table.steps)]):
        table = table.as_read
    for change in changes[len(table.steps) :]:
        try:
            table = change.on(table, strict)
        except WorkbenchError as problem:
            raise WorkbenchError(f"The change '{change.title}' cannot be made. {problem}") from None
    return table
