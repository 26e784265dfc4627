"""Which rows below the header are data."""

import re

import numpy as np
import pyarrow.compute as pc

from workbench.errors import WorkbenchError
from workbench.tables.answers import offer
from workbench.tables.grid import Grid, Rows, mask, take
from workbench.tables.layout.header import Header
from workbench.tables.layout.rows import Pattern, Row
from workbench.tables.notes import Notes, quoted, rows_named
from workbench.tables.options import Options
from workbench.tables.shapes import Shape, wider_shape_of

_FOOTER_ROWS = 60
_FOOTNOTE = re.compile(
    r"[*†‡©]|# |```|\(\d+ rows?\b|\[\d+ rows|(notes?|sources?|data from|last updated|generated"
    r"|exported|copyright|end of|quelle|fuente|legend|abbreviations?)\b",
    re.IGNORECASE,
)
_SUMMARY = re.compile(
    r"((grand|sub|column) ?)?(totals?|totale|totaal|sum|summe|suma|gesamt|insgesamt|итого|合计|合計"
    r"|mean|average|avg|median|mittelwert|moyenne|sd|sem|st\.? ?dev|std\.?( dev\.?)?"
    r"|standard deviation|min|max|minimum|maximum|count|overall)( ?\(.*\))?:?",
    re.IGNORECASE,
)
# Alone, these could as well be a name or a code, such as Max or South Dakota.
_WEAK_SUMMARY = {"sd", "sem", "min", "max", "count"}


def data_rows(
    grid: Grid, rows: Rows, pattern: Pattern, header: Header, options: Options, notes: Notes
) -> Rows:
    """`rows` are the rows below the header that have any cells."""
    rows = _without_repeats(grid, rows, header, notes)
    rows = _without_comments(grid, rows, pattern, notes)
    if options.last_row is None:
        rows = _before_second_table(rows, pattern, notes)
        rows = _before_footer(rows, pattern, notes)
    return rows


def _without_repeats(grid: Grid, rows: Rows, header: Header, notes: Notes) -> Rows:
    repeats = np.empty(0, np.intp)
    for index in header.rows:

        def is_same(position: int, cells: object, index: int = index) -> object:
            name = grid.columns[position][index].as_py().strip()
            # Files joined end to end keep their byte-order marks.
            return pc.equal(pc.utf8_ltrim(cells, "\ufeff") if position == 0 else cells, name)

        repeats = np.union1d(repeats, grid.rows_where(rows, is_same))
    if not len(repeats):
        return rows
    notes.add(f"The header is repeated in {rows_named(repeats + 1)}; the repeats were left out.")
    return rows[~np.isin(rows, repeats)]


def _without_comments(grid: Grid, rows: Rows, pattern: Pattern, notes: Notes) -> Rows:
    marked = rows[mask(pc.starts_with(take(grid.columns[0], rows), "#"))]
    if not 0 < len(marked) <= min(len(rows) / 2, 5000):
        return rows
    comments = [
        row.index
        for row in pattern.rows(marked)
        if row.is_comment
        and (" " in row.cells[0] or row.width != pattern.usual_width)
        and (len(row.filled) == 1 or not pattern.values(row))
    ]
    if comments:
        notes.add(f"Comments starting with # were left out: {rows_named(np.add(comments, 1))}.")
    return rows[~np.isin(rows, comments)]


def _before_second_table(rows: Rows, pattern: Pattern, notes: Notes) -> Rows:
    after_gaps = np.flatnonzero(np.diff(rows) > 1)[:100] + 1
    for position in after_gaps[after_gaps > 1]:
        opening = pattern.rows(rows[position : position + 3])
        if len(opening[0].filled) == 1:
            opening = opening[1:]
        if len(opening) > 1 and _starts_table(pattern, *opening[:2]):
            notes.add(
                f"Another table seems to start in row {rows[position] + 1}, so "
                f"{rows_named([*range(rows[position] + 1, rows[-1] + 2)])} were left out.",
                offer("Read that table instead", "header_row", opening[0].index + 1),
                offer("Keep those rows", "last_row", int(rows[-1]) + 1),
            )
            return rows[:position]
    return rows


def _starts_table(pattern: Pattern, names: Row, below: Row) -> bool:
    distinct = len(set(names.filled)) == len(names.filled) > 1
    wordy = pattern.words(names) >= min(2, len(pattern.value_columns)) > 0
    has_names = wordy and distinct and not pattern.values(names)
    return has_names and Shape.NUMBER in below.shapes and not pattern.repeats_levels(names)


def _before_footer(rows: Rows, pattern: Pattern, notes: Notes) -> Rows:
    tail = pattern.rows(rows[-_FOOTER_ROWS:])
    end = len(tail)
    while end > 1:
        row = tail[end - 1]
        gap = max(
            (at for at in range(1, end) if tail[at].index > tail[at - 1].index + 1), default=0
        )
        if gap > 1 and _is_footer_block(pattern, tail[gap:end]):
            end = gap
        elif _is_footnote(pattern, row) or (
            _has_other_labels(pattern, tail) and _is_summary(pattern, row, tail[: end - 1])
        ):
            end -= 1
        else:
            break
    if end == len(tail):
        return rows
    footer = tail[end:]
    notes.add(
        "Totals or footnotes below the data were left out: "
        f"{rows_named(row.index + 1 for row in footer)}, starting "
        f"{quoted((footer[0].filled or [''])[0])}.",
        offer("Keep those rows", "last_row", footer[-1].index + 1),
    )
    return rows[: -len(footer)]


