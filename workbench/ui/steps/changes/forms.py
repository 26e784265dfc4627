"""Every form by its title, and those for recoding, stacking and joining."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from workbench.errors import WorkbenchError
from workbench.storage.source import Source
from workbench.tables import Table
from workbench.tables.answers import for_sheet
from workbench.tables.changes import Change, Derive, Join, LeaveOut, Recode, Stack, Where
from workbench.tables.reading import sheets_of
from workbench.ui.steps.changes import column_forms, row_forms
from workbench.ui.steps.changes.kit import MOST_LEVELS, Form, row
from workbench.ui.text import literal
from workbench.ui.uploads import upload
from workbench.ui.widgets import remembered

Filling = Callable[[Form], Change | None]
_OTHER_FILE = "changes_other_file"


def merged_levels(form: Form) -> Change | None:
    old = form.old if isinstance(form.old, Recode) else Recode("", {})
    target = next(iter(old.mapping.values()), "")
    few = form.columns(
        lambda cells: cells.dtype.kind != "M" and cells.iloc[:5000].nunique() <= MOST_LEVELS
    )
    with row():
        column = form.one(
            "Column", list(dict.fromkeys([*few, *filter(None, [old.column])])), old.column
        )
        if column is None:
            return None
        usual = [
            level for level, new in old.mapping.items() if new == target and column == old.column
        ]
        offered = list(dict.fromkeys([*usual, *form.levels(column)[:MOST_LEVELS]]))
        levels = form.several("Levels", offered, usual, of=column)
        new = form.text("Become", target or "", "other")
        is_missing = st.checkbox("Missing", target is None, **form.key("missing"))
    # A recoding from the command line may have several targets, of which the form edits the first.
    others = {k: v for k, v in old.mapping.items() if v != target and column == old.column}
    mapping = others | dict.fromkeys(levels, None if is_missing else new or "other")
    return Recode.of(column, mapping) if mapping else None


def stacked_columns(form: Form) -> Change | None:
    old = form.old if isinstance(form.old, Stack) else Stack((), "", "")
    columns = form.several("Columns that hold the same measurement", form.columns(), old.columns)
    with row():
        names = form.name("occasion", "Name for which column it was", old.names)
        values = form.name("value", "Name for the measurement", old.values)
    return Stack(tuple(columns), names, values) if columns[1:] else None


def joined_table(form: Form) -> Change | None:
    old = form.old if isinstance(form.old, Join) else None
    if old and old.other:
        other, file = old.other, old.file
    elif found := _other_table(form):
        other, file = found
    else:
        return None
    shared = [name for name in form.table.kinds if name in other.kinds]
    if not shared:
        raise WorkbenchError(
            f"'{other.name}' shares no column name with this table. Make one with a formula that "
            "only names this table's key, and call it as the other table does."
        )
    keys = form.several("Match rows by", shared, old.keys if old else shared[:1], of=str(shared))
    join = old or remembered("changes_join", other, lambda: Join.of(other, (), file))
    return replace(join, keys=tuple(keys)) if keys else None


def _other_table(form: Form) -> tuple[Table, bytes | None] | None:
    def take(name: str, content: bytes) -> None:
        st.session_state[_OTHER_FILE] = form.prefix, Source(name, content)

    own = form.table.settings.get("sheet")
    upload(
        "The other file" + ", unless it is a sheet of this one" * bool(form.table.sheets[1:]),
        "joined",
        take,
    )
    about, source = st.session_state.get(_OTHER_FILE, (None, None))
    if about == form.prefix:
        st.caption(literal(f"Joining '{source.name}'."))
        sheets = remembered("changes_sheets", source, lambda: sheets_of(source.data, source.name))
        reading = {
            "sheet": form.one("Sheet", sheets, sheets[0], of=source.name) if sheets[1:] else None
        }
    elif sheets := tuple(name for name in form.table.sheets if name != own):
        source, sheet = form.source, form.one("Sheet", sheets, sheets[0])
        reading = for_sheet(form.table.options, sheet or sheets[0])
    else:
        return None
    other = remembered("changes_other", (source, reading), lambda: source.read(reading))
    return other, None if source is form.source else source.data


FORMS: dict[str, Filling] = {
    "A ratio or a difference": column_forms.ratio_or_difference,
    "A scale's score from its items": column_forms.scale_score,
    "Bands of a number": column_forms.bands,
    "Days, a year or a month from dates": column_forms.from_dates,
    "Several columns as one": column_forms.combination,
    "Yes or no, by a condition": column_forms.yes_or_no,
    "Merge or rename levels": merged_levels,
    "Keep some rows": row_forms.some_rows,
    "Stack repeated columns": stacked_columns,
    "Join a sheet or a file": joined_table,
    "Type a formula": column_forms.formula,
    "Type a condition for the rows": row_forms.typed_condition,
}
_EDITED_IN: dict[type, Filling] = {
    Derive: column_forms.formula,
    Where: row_forms.typed_condition,
    LeaveOut: row_forms.left_out_rows,
    Recode: merged_levels,
    Stack: stacked_columns,
    Join: joined_table,
}


def form_for(change: Change) -> Filling:
    return _EDITED_IN[type(change)]
