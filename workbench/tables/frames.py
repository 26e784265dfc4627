"""A DataFrame as a Table."""

from dataclasses import replace
from itertools import chain

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.messages.notices import Notice
from workbench.messages.wording import joined, listed
from workbench.tables.arrays import column_extremes, number_blocks
from workbench.tables.columns.assembly import finished, new_frame, type_columns
from workbench.tables.columns.filling import filled_down
from workbench.tables.columns.raw import Cells, Raw, RawTable
from workbench.tables.columns.series import raw_column
from workbench.tables.names import unique_names
from workbench.tables.notes import Notes, quoted
from workbench.tables.options import FRAME_OPTIONS, Options, checked_options
from workbench.tables.row_choice import note_summaries, summary_rows
from workbench.tables.table import Table


def as_table(frame: pd.DataFrame, name: str = "table", **options: object) -> Table:
    """Type a DataFrame by the rules that files get. Its rows are numbered from 1.

    `frame` is not changed, and its int64 and float64 columns are shared, not copied. `options` are
    those of `read_table` that concern columns.
    """
    if not isinstance(frame, pd.DataFrame):
        raise WorkbenchError(f"A table is made from a DataFrame, not a {type(frame).__name__}.")
    if frame.empty:
        raise WorkbenchError(f"This table has no {'rows' if frame.shape[1] else 'columns'}.")
    if unusable := [option for option in options if option not in FRAME_OPTIONS]:
        raise WorkbenchError(f"This table is not a file, so {listed(unusable)} cannot apply.")
    given, notes = checked_options(options), Notes()
    names = _names(frame, notes)
    blocks = number_blocks(frame)
    shared = {at: block[:, column] for ats, block in blocks for column, at in enumerate(ats)}
    columns: dict[str, Raw] = {
        column: shared[at] if at in shared else raw_column(column, frame.iloc[:, at], notes)
        for at, column in enumerate(names)
    }
    texts = [column for column, values in columns.items() if isinstance(values, Cells)]
    extremes = {names[at]: span for at, span in column_extremes(blocks).items()}
    raw = RawTable(columns, np.arange(1, len(frame) + 1, dtype=np.int64), extremes=extremes)
    checked = Options(**given)
    found, typed = type_columns(filled_down(raw, checked, notes), checked, notes)
    note_summaries([], sorted(chain(*summary_rows(raw, found, typed, checked))), notes)
    for column in texts:
        if typed[column].dtype.kind in "ifM":
            notes.about(column, "Text or mixed values were read as numbers or dates in {columns}.")

    # Sharing through pandas, not through arrays, keeps later edits of either frame apart.
    result = frame.reset_index(drop=True).set_axis(pd.Index(names, dtype="str"), axis="columns")
    changed = {
        column: typed[column]
        for at, column in enumerate(names)
        if typed[column] is not shared.get(at)
    }
    if changed:
        own = {column: values.copy() for column, values in changed.items()}
        result = pd.concat([result.drop(columns=list(own)), new_frame(own)], axis="columns")[names]
    table = finished(result, found, raw, name, given, notes)
    return replace(table, notices=tuple(map(_answerable, table.notices)))


def _answerable(notice: Notice) -> Notice:
    answers = tuple(answer for answer in notice.answers if answer.option in FRAME_OPTIONS)
    return replace(notice, answers=answers)


def _names(frame: pd.DataFrame, notes: Notes) -> list[str]:
    labels = frame.columns.tolist()
    if not all(isinstance(label, str) for label in labels):
        notes.add("Column names that were not text were turned into text.")
    if levels := [quoted(str(level)) for level in frame.index.names if level is not None]:
        notes.add(f"The index ({joined(levels)}) is not a column; reset_index() makes it one.")
    return unique_names([_name(label) for label in labels], notes)


def _name(label: object) -> str:
    if isinstance(label, tuple):
        return " ".join(filter(None, map(_name, label)))
    return "" if label is None or label is pd.NA or label != label else str(label)
