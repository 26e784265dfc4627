"""Another sheet of the workbook that describes the same rows."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from workbench.errors import WorkbenchError
from workbench.messages.notices import Answer, Notice, Urgency
from workbench.messages.wording import listed
from workbench.tables.changes import Join
from workbench.tables.table import Kind, Table

# Each sheet is read whole, so only small workbooks are looked through.
_MOST_SHEETS, _MOST_BYTES, _LEAST_MATCHED = 4, 2_000_000, 0.5


def join_offers(
    table: Table, content: Path | bytes, read: Callable[[str], Table]
) -> Iterator[Notice]:
    size = len(content) if isinstance(content, bytes) else content.stat().st_size
    keys = [name for name, kind in table.kinds.items() if kind is Kind.IDENTIFIER]
    if not keys or size > _MOST_BYTES or len(table.sheets) > _MOST_SHEETS:
        return
    for sheet in (one for one in table.sheets if one != table.settings["sheet"]):
        with suppress(WorkbenchError):  # a sheet of remarks is no table
            other = read(sheet)
            added = [name for name in other.kinds if name not in table.kinds]
            key = next((name for name in keys if _is_shared(name, table, other)), None)
            if key is None or not added:
                continue
            finding = (
                f"The sheet '{sheet}' has the same '{key}', and adds {listed(added, 3)}. Do you "
                "need its columns too?"
            )
            flag = f'--join-sheet "{sheet}" --on "{key}"'
            keyword = f"join(read_table(..., sheet={sheet!r}), on={key!r})"
            answer = Answer("Join the two sheets", "changes", Join.of(other, (key,)), flag, keyword)
            yield Notice(finding, (answer,), Urgency.QUESTION)


def _is_shared(key: str, table: Table, other: Table) -> bool:
    if key not in other.kinds or not other.frame[key].dropna().is_unique:
        return False
    return bool(table.frame[key].isin(other.frame[key].dropna()).mean() >= _LEAST_MATCHED)
