"""Labels that were typed only in the first row of their group."""

from dataclasses import replace
from itertools import islice

import numpy as np

from workbench.messages.wording import counted
from workbench.tables.answers import offer
from workbench.tables.columns.raw import Cells, Labelled, Raw, RawTable, blanks, taken
from workbench.tables.columns.words import Words
from workbench.tables.grid import Rows
from workbench.tables.names import find_column
from workbench.tables.notes import Notes, quoted
from workbench.tables.options import Options

_LEADING, _SEARCHED, _OPENING = 3, 30, 4


def filled_down(raw: RawTable, options: Options, notes: Notes) -> RawTable:
    """Fill the columns that the person named, and ask about others that look the same."""
    wanted = {find_column(raw.columns, name) for name in options.fill_down}
    outer = np.empty(0, np.intp)
    for position, (name, column) in enumerate(islice(raw.columns.items(), _SEARCHED)):
        if len(starts := _group_starts(column, position, outer)):
            outer = starts
            if name not in wanted:
                _ask(name, starts, len(raw.row_numbers), notes)
    if not wanted:
        return raw
    columns = dict(raw.columns)
    for name in filter(wanted.__contains__, raw.columns):
        is_blank = blanks(columns[name])
        sources = np.maximum.accumulate(np.where(is_blank, 0, np.arange(len(is_blank))))
        columns[name] = taken(columns[name], sources)
        notes.about(
            name,
            "As asked, blank cells were filled with the value above them in {columns}.",
            counted(int((is_blank & ~is_blank[sources]).sum()), "cell"),
        )
    return replace(raw, columns=columns)


def _group_starts(column: Raw, position: int, outer: Rows) -> Rows:
    """The filled rows, if they look like the tops of groups. `outer` are those of wider groups."""
    none = np.empty(0, np.intp)
    opening = blanks(column, _OPENING)
    if opening[0] or not opening.any():
        return none
    is_blank = blanks(column)
    starts = np.flatnonzero(~is_blank)
    sizes = np.diff(starts, append=len(is_blank))
    if len(starts) < 2 or np.mean(sizes > 1) < 0.65:
        return none
    labels = _texts(column, starts[:1000])
    is_even, is_leading = sizes.min() == sizes.max(), position < _LEADING
    is_nested = len(outer) > 0 and bool(np.isin(outer, starts).all())
    if any(label.count(" ") > 4 for label in labels):
        return none  # remarks
    if all(label.lstrip("-").replace(".", "").replace(",", "").isdigit() for label in labels):
        # A measurement may be taken in every third row, so numbers must lead the table.
        is_whole = all(label.isdigit() for label in labels)
        fits = is_nested or position == 0 or (is_leading and is_even and is_whole)
        return starts if fits and (is_nested or len(set(labels)) == len(labels)) else none
    is_distinct = len(set(labels)) == len(labels)
    return starts if is_even or is_nested or (is_leading and is_distinct) else none


def _texts(column: Raw, rows: Rows) -> list[str]:
    match taken(column, rows):
        case Cells(texts):
            return [text.strip() for text in texts.to_pylist()]
        case Words(levels, codes):
            return list(levels.take(codes).to_pylist())
        case Labelled(codes) | codes:
            return [str(code).removesuffix(".0") for code in np.asarray(codes).tolist()]


def _ask(name: str, starts: Rows, height: int, notes: Notes) -> None:
    sizes = np.diff(starts, append=height)
    rows = f"{sizes.min():,}" + (f" to {sizes.max():,}" if sizes.max() > sizes.min() else "")
    notes.ask(
        f"{quoted(name)} is blank in {height - len(starts):,} of {height:,} rows, as if each label "
        f"was typed only at the top of its group. Filled down, it would mark "
        f"{counted(len(starts), 'group')} of {rows} rows.",
        offer("Fill each label down", "fill_down", [name]),
    )
