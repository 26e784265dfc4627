"""The one tree that the terminal, Word, HTML, LaTeX, the workbook and the app all render."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import pandas as pd

from workbench.messages.text import Text, Words, run_on
from workbench.runtime.caching import cached_property

_SHORT = 16
# What looks up the names in a text.
Namer = Callable[[Words], Text]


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
    contents: Sequence[Words]
    indented: bool = False
    # Whether a rule sets it off from the lines above.
    ruled: bool = False

    @cached_property
    def cells(self) -> tuple[str, ...]:
        return tuple(map(str, self.contents))


@dataclass(frozen=True, eq=False)
class Table:
    caption: Words
    columns: Sequence[Column]
    lines: Sequence[Line]
    notes: Sequence[Words]
    # What the cells say, at full precision and with one number in a cell.
    numbers: pd.DataFrame
    # As in "Table 1". It also names the table's sheet in a workbook.
    name: str = ""

    @property
    def title(self) -> str:
        return Text(self.caption).bare

    @property
    def foot(self) -> str:
        return run_on(self.notes).bare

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
        return heads or (
            not any(later.ruled for later in self.lines[place + 2 :])
            and any(one.ruled for one in self.lines)
        )

    def named(self, namer: Namer) -> "Table":
        return replace(self, caption=namer(self.caption), notes=list(map(namer, self.notes)))


@dataclass(frozen=True)
class Bullets:
    items: Sequence[Text]


# A text on its own is a paragraph.
Block = Text | Bullets | Table


@dataclass(frozen=True, eq=False)
class Section:
    """The figures that have its key follow its blocks."""

    key: str
    title: str
    blocks: Sequence[Block]


@dataclass(frozen=True, eq=False)
class Document:
    title: Text
    subtitle: Text
    sections: Sequence[Section]
    closing: str

    def texts(self) -> Iterator[Text]:
        """Every paragraph, bullet, caption, cell and note."""
        for block in (block for section in self.sections for block in section.blocks):
            if isinstance(block, Table):
                cells = (cell for line in block.lines for cell in line.contents)
                yield from map(Text, (block.caption, *cells, *block.notes))
            else:
                yield from block.items if isinstance(block, Bullets) else [block]
