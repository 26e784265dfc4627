"""The cells of some of a table's rows."""

from dataclasses import dataclass, field, replace
from typing import cast

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from workbench.errors import WorkbenchError
from workbench.messages.notices import Answer
from workbench.messages.wording import counted, numbered_rows
from workbench.models.arrays import Flags, Floats, Indices, Rows
from workbench.models.repeats import among, count_of
from workbench.models.variables import Variable
from workbench.runtime.caching import cached_property
from workbench.tables import Table
from workbench.tables.arrays import plain_numbers
from workbench.tables.notes import number_text

_MANY_COLUMNS = 200


def is_numeric(column: pd.Series) -> bool:
    return column.dtype.kind in "iufb"


def numbers(column: pd.Series) -> Floats:
    """Without a copy where the column already holds floats."""
    if column.dtype == np.float64:
        return column.to_numpy()
    return column.to_numpy(dtype=np.float64, na_value=np.nan)


def has_fractions(column: pd.Series) -> bool:
    """The first rows nearly always settle it."""
    if column.dtype.kind != "f":
        return False
    values = numbers(column)
    return any((np.modf(part)[0] ** 2 > 0).any() for part in (values[:50], values))


def level_text(cell: object) -> str:
    """As the reader spells a level: 2.0 is "2"."""
    is_number = isinstance(cell, int | float | np.number) and not isinstance(cell, bool)
    return number_text(cast(float, cell)) if is_number else str(cell).strip()


def levels_of(column: pd.Series) -> tuple[str, ...]:
    if isinstance(column.dtype, pd.CategoricalDtype):
        return tuple(map(str, column.cat.categories))
    return tuple(map(level_text, np.sort(column.dropna().unique()).tolist()))


@dataclass(frozen=True, eq=False)
class Cells:
    table: Table
    rows: Rows = field(default_factory=lambda: slice(None))
    # pandas makes a column anew each time, which is most of the work in a small or wide table.
    _columns: dict[str, pd.Series] = field(default_factory=dict)
    _floats: dict[str, Floats] = field(default_factory=dict)

    @classmethod
    def of_all(cls, table: Table) -> "Cells":
        """For work that reads every column."""
        names = table.frame.columns.tolist()
        found = plain_numbers(table.frame) if len(names) > _MANY_COLUMNS else {}
        return cls(table, _floats={names[at]: v for at, v in found.items() if v.dtype.kind == "f"})

    def at(self, positions: Indices) -> "Cells":
        """Those are positions in the table. All its rows are read without a copy."""
        is_whole = len(positions) == len(self.table.frame)
        return replace(self, rows=slice(None) if is_whole else positions)

    @cached_property
    def row_numbers(self) -> NDArray[np.int64]:
        return self.table.row_numbers[self.rows]

    @property
    def repeats(self) -> Floats | None:
        return among(self.table.repeats, self.rows)

    def count(self, which: Flags | slice = slice(None)) -> int:
        """How many observations these of its rows are."""
        return count_of(self.row_numbers[which], among(self.repeats, which))

    def column(self, name: str) -> pd.Series:
        """With every row of the table."""
        if name not in self._columns:
            self._columns[name] = column = self.table.frame[name]
            if column.dtype == np.float64:
                self._floats[name] = column.to_numpy()
        return self._columns[name]

    def is_numeric(self, name: str) -> bool:
        return name in self._floats or is_numeric(self.column(name))

    def numbers(self, name: str) -> Floats:
        known = self._floats.get(name)
        return (numbers(self.column(name)) if known is None else known)[self.rows]

    def blank(self, name: str) -> Flags:
        if self.is_numeric(name):
            return np.isnan(self.numbers(name))
        return np.asarray(self.column(name).isna().to_numpy()[self.rows])

    def places(self, name: str) -> Indices:
        """In `levels_of`, or -1 for a blank."""
        column = self.column(name)
        if isinstance(column.dtype, pd.CategoricalDtype):
            return np.asarray(column.cat.codes.to_numpy()[self.rows])
        return np.asarray(pd.factorize(column, sort=True)[0][self.rows])

    def refuse(self, name: str, fault: str, rows: Flags, remedy: str, *answers: Answer) -> None:
        if count := self.count(rows):
            first = numbered_rows(self.row_numbers[rows].tolist(), 6)
            raise WorkbenchError(
                f"'{name}' is {fault} in {counted(count, 'row')}: {first} of the file. {remedy}",
                *answers,
            )

    def amounts(self, name: str, role: str, may_be_any: bool = False) -> Variable:
        """Such as weights and exposures. Rows with a blank or a zero have been left out."""
        if not is_numeric(self.column(name)):
            raise WorkbenchError(f"'{name}' cannot be {role}: it is not a column of numbers.")
        values = self.numbers(name)
        if not may_be_any:
            self.refuse(name, "negative", values < 0, f"As {role}, it cannot be below zero.")
        return Variable(name, values)
