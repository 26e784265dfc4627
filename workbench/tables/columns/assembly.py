"""Typing every column and putting the Table together: the path that all formats share."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from workbench.messages.wording import counted
from workbench.tables.columns.category_codes import ask_about_codes
from workbench.tables.columns.context import Context, markers_by_column
from workbench.tables.columns.convention import file_marks
from workbench.tables.columns.conversion import typed
from workbench.tables.columns.missing_codes import flag_codes_in_words
from workbench.tables.columns.parsing import parse_column
from workbench.tables.columns.raw import Cells, RawTable
from workbench.tables.columns.suspects import flag_suspects
from workbench.tables.names import find_column
from workbench.tables.notes import Notes
from workbench.tables.options import Options
from workbench.tables.table import Kind, Table
from workbench.tables.units import unit_in_name


def type_columns(
    raw: RawTable, options: Options, notes: Notes
) -> tuple[dict[str, Kind], dict[str, Any]]:
    """Each column's kind and values. An array that needs no change is passed on, not copied.

    `raw` is emptied on the way, so that a large file's text is freed as its numbers are made.
    """
    names = list(raw.columns)
    wanted = {find_column(names, name): Kind(kind) for name, kind in options.kinds.items()}
    missing = markers_by_column(options.missing, names)
    not_missing = markers_by_column(options.not_missing, names)
    real = markers_by_column(options.real, names)
    texts = (column for column in raw.columns.values() if isinstance(column, Cells))
    marks = raw.marks or file_marks(texts, raw.separator, options)
    notes.settings["decimal"] = marks.decimal
    kinds, columns = {}, {}
    for name in names:
        context = Context(
            name,
            "" if name == raw.row_names else name,
            wanted.get(name),
            missing.get(name, ()),
            not_missing.get(name, ()),
            real.get(name, ()),
            marks,
            options,
            raw.row_numbers,
            notes,
        )
        column = raw.columns.pop(name)
        values = parse_column(column, context)
        span = (0.0, 0.0)
        if isinstance(values, np.ndarray) and values.dtype.kind != "M":
            known = raw.extremes.get(name) if values is column else None
            span = known or _extremes(values)
            if span[0] == -np.inf or span[1] == np.inf:
                values = _without_infinities(values, context)
                span = _extremes(values)
        kinds[name], columns[name] = typed(values, context)
        if kinds[name] is Kind.NUMBER:
            flag_suspects(columns[name], *span, context)
    flag_codes_in_words(columns, real, notes)
    ask_about_codes(columns, kinds, set(wanted), notes)
    return kinds, columns


def _extremes(values: Any) -> tuple[float, float]:
    return float(np.fmin.reduce(values)), float(np.fmax.reduce(values))


def _without_infinities(values: Any, context: Context) -> Any:
    infinite = np.isinf(values)
    count = counted(int(infinite.sum()), "cell")
    context.note("Infinite values were read as missing in {columns}.", count)
    return np.where(infinite, np.nan, values)


def new_frame(columns: Mapping[str, Any]) -> pd.DataFrame:
    # pandas keeps uncopied arrays apart, which slows every later step on a wide table.
    return pd.DataFrame(columns, copy=len(columns) > 100)


def finished(
    frame: pd.DataFrame,
    kinds: Mapping[str, Kind],
    raw: RawTable,
    name: str,
    given: Mapping[str, object],
    notes: Notes,
    sheets: tuple[str, ...] = (),
) -> Table:
    defaults = {"keep_all_rows": False, "symbols": True, "merge_case": True}
    units = {
        column: notes.units.get(column)
        or raw.units.get(column)
        or unit_in_name(column)
        or unit_in_name(raw.labels.get(column, ""))
        for column, kind in kinds.items()
        if kind is Kind.NUMBER
    }
    return Table(
        frame,
        kinds,
        raw.row_numbers,
        name,
        notes.notices(),
        tuple(notes.suspects),
        raw.descriptions,
        raw.labels,
        {column: unit for column, unit in units.items() if unit},
        sheets,
        options=given,
        settings={**defaults, **notes.settings, **given}
        | {key: notes.settings[key] for key in ("sheet", "separator") if key in notes.settings},
    )