def _is_footer_block(pattern: Pattern, block: list[Row]) -> bool:
    if any(pattern.is_data(row) for row in block) or not block[0].filled:
        return False
    if _FOOTNOTE.match(block[0].filled[0]):
        return True
    if len(pattern.positions) == 1:
        return False
    return all(
        not pattern.values(row) and (pattern.words(row) or not pattern.is_full(row))
        for row in block
    )


def _is_footnote(pattern: Pattern, row: Row) -> bool:
    if not row.filled or row.shapes[row.cells.index(row.filled[0])] is not Shape.WORD:
        return False
    text, is_short = row.filled[0], bool(row.width and row.width < (pattern.usual_width or 0))
    if _FOOTNOTE.match(text) and not pattern.repeats_levels(row):
        return not pattern.is_data(row) and (not pattern.is_full(row) or pattern.words(row) > 0)
    if pattern.values(row) or pattern.usual_filled < 2:
        return False
    if len(row.filled) == 1:
        longest = max(len(other.cells[0]) for other in pattern.head[:-1] or [row])
        return is_short or pattern.words(row) > 0 or len(text) > max(30, 1.5 * longest)
    # A sentence, cut up by its own commas or spaces.
    return row.width != pattern.usual_width and pattern.words(row) > 0


def _has_other_labels(pattern: Pattern, tail: list[Row]) -> bool:
    """In a table of summaries, the summaries are the data."""
    return not any(map(_SUMMARY.fullmatch, tail[0].filled)) or len(pattern.head) > _FOOTER_ROWS


def _is_summary(pattern: Pattern, row: Row, above: list[Row]) -> bool:
    if Shape.WORD not in row.shapes or Shape.NUMBER not in row.shapes:
        return False
    column = row.shapes.index(Shape.WORD)
    label = row.cells[column]
    if not _SUMMARY.fullmatch(label) or any(other.cells[column] == label for other in above):
        return False
    if column in pattern.value_columns:
        return True
    if label.lower() in _WEAK_SUMMARY:
        return bool(_SUMMARY.fullmatch(above[-1].cells[column]))
    return Shape.NUMBER not in row.shapes[:column]


def _without_remarks(grid: Grid, rows: Rows, longer: Rows, width: int, notes: Notes) -> Rows:
    """Those of the `longer` rows that are more than a row of numbers with a word after it."""
    if not 0 < len(longer) < min(len(rows), 5000):
        return longer
    shapes = [[*map(wider_shape_of, row)] for row in grid.cells(longer, range(len(grid.columns)))]
    is_remarked = np.array(
        [Shape.WORD not in row[:width] and row[width] is Shape.WORD for row in shapes]
    )
    if is_remarked.any():
        remarked = longer[is_remarked]
        example = quoted(grid.columns[width][remarked[0]].as_py())
        notes.add(
            f"Remarks after the last column, such as {example}, were left out, and their rows "
            f"kept: {rows_named(remarked + 1)}."
        )
    return np.compress(~is_remarked, longer)


def whole_rows(grid: Grid, rows: Rows, width: int, options: Options, notes: Notes) -> Rows:
    """Deal with rows of a text file that have more or fewer cells than the table's `width`."""
    if grid.widths is None:
        return rows
    widths = grid.widths[rows]
    short = rows[widths < width]
    longer = rows[widths > width]
    harmless = grid.rows_where(longer, lambda at, cells: pc.or_(pc.equal(cells, ""), at < width))
    shifted = np.setdiff1d(longer, harmless)
    if short.tolist() == [grid.height - 1] and grid.ends_mid_line and options.last_row is None:
        raise WorkbenchError(
            f"The file seems cut short: it ends in row {grid.height} after {widths[-1]} of "
            f"{width} cells. Get a whole copy if you can.",
            offer("Read the whole rows", "last_row", grid.height - 1),
        )
    if grid.separator in (" ", "  "):
        # Spaces do not show which of a row's cells is the empty one.
        if options.edition > 1:
            shifted = _without_remarks(grid, rows, shifted, width, notes)
        shifted, short = np.union1d(shifted, short), short[:0]
    if len(shifted) > 0.05 * len(rows):
        raise WorkbenchError(
            f"Row {shifted[0] + 1} has {grid.widths[shifted[0]]} cells where the table has {width} "
            f"columns, so its values cannot be placed ({len(shifted):,} of {len(rows):,} rows are "
            "like this). Put quotation marks around cells that contain the separator.",
            offer("Split the cells another way", "separator"),
            offer("Say where the table starts", "header_row"),
        )
    if len(shifted):
        notes.add(
            f"Rows whose cells do not line up with the {width} columns were left out: "
            f"{rows_named(shifted + 1)}. Look there for a stray or a lost separator."
        )
    if len(short):
        notes.add(
            f"Rows with fewer than {width} cells were read with their last cells missing: "
            f"{rows_named(short + 1)}."
        )
    return rows[~np.isin(rows, shifted)]
