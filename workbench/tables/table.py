"""A typed table, with what was assumed while reading it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from workbench.messages.notices import Answer, Notice, Voice

# A change makes tables, so it is imported only when one is asked for.
if TYPE_CHECKING:
    from workbench.tables.changes.base import Change, Step


class Kind(StrEnum):
    NUMBER = "number"
    CATEGORY = "category"
    YES_NO = "yes/no"
    DATE = "date"
    IDENTIFIER = "identifier"
    TEXT = "text"


@dataclass(frozen=True)
class Suspect:
    """Values that were read as they stand but look wrong, such as a repeated -999."""

    column: str
    message: str
    # Columns with the same topic share a notice, which has the first one's message and only
    # this brief detail of the others.
    topic: str
    detail: str
    answers: tuple[Answer, ...] = ()
    # Set when treating these values as missing is the likely fix.
    missing_codes: tuple[float, ...] = ()
    # How many cells could not be read, and became missing.
    unreadable: int = 0
    # Whether those lie beyond a detection limit, and so are not missing at random.
    is_beyond_limit: bool = False


@dataclass(frozen=True, eq=False)
class Table:
    """`frame` has a default index and unique string names. By kind, its columns hold:

    number      int64, or float64 with NaN for missing; never infinite
    category    a pandas categorical of strings, the reference level first; `ordered` if the
                file gave the order, as an ordered categorical or as labelled codes
    yes/no      the numbers 0 and 1, or a categorical of two strings with the "no" level first
    date        datetime64, or strings for times of day
    identifier  whole numbers or strings
    text        strings
    """

    frame: pd.DataFrame
    kinds: Mapping[str, Kind]
    # Each row's number in the file, as an editor or a spreadsheet shows it. Stacking repeats them.
    row_numbers: NDArray[np.int64]
    name: str = "table"
    # All that was assumed, asked or doubted. Each answer is a reading option: see `answered`.
    notices: tuple[Notice, ...] = ()
    # The doubts again, column by column. `notices` already tells of each.
    suspects: tuple[Suspect, ...] = ()
    # Variable labels of SPSS, Stata and SAS files, and units from further header rows.
    descriptions: Mapping[str, str] = field(default_factory=dict)
    # The same in two parts, for sentences and axes. A unit may also come from the cells ("5 mg"),
    # or from brackets at the end of the name or label. Columns without one are absent.
    labels: Mapping[str, str] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    sheets: tuple[str, ...] = ()
    # The keyword arguments given to `read_table`, as JSON values: they read the same table again.
    options: Mapping[str, object] = field(default_factory=dict)
    # The value in force for each reading option, whether given or detected.
    settings: Mapping[str, object] = field(default_factory=dict)
    # What has been done to it since it was read, and the table before the first of those steps.
    steps: tuple["Step", ...] = ()
    original: "Table | None" = None
    # For each column that a step made, all the columns that went into it, however indirectly.
    sources: Mapping[str, frozenset[str]] = field(default_factory=dict)

    # Where a study has repeated the rows by their frequencies: the table before that.
    unrepeated: "Table | None" = None
    # How many observations each of those copies is, where some are more than one.
    repeats: NDArray[np.float64] | None = None

    @property
    def given(self) -> "Table":
        return self.unrepeated or self

    @property
    def as_read(self) -> "Table":
        return self.original or self

    @property
    def changes(self) -> tuple["Change", ...]:
        return tuple(step.change for step in self.steps)

    def with_sources(self, names: Iterable[str]) -> frozenset[str]:
        return frozenset().union(*({name, *self.sources.get(name, ())} for name in names))

    def derive(self, name: str, formula: str) -> "Table":
        """With a new column. docs/changes.md describes the formulas."""
        from workbench.tables.changes import Derive

        return Derive(name, formula).on(self)

    def where(self, condition: str) -> "Table":
        """Only the rows that meet the condition."""
        from workbench.tables.changes import Where

        return Where(condition).on(self)

    def recode(self, column: str, mapping: Mapping[object, object]) -> "Table":
        """With some of a column's values renamed or merged. None stands for missing."""
        from workbench.tables.changes import Recode

        return Recode.of(column, mapping).on(self)

    def stack(self, columns: Iterable[str], names: str, values: str) -> "Table":
        """From wide to long. `names` says which of `columns` a row's `values` is from."""
        from workbench.tables.changes import Stack

        return Stack(several(columns), names, values).on(self)

    def join(self, other: "Table | pd.DataFrame", on: str | Iterable[str]) -> "Table":
        """With the other table's columns, from its row that has the same key."""
        from workbench.tables.changes import Join

        return Join.of(other, several(on)).on(self)

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(notice.text(Voice.PYTHON) for notice in self.notices)

    def with_notices(self, *first: Notice) -> "Table":
        return replace(self, notices=(*first, *self.notices))


def several(names: str | Iterable[str]) -> tuple[str, ...]:
    is_one = isinstance(names, str) or not isinstance(names, Iterable)
    return (str(names),) if is_one else tuple(map(str, names))
