"""How a table fits a printed page: upright or sideways, its type size, and its columns' widths."""

from dataclasses import dataclass

import numpy as np

from charts.labels import text_width
from workbench.export.plain_text import pieces, printable
from workbench.results.document import Table

# In points: the text of an A4 page with margins of 2 cm, and the space on each side of a cell.
UPRIGHT, SIDEWAYS, PADDING, INDENT = 481.0, 728.0, 3.0, 9.0
# The page, the size of the type, and whether an interval may break. The first that fits is taken.
_CHOICES = (
    *((page, size, False) for page in (UPRIGHT, SIDEWAYS) for size in (9.0, 8.0)),
    *((SIDEWAYS, size, True) for size in (8.0, 7.0, 6.0)),
)
# In ems. Words wrap at the latest here, and a longer word is broken.
_WIDEST_TEXT, _WIDEST_WORD = 30.0, 10.0
_BOLD = 1.1
# A computer without Arial may put a font in its place that is this much wider.
_SUBSTITUTE = 1.22


@dataclass(frozen=True)
class Layout:
    is_sideways: bool
    size: float
    breaks_intervals: bool
    widths: list[float]


def layout(table: Table) -> Layout:
    needs = np.transpose([_ems(table, place) for place in range(len(table.columns))])
    for choice in _CHOICES:
        page, size, breaks = choice
        room, least = (page - 2 * PADDING * len(table.columns)) / size, needs[0 if breaks else 1]
        if least.sum() <= room:
            break
    widths = least * min(1.0, room / least.sum())
    for wanted in needs[1:]:
        lack = (wanted - widths).clip(min=0)
        widths = widths + lack * min(1.0, (room - widths.sum()) / (lack.sum() or 1.0))
    widths += (room - widths.sum()) / len(widths)
    return Layout(page == SIDEWAYS, size, breaks, (widths * size + 2 * PADDING).tolist())


def _ems(table: Table, place: int) -> list[float]:
    """A column's width when it breaks at every space, only outside intervals, and then less."""
    column = table.columns[place]
    cells, title = [printable(line.cells[place]) for line in table.lines], printable(column.title)
    words = [word for cell in cells for word in cell.split()]
    if column.is_text:
        indent = 1.0 * any(line.indented for line in table.lines)
        narrow, wide = (min(_widest(cells), most) + indent for most in (_WIDEST_WORD, _WIDEST_TEXT))
        narrow = min(narrow, _widest(words)) if place else narrow
        widths = [narrow, narrow, narrow, wide]
    else:
        parts = [piece for cell in cells for piece in pieces(cell)]
        heading = min(_BOLD * _widest(pieces(title)), _WIDEST_WORD)
        widths = [_widest(words), _widest(parts), _widest(cells), max(_widest(cells), heading)]
    first, *bracket = pieces(title)
    span = sum(other.group == column.group for other in table.columns)
    heads = _widest([*first.split(), *bracket]), _widest(printable(column.group).split()) / span
    return [max(width, min(_BOLD * max(heads), _WIDEST_WORD)) for width in widths]


def _widest(texts: list[str]) -> float:
    return max((text_width(text, _SUBSTITUTE) for text in texts), default=0.0)
