"""How a table fits a printed page: upright or sideways, its type size, and its columns' widths."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from charts.labels import text_width
from workbench.export.plain_text import pieces, printable
from workbench.results.paper_table import PaperTable

# In points: the text of an A4 page with margins of 2 cm, and the space on each side of a cell.
UPRIGHT, SIDEWAYS, PADDING, INDENT = 481.0, 728.0, 3.0, 9.0
_SIZES = 9.0, 8.0, 7.0, 6.0
# Words wrap at the latest here, and a longer word is broken.
_WIDEST_TEXT, _WIDEST_WORD = 30.0, 10.0
_BOLD = 1.1
# A computer without Arial may put a font in its place that is this much wider.
_SUBSTITUTE = 1.22


@dataclass(frozen=True)
class Layout:
    is_sideways: bool
    size: float
    widths: list[float]


def layout(table: PaperTable) -> Layout:
    """Upright where that leaves the type readable, and otherwise sideways."""
    narrow, usual, wide = np.transpose([_ems(table, place) for place in range(len(table.columns))])
    for page, size in (*product([UPRIGHT], _SIZES[:2]), *product([SIDEWAYS], _SIZES)):
        room = (page - 2 * PADDING * len(narrow)) / size
        if narrow.sum() <= room:
            break
    widths = narrow * min(1.0, room / narrow.sum())
    for wanted in (usual, wide):
        lack = (wanted - widths).clip(min=0)
        widths = widths + lack * min(1.0, (room - widths.sum()) / (lack.sum() or 1.0))
    widths += (room - widths.sum()) / len(widths)
    return Layout(page == SIDEWAYS, size, (widths * size + 2 * PADDING).tolist())


def _ems(table: PaperTable, place: int) -> tuple[float, float, float]:
    """A column's width when all its cells wrap, when only words do, and when none does."""
    column = table.columns[place]
    cells = [printable(line.cells[place]) for line in table.lines]
    words = [word for piece in pieces(printable(column.title)) for word in piece.split()]
    title = min(_BOLD * _widest(words), _WIDEST_WORD)
    if not column.is_text:
        parts = [piece for cell in cells for piece in pieces(cell)]
        whole = max(title, _widest(cells))
        heading = min(_BOLD * _widest(pieces(printable(column.title))), _WIDEST_WORD)
        return max(title, _widest(parts)), whole, max(whole, heading)
    indent = 1.0 * any(line.indented for line in table.lines)
    word = min(_widest([word for cell in cells for word in cell.split()]), _WIDEST_WORD)
    narrow = max(title, word, min(_widest(cells), _WIDEST_WORD)) + indent
    return narrow, narrow, max(narrow, min(_widest(cells), _WIDEST_TEXT) + indent)


def _widest(texts: list[str]) -> float:
    return max((text_width(text, _SUBSTITUTE) for text in texts), default=0.0)
