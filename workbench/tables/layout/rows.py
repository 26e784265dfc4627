"""Judging single rows against the columns below them: data, names, or neither."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

from workbench.runtime.caching import cached_property
from workbench.tables.grid import Grid, Rows, is_blank, take
from workbench.tables.shapes import Shape, shape_of, wider_shape_of
from workbench.tables.units import are_units

_USUAL_ROWS, _SAMPLE_ROWS, _SAMPLE_COLUMNS = 80, 400, 60
_PLAIN = re.compile(r"-?(\d{1,15}[.,]?\d*|[.,]\d+)")
_LABEL_COLUMN = re.compile(r"(?i)(sample|subject|name|label|group|wavelength)s?( ?id)?|id")
_VALUES = (Shape.NUMBER, Shape.DATE)


@dataclass(frozen=True)
class Row:
    """The sampled cells of one row that is not empty."""

    index: int
    cells: list[str]
    shapes: list[Shape]
    # How many cells the row had in a text file.
    width: int | None

    @cached_property
    def numbers(self) -> dict[int, float]:
        """The plainly written numbers, by column."""
        plain = filter(lambda entry: _PLAIN.fullmatch(entry[1]), enumerate(self.cells))
        return {column: float(cell.replace(",", ".")) for column, cell in plain}

    @cached_property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @property
    def is_comment(self) -> bool:
        return self.shapes[0] is Shape.WORD and self.cells[0].startswith(("#", "//", "```"))

    @property
    def is_units(self) -> bool:
        return are_units(self.cells)


class Pattern:
    """What the rows of data look like, learnt from the first few hundred rows."""

    def __init__(self, grid: Grid, rows: Rows, edition: int) -> None:
        self._grid, self._shape_of = grid, shape_of if edition == 1 else wider_shape_of
        used: list[int] = []
        for position, column in enumerate(grid.columns):
            if len(used) < _SAMPLE_COLUMNS and not is_blank(take(column, rows[:_SAMPLE_ROWS])):
                used.append(position)
        self.positions = used
        # Far down only when the data have not begun, since every cell costs time.
        self._learn(rows[:_USUAL_ROWS])
        if len(rows) > _USUAL_ROWS and not all(map(self.is_data, self.head[10::5])):
            self._learn(rows[:_SAMPLE_ROWS])

    def _learn(self, rows: Rows) -> None:
        used = self.positions
        self.head = self.rows(rows)
        # The later rows are the least likely to be titles.
        plain = [row for row in self.head if not row.is_comment] or self.head
        self._body = body = plain[len(plain) // 3 :] if len(plain) > 5 else plain[1:] or plain
        self.usual_filled = median(len(row.filled) for row in body)
        widths = Counter(row.width for row in body)
        self.usual_width = max(widths, key=lambda width: (widths[width], width))
        self.value_columns: dict[int, Shape] = {}
        for column in range(len(used)):
            shapes = Counter(row.shapes[column] for row in body)
            commonest = max(_VALUES, key=shapes.__getitem__)
            if shapes[commonest] and shapes[commonest] >= shapes[Shape.WORD]:
                self.value_columns[column] = commonest
        self._counts = [Counter(row.cells[c] for row in self.head) for c in range(len(used))]

    def rows(self, indices: Rows) -> list[Row]:
        widths = self._grid.widths
        return [
            Row(
                int(index),
                cells,
                [self._shape_of(cell) for cell in cells],
                None if widths is None else int(widths[index]),
            )
            for index, cells in zip(indices, self._grid.cells(indices, self.positions), strict=True)
        ]

    def values(self, row: Row) -> int:
        """How many of the cells are the number or date that their column holds."""
        return sum(row.shapes[column] is shape for column, shape in self.value_columns.items())

    def words(self, row: Row) -> int:
        """How many cells hold something else where a number or a date belongs."""
        return sum(
            row.shapes[column] not in (shape, Shape.EMPTY, Shape.MARKER)
            for column, shape in self.value_columns.items()
        )

    def is_full(self, row: Row) -> bool:
        filled = len(row.filled)
        unnamed_first = not row.cells[0] and filled == len(row.cells) - 1
        return filled > 0.5 * self.usual_filled or unnamed_first

    def is_data(self, row: Row) -> bool:
        if row.is_comment and (self.words(row) or row.width != self.usual_width):
            return False
        if not self.is_full(row) or row.cells[0].endswith(":"):
            return False
        if row.width == 2 < (self.usual_width or 0) and row.shapes[0] is Shape.WORD:
            return False
        values, words = self.values(row), self.words(row)
        if not values and not words:
            return self.repeats_levels(row)
        return values > words and not self._is_numbered_header(row)

    def repeats_levels(self, row: Row) -> bool:
        """Whether the row's words recur in their columns, as categories do and names do not."""
        same = sum(other.cells == row.cells for other in self.head)
        recurs = [
            self._counts[column][cell] > same
            for column, cell in enumerate(row.cells)
            if row.shapes[column] is Shape.WORD and column not in self.value_columns
        ]
        return sum(recurs) > len(recurs) / 2

    def _is_numbered_header(self, row: Row) -> bool:
        """Years, doses or wavelengths as names, unlike the numbers below them."""
        numbers = row.numbers
        values = list(numbers.values())
        if not (all(map(_is_year, values)) or _is_rising(values) or _is_ladder(values)):
            return False
        below = [other for other in self._body if other.index > row.index][:30]
        others = [other.numbers for other in below if other.cells != row.cells]
        if not numbers or not others or self.repeats_levels(row):
            return False
        has_words = Shape.WORD in row.shapes or not row.cells[0]
        if all(map(_is_year, values)) and (has_words or len(values) > 1):
            cells = [other[column] for other in others for column in numbers if column in other]
            if sum(1700 < cell < 2200 for cell in cells) < len(cells) / 2:
                return True
        is_labelled = self.words(row) or len(values) > 9 or _LABEL_COLUMN.fullmatch(row.cells[0])
        rises_alone = _is_rising(values) and not any(_is_rising([*o.values()]) for o in others)
        if is_labelled and rises_alone:
            return True
        if len(values) < (3 if row.cells[0] else 2) or not _is_ladder(values):
            return False
        if any(len(other) > 2 and _is_ladder([*other.values()]) for other in others):
            return False
        # 1, 2, 3 can be answers on a scale, so short ladders need other numbers below them.
        cells = [cell for other in others for cell in other.values()]
        return len(values) > 7 or (
            all(value.is_integer() for value in values)
            and sum(cell.is_integer() for cell in cells) < len(cells) / 4
        )


def _is_year(value: float) -> bool:
    return value.is_integer() and 1800 <= value <= 2100


def _is_rising(values: list[float]) -> bool:
    return len(values) > 1 and all(left < right for left, right in pairwise(values))


def _is_ladder(values: list[float]) -> bool:
    """Steps of nearly one size, up or down."""
    steps = [right - left for left, right in pairwise(values)]
    return bool(steps) and all(abs(step - steps[0]) < 0.2 * abs(steps[0]) for step in steps)
