"""A few cells far from a sheet's table. One in the last row makes the sheet a million rows long."""

from collections import Counter
from collections.abc import Iterable, Sequence

Cell = tuple[int, int]

_MOST_STRAYS = 3
# So many empty rows or columns lie between the table and a stray cell.
_ROW_GAP, _COLUMN_GAP = 20, 6


def find_strays(rows: Iterable[tuple[int, Sequence[int]]]) -> tuple[list[Cell], Cell]:
    """The stray cells, and the table's last row and column.

    `rows` gives the index of each row that has cells, with the indices of their columns.
    """
    by_row: dict[int, int] = {}
    by_column: Counter[int] = Counter()
    # A stray is among the last few cells of its row.
    ends: list[Cell] = []
    for row, columns in rows:
        by_row[row] = len(columns)
        by_column.update(columns)
        ends += [(row, column) for column in columns[-_MOST_STRAYS:]]
    if not by_row:
        return [], (0, 0)
    bottom = _edge(by_row, _ROW_GAP)
    below = [cell for cell in ends if cell[0] > bottom]
    # In a narrow table, a whole row of data has as few cells.
    if len(below) > 1 and max(by_row[row] for row, _ in below) >= by_row[bottom]:
        bottom, below = max(by_row), []
    by_column.subtract(column for _, column in below)
    right = _edge(+by_column, _COLUMN_GAP)
    return [cell for cell in ends if cell[0] > bottom or cell[1] > right], (bottom, right)


def _edge(counts: dict[int, int], gap: int) -> int:
    """The last row or column before a wide gap that has only a few cells beyond it."""
    places, total = sorted(counts), sum(counts.values())
    edge, beyond = places[-1], 0
    for place, before in zip(places[::-1], places[-2::-1], strict=False):
        beyond += counts[place]
        if beyond > _MOST_STRAYS or total < 4 * beyond:
            break
        if place - before > gap:
            edge = before
    return edge


def address(row: int, column: int) -> str:
    letters, column = "", column + 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(65 + letter) + letters
    return f"{letters}{row + 1}"


def column_index(letters: bytes) -> int:
    return int(sum((letter - 64) * 26**place for place, letter in enumerate(letters[::-1]))) - 1
