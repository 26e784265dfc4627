"""Finding the header among titles above and data below."""

from dataclasses import dataclass
from itertools import pairwise

from workbench.errors import WorkbenchError
from workbench.tables.answers import offer
from workbench.tables.layout.rows import Pattern, Row
from workbench.tables.options import Options
from workbench.tables.shapes import Shape

_MOST_HEADER_ROWS, _MOST_PREAMBLE_ROWS = 6, 100


@dataclass(frozen=True)
class Header:
    """Indices of rows in the grid. Without a header, `names` is None."""

    groups: list[int]
    names: int | None
    details: list[int]
    first_data: int

    @property
    def rows(self) -> list[int]:
        return [] if self.names is None else [*self.groups, self.names, *self.details]


def find_header(pattern: Pattern, options: Options) -> Header:
    rows = pattern.head
    if options.header_row is not None:
        if options.header_rows != 0 and rows[0].index != options.header_row - 1:
            raise WorkbenchError(
                f"Row {options.header_row} is empty, so it cannot be the header. "
                f"The next row with cells is {rows[0].index + 1}.",
                offer(f"Start in row {rows[0].index + 1}", "header_row", rows[0].index + 1),
            )
        block = [rows[0], *_details(pattern, rows[1:])]
    else:
        rows = _after_preamble(pattern, rows)
        block = _detected_block(pattern, rows)
    first = block[0] if block else next((row for row in rows if not _is_title(pattern, row)), None)
    start = (first or rows[0]).index
    if options.header_rows == 0 or (options.header_rows is None and not block):
        return Header([], None, [], start)
    if options.header_rows is None:
        header = _roles(block, block[-1].index + 1)
        if options.header_row is not None:
            return Header([], start, [row.index for row in block[1:]], header.first_data)
        return header
    if block and options.header_row is None and options.header_rows < len(block):
        start = _roles(block, 0).names or start
    end = start + options.header_rows
    return _roles([row for row in rows if start <= row.index < end], end)


def _after_preamble(pattern: Pattern, rows: list[Row]) -> list[Row]:
    """Skip details such as "Samples, 40", which would otherwise pass for a header and data."""
    start = 0
    for position in range(1, min(len(rows) - 1, _MOST_PREAMBLE_ROWS)):
        row, before = rows[position], rows[start:position]
        if row.index == before[-1].index + 1 and not _is_caption(before[-1]):
            continue
        is_names = not pattern.is_data(row) and (pattern.words(row) or pattern.values(row) > 1)
        if not is_names or not pattern.is_full(row) or row.is_units or row.cells == before[0].cells:
            continue
        is_wider = all(len(other.filled) < len(row.filled) for other in before)
        are_keyed = all(_is_caption(other) and other.shapes[0] is Shape.WORD for other in before)
        if row.index > before[-1].index + 1:
            is_preamble = (are_keyed and is_wider) or (
                (are_keyed or is_wider) and position <= len(rows) / 2
            )
        else:
            is_preamble = are_keyed and is_wider and not pattern.values(row)
        if is_preamble and not pattern.repeats_levels(row):
            start = position
    return rows[start:]


def _detected_block(pattern: Pattern, rows: list[Row]) -> list[Row]:
    """The rows of the header, top first; none if the data start at once."""
    if pattern.value_columns:
        end = next((at for at, row in enumerate(rows) if pattern.is_data(row)), len(rows))
    else:
        end = next((at + 1 for at, row in enumerate(rows) if not _is_title(pattern, row)), 1)
    named = [at for at in range(end) if _may_be_names(pattern, rows[at], rows[at + 1 : at + 2])]
    if not named:
        # A row of names with many gaps.
        return [row for row in rows[:end][-1:] if pattern.words(row) and not _is_caption(row)]
    widest = max(len(rows[at].filled) for at in named)
    named = [at for at in named if len(rows[at].filled) > 0.6 * widest]
    # Names are in the last run of wordy rows before the data.
    top = next((at for at in reversed(named) if pattern.words(rows[at])), named[0])
    while top - 1 in named and (
        rows[top].index == rows[top - 1].index + 1
        or rows[top].is_units
        or pattern.repeats_levels(rows[top])
        or pattern.values(rows[top])
    ):
        top -= 1
    while top + 1 in named and _is_detail_of_export(rows[top], rows[top + 1]):
        top += 1
    if top and _heads_groups(rows[top - 1], rows[top]) and not _is_caption(rows[top - 1]):
        return [rows[top - 1], rows[top], *_details(pattern, rows[top + 1 :])]
    if top + 1 in named and _heads_groups(rows[top], rows[top + 1]):
        below = rows[top + 1]
        if pattern.words(below) > 1 or pattern.values(below) > 1:
            return [rows[top], below, *_details(pattern, rows[top + 2 :])]
    return [rows[top], *_details(pattern, rows[top + 1 :])]


