"""Names and descriptions of columns, from one header row or several."""

import re
import unicodedata
from collections import Counter
from typing import NamedTuple

import numpy as np

from workbench.tables.answers import offer
from workbench.tables.grid import Grid, Rows, is_blank, take
from workbench.tables.layout.extra_rows import is_formats
from workbench.tables.layout.header import Header
from workbench.tables.notes import Notes, rows_named
from workbench.tables.units import are_units, unit_in_cell

ROW_NAMES = "row name"


class Meaning(NamedTuple):
    """What further header rows say about a column: all of it, and its two parts."""

    description: str = ""
    label: str = ""
    unit: str = ""


def header_texts(grid: Grid, header: Header, notes: Notes) -> tuple[list[str], list[Meaning]]:
    """A name and a meaning for each column of the grid; either may be empty."""
    assert header.names is not None
    columns = range(len(grid.columns))
    stack = [[_tidy(cell) for cell in row] for row in grid.cells(header.rows, columns)]
    above, below = stack[: len(header.groups)], stack[len(header.groups) + 1 :]
    own = stack[len(header.groups)]
    groups = [_spread(row, own) for row in above]
    repeats = Counter(own)
    units = next(filter(are_units, below), None)
    formats = [row for row in below if is_formats(row)]
    names, meanings = [], []
    for column in columns:
        group = [row[column] for row in groups if row[column] not in ("", own[column])]
        details = [row[column] for row in below if row[column] and row[column][:2] != '{"']
        name = own[column]
        if group and (not name or repeats[name] > 1):
            name, group = " ".join(filter(None, [*group, name])), []
        elif details and not name:
            name = details.pop(0)
        names.append(name)
        unsaid = {name, *(row[column] for row in formats)}
        texts, unit = (
            [t for t in [*group, *details] if t not in unsaid],
            units[column] if units else "",
        )
        label = "; ".join(text for text in texts if text != unit)
        meanings.append(
            Meaning("; ".join(texts), label, unit_in_cell(unit) if unit in texts else "")
        )
    if len(header.rows) > 1:
        notes.add(
            f"The header takes {rows_named(np.add(header.rows, 1))}. The names are from row "
            f"{header.names + 1}, and the rest describes the columns.",
            offer("Change how many rows it takes", "header_rows"),
        )
    return names, meanings


def aligned_names(
    grid: Grid, names: list[str], header_row: int, rows: Rows, notes: Notes
) -> tuple[list[str], int]:
    """The names, moved over their columns, and the number of cells that a row should have."""
    if grid.widths is None:
        return names, len(names)
    width, counts = int(grid.widths[header_row]), np.bincount(grid.widths[rows])
    usual = len(counts) - 1 - int(counts[::-1].argmax())
    if names[0] in ("#", "Data:") and width == usual + 1:
        return [*names[1:], ""], usual
    if re.match("# (?!of )", names[0]) and width == usual:
        names = [names[0].removeprefix("# "), *names[1:]]
    if width == usual - 1 and grid.widths[rows].min() >= usual - (len(rows) > 20):
        first = take(grid.columns[0], rows)
        if not is_blank(take(grid.columns[width], rows)) and len(first.unique()) == len(rows):
            notes.add(
                "The header is one cell short, as R writes it, so the first column was taken "
                f"for row names and called '{ROW_NAMES}'."
            )
            return [ROW_NAMES, *names[:-1]], usual
    # A separator at the end of the header alone does not make every row short.
    while width > usual and not names[width - 1]:
        width -= 1
    return names, width


def _tidy(name: str) -> str:
    name = re.sub(r"[\x00-\x08\x0e-\x1f\u200b\u2060\ufeff]", "", name)
    return unicodedata.normalize("NFC", re.sub(r"\s*[^\S ]\s*", " ", name)).strip()


def _spread(groups: list[str], names: list[str]) -> list[str]:
    """A group's name is written once, over the first of its columns."""
    spread, current = [], ""
    for group, name in zip(groups, names, strict=True):
        spread.append(group or (current if name else ""))
        current = (group or current) if name else ""
    return spread
