"""What every change is, and the record that it leaves on its table."""

import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from workbench.errors import WorkbenchError
from workbench.messages.notices import Notice
from workbench.messages.text import Text
from workbench.runtime.memory import room_for
from workbench.tables.size_limits import check_shape
from workbench.tables.table import Kind, Table

MOST_CHANGES, LONGEST_NAME = 200, 200
CHANGING = "Changing the table"


@dataclass(frozen=True)
class Step:
    """A change as it was made."""

    change: "Change"
    # What was done, to follow "We": "kept the 312 of 418 rows where ...".
    done: Text
    # The columns that it read, and those that it made or altered, each with its own sources.
    reads: tuple[str, ...] = ()
    makes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # What it did to the blanks, and the like.
    remarks: tuple[str, ...] = ()
    # The columns whose values decided which rows stay.
    chosen_by: tuple[str, ...] = ()
    # After stacking, the column that is the same in the rows that were one row.
    repeats: str = ""
    # Of the table afterwards.
    rows: int = 0
    columns: tuple[str, ...] = ()

    @property
    def note(self) -> str:
        return " ".join([f"{self.done.capitalised()!s}.", *self.remarks])


@dataclass(frozen=True)
class Change(ABC):
    """Its fields are what a study file keeps, except for those that are not compared."""

    tag: ClassVar[str]
    takes_rows: ClassVar[bool] = False
    # The responses that the person had looked at when they made it.
    seen: tuple[str, ...] = field(default=(), kw_only=True)

    @property
    @abstractmethod
    def title(self) -> str:
        """What it does, in a few words that need no table."""

    @abstractmethod
    def _make(self, table: Table, strict: bool) -> tuple[Table, Step]:
        """Without `strict`, as on new rows, a level that does not occur is no mistake."""

    def on(self, table: Table, strict: bool = True) -> Table:
        table = table.given
        if len(table.steps) >= MOST_CHANGES:
            raise WorkbenchError(f"A table can have at most {MOST_CHANGES} changes.")
        with room_for(80 * len(table.frame), CHANGING):
            made, step = self._make(table, strict)
        check_shape(*made.frame.shape)
        step = replace(step, rows=len(made.frame), columns=tuple(made.kinds))
        sources = {name: table.with_sources(own) - {name} for name, own in step.makes.items()}
        return replace(
            made,
            notices=(*made.notices, Notice(step.note)),
            steps=(*table.steps, step),
            original=table.as_read,
            sources={**made.sources, **{name: own for name, own in sources.items() if own}},
        )


def new_name(name: object, taken: Mapping[str, Kind]) -> str:
    if not isinstance(name, str) or not name.strip():
        raise WorkbenchError("The new column needs a name.")
    name = " ".join(name.split())
    if len(name) > LONGEST_NAME or any(unicodedata.category(c) in ("Cc", "Cs") for c in name):
        raise WorkbenchError(f"A name can have at most {LONGEST_NAME} printable characters.")
    if name in taken:
        raise WorkbenchError(f"There is a column '{name}' already. Give the new one another name.")
    return name


def with_columns(table: Table, columns: Mapping[str, tuple[Kind, Any]]) -> Table:
    """The other columns are shared, not copied."""
    added = pd.DataFrame({name: cells for name, (_, cells) in columns.items()}, copy=False)
    kinds = {**table.kinds, **{name: kind for name, (kind, _) in columns.items()}}
    replaced = [name for name in columns if name in table.kinds]
    frame = pd.concat(
        [table.frame.drop(columns=replaced) if replaced else table.frame, added], axis="columns"
    )
    frame = frame[list(kinds)] if replaced else frame
    frame.attrs = table.frame.attrs
    return replace(table, frame=frame, kinds=kinds)


def with_rows(table: Table, positions: NDArray[np.intp]) -> Table:
    """A category loses the levels that no row has any more."""
    with room_for(8 * len(positions) * len(table.kinds), CHANGING):
        frame = table.frame.take(positions).reset_index(drop=True)
    for name, kind in table.kinds.items():
        if kind is Kind.CATEGORY:
            frame[name] = frame[name].cat.remove_unused_categories()
    return replace(table, frame=frame, row_numbers=table.row_numbers[positions])
