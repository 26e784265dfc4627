"""A sheet in several blocks: tables of their own, or titled parts of one table."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pyarrow.compute as pc

from workbench.messages.wording import counted, listed
from workbench.tables.answers import offer
from workbench.tables.grid import Grid, Rows, is_blank, take
from workbench.tables.layout.header import Header
from workbench.tables.layout.rows import Pattern
from workbench.tables.notes import Notes, rows_named
from workbench.tables.options import Options
from workbench.tables.shapes import Shape, shape_of

_MOST_BLOCKS, _MOST_COLUMNS, _MOST_TITLES = 30, 60, 2000
# A table of at most this many rows is a box of summaries, beside one that is three times as long.
_BOX = 10


@dataclass(frozen=True)
class _Found:
    """Positions among the filled rows."""

    start: int
    header: int
    names: list[str]


def main_table(grid: Grid, filled: Rows, options: Options, notes: Notes) -> Rows:
    """The filled rows, without a small table above the main one or the main one below it."""
    tables = _tables(grid, filled)
    if len(tables) < 2:
        return filled
    ends = [*(table.start for table in tables[1:]), len(filled)]
    sizes = [end - table.header - 1 for table, end in zip(tables, ends, strict=True)]
    main = int(np.argmax(sizes))
    if not main or max(sizes[:main]) > min(_BOX, sizes[main] / 3):
        return filled
    # A first row of data above every header belongs to a table that was not recognised.
    if tables[0].header > _BOX:
        return filled
    first, rest = np.split(filled, [tables[main].start])
    if options.header_row is None:
        notes.add(
            f"There is more than one table. The largest, from row {rest[0] + 1}, was read, and the "
            f"smaller above it was left out: {rows_named(first + 1)}.",
            offer("Read the first table instead", "header_row", int(filled[tables[0].header]) + 1),
        )
        return rest
    if options.last_row is not None:
        return filled
    notes.add(f"Another table starts in row {filled[ends[0]] + 1}, and was left out.")
    return filled[: ends[0]]


def _tables(grid: Grid, filled: Rows) -> list[_Found]:
    """The blocks that open with names above numbers. A repeated header opens no new table."""
    columns = range(min(len(grid.columns), _MOST_COLUMNS))
    starts = [0, *(np.flatnonzero(np.diff(filled) > 1)[:_MOST_BLOCKS] + 1).tolist()]
    found: list[_Found] = []
    for start, end in pairwise([*starts, len(filled)] if len(starts) > 1 else []):
        rows = grid.cells(filled[start : min(start + 5, end)], columns)
        named = next((at for at, row in enumerate(rows) if sum(map(bool, row)) > 1), len(rows))
        is_table = any(_heads(rows[named], below) for below in rows[named + 1 : named + 3])
        if is_table and all(rows[named] != table.names for table in found):
            found.append(_Found(start, start + named, rows[named]))
    return found


def _heads(names: list[str], below: list[str]) -> bool:
    words = [name for name in names if name]
    if len(set(words)) < len(words) or any(shape_of(word) is not Shape.WORD for word in words):
        return False
    numbered = [
        bool(n) for n, cell in zip(names, below, strict=True) if shape_of(cell) is Shape.NUMBER
    ]
    return any(numbered) and all(numbered[1:])


def block_titles(
    grid: Grid, rows: Rows, pattern: Pattern, header: Header
) -> tuple[dict[int, str], Header]:
    """The title of each block by its row, and the header without a title that it took in."""
    if header.names is None or pattern.usual_filled < 2 or not len(rows):
        return {}, header
    opening = [row for row in pattern.head if row.index <= rows[0] and row.index != header.names]
    top = next((row for row in opening[::-1] if len(row.filled) == 1), None)
    # All titles stand in the first one's column.
    column = top.cells.index(top.filled[0]) if top else 0
    position = pattern.positions[column]
    lone = grid.rows_where(rows, lambda at, cells: pc.or_(pc.equal(cells, ""), at == position))
    if not 0 < len(lone) <= min(_MOST_TITLES, len(rows) / 2):
        return {}, header
    texts = {row.index: row.cells[column] for row in pattern.rows(lone) if not row.is_comment}
    headers = grid.cells(header.rows, pattern.positions)
    others = take(grid.columns[position], np.setdiff1d(rows[:200], lone))
    has_no_words = column in pattern.value_columns or is_blank(others)
    titles = {}
    for place in np.searchsorted(rows, list(texts)).tolist():
        index = int(rows[place])
        if place + 1 == len(rows) or (top and index == top.index):
            continue
        (below,) = pattern.rows(rows[place + 1 : place + 2])
        after_gap = place > 0 and rows[place - 1] < index - 1
        is_word = shape_of(texts[index]) is Shape.WORD
        if below.cells in headers:
            is_title = bool(top) or after_gap
        else:
            is_apart = after_gap or (has_no_words and is_word and column == 0)
            is_title = bool(top) and is_apart and pattern.is_data(below)
        if is_title:
            titles[index] = texts[index]
    if titles and top:
        titles = {top.index: top.filled[0], **titles}
        groups, details = (
            [row for row in part if row != top.index] for part in (header.groups, header.details)
        )
        header = replace(header, groups=groups, details=details)
    return titles, header


def titles_by_row(titles: dict[int, str], rows: Rows, options: Options, notes: Notes) -> list[str]:
    """The title above each row, if the person wants them as a column."""
    found = (
        f"The table is in {counted(len(titles), 'titled block')}: "
        f"{listed([*titles.values()], 3)}. The titles, in {rows_named(np.add([*titles], 1))},"
    )
    add = offer("Add the titles as a column", "block_titles", True)
    leave = offer("Leave them out", "block_titles", False)
    if options.block_titles is None:
        notes.ask(f"{found} were left out, so nothing tells the blocks apart.", add, leave)
    elif options.block_titles:
        notes.add(f"{found} became a column.", leave)
        texts = ["", *titles.values()]
        return [texts[place] for place in np.searchsorted([*titles], rows).tolist()]
    else:
        notes.add(f"{found} were left out.", add)
    return []