def _may_be_names(pattern: Pattern, row: Row, following: list[Row]) -> bool:
    if pattern.is_data(row) and (pattern.value_columns or _all_levels(pattern, row)):
        return False
    if row.is_comment and not row.cells[0].startswith("```"):
        # As numpy.savetxt writes names: the last comment, with a cell for each column.
        cells = len(row.filled) - (row.cells[0] == "#" and row.width != pattern.usual_width)
        last = not (following and following[0].is_comment and pattern.words(following[0]))
        return last and pattern.is_full(row) and cells <= len(row.cells) and _fits(pattern, row)
    return not _is_title(pattern, row)


def _fits(pattern: Pattern, row: Row) -> bool:
    if row.width is None or pattern.usual_width is None:
        return True
    return pattern.usual_width in (row.width, row.width - (row.cells[0] == "#"))


def _all_levels(pattern: Pattern, row: Row) -> bool:
    return pattern.repeats_levels(row) and len(pattern.head) > 2


def _is_title(pattern: Pattern, row: Row) -> bool:
    if pattern.is_data(row) or row.shapes[0] is Shape.NUMBER:
        return False
    if row.width == 1 and pattern.usual_width == 2 and row is pattern.head[0]:
        # One name above row names and one column, unless a fuller header follows.
        return len(pattern.head) < 2 or not pattern.is_data(pattern.head[1])
    if row.is_comment or row.cells[0].startswith("```"):
        return True
    return not pattern.is_full(row) and not (pattern.values(row) and not _is_caption(row))


def _is_caption(row: Row) -> bool:
    """A title in the first cell, or a key with its value."""
    return row.is_comment or (bool(row.cells[0]) and not any(row.cells[2:]))


def _is_detail_of_export(row: Row, below: Row) -> bool:
    if below.is_units:
        return False
    if row.cells[0].endswith(":") or row.is_comment:
        return True
    if row.width and below.width and row.width != below.width:
        return True
    return _is_caption(row) and len(below.filled) > len(row.filled)


def _heads_groups(row: Row, below: Row) -> bool:
    """Whether some of the row's cells each stand for several columns of the row below."""
    if below.index != row.index + 1 or below.is_units or row.width != below.width:
        return False
    return any(
        name and (not cell or cell == left)
        for (left, cell), name in zip(pairwise(row.cells), below.cells[1:], strict=True)
    )


def _details(pattern: Pattern, rows: list[Row]) -> list[Row]:
    """Rows of units or questions, straight below the names."""
    details = []
    for row in rows[: min(_MOST_HEADER_ROWS, len(rows) - 1)]:
        words, values = pattern.words(row), pattern.values(row)
        if row.is_units and any(row.shapes[c] is not Shape.EMPTY for c in pattern.value_columns):
            # A dash is also a missing value, but then the other columns would have theirs.
            is_bare = not values and all(
                row.shapes[c] is not Shape.WORD for c in range(len(row.cells))
            )
            is_detail = words > 2 * values or is_bare
        else:
            sentences = all(" " in cell for cell in row.filled)
            # The same word in every column, such as "absent", is a row without measurements.
            varied = len({row.cells[c] for c in pattern.value_columns} - {""}) > 1
            is_detail = not values and words > 0 and (varied or sentences or not row.cells[0])
        if not is_detail or row.is_comment or pattern.repeats_levels(row):
            break
        details.append(row)
    return details


def _roles(block: list[Row], first_data: int) -> Header:
    names = 0
    while names + 1 < len(block) and _heads_groups(block[names], block[names + 1]):
        names += 1
    indices = [row.index for row in block]
    return Header(indices[:names], indices[names], indices[names + 1 :], first_data)
