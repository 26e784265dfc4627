"""A table for a paper, before it is set in any format."""

from dataclasses import dataclass
from itertools import groupby

import pandas as pd

_SHORT = 16


@dataclass(frozen=True)
class Column:
    title: str
    # The heading above it and its neighbours of the same group.
    group: str = ""
    # Words wrap and start at the left. Numbers are centred, and break only before a bracket.
    is_text: bool = False


@dataclass(frozen=True)
class Line:
    # One for each column, the label first.
    cells: tuple[str, ...]
    indented: bool = False
    # Whether a rule sets it off from the lines above.
    ruled: bool = False


@dataclass(frozen=True, eq=False)
class PaperTable:
    # As in "Table 1". It also names the table's sheet in a workbook.
    name: str
    caption: str
    columns: tuple[Column, ...]
    lines: tuple[Line, ...]
    notes: tuple[str, ...]
    # What the cells say, at full precision and with one number in a cell.
    numbers: pd.DataFrame

    @property
    def groups(self) -> list[tuple[str, int]]:
        """Each upper heading, with how many columns it spans. Empty where there is one row."""
        runs = groupby(column.group for column in self.columns)
        found = [(group, len(list(members))) for group, members in runs]
        return found if any(group for group, _ in found) else []

    def leads_on(self, place: int) -> bool:
        """Whether no page should end here: in a short table, above levels, or in the foot."""
        if len(self.lines) <= _SHORT:
            return True
        line, following = self.lines[place], self.lines[place + 1 : place + 2]
        heads = bool(following) and following[0].indented and not line.indented
        return heads or any(earlier.ruled for earlier in self.lines[: place + 2])
