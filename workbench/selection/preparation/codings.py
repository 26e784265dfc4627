"""How a column's cells become a model's values.

A coding is learnt once. The study's rows, the confirmation rows, new rows and the scripts all
follow it.
"""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.messages.wording import counted
from workbench.models.recoding import unused_name
from workbench.models.repeats import among, quantiles
from workbench.models.transforms import LOG, OWN_UNITS, Transform
from workbench.models.variables import Variable
from workbench.selection.options import Options
from workbench.selection.preparation.cells import Cells, levels_of
from workbench.tables.names import find_name


@dataclass(frozen=True)
class Coding(ABC):
    name: str

    @abstractmethod
    def encode(self, cells: Cells) -> Variable: ...


@dataclass(frozen=True)
class NumberCoding(Coding):
    scale: Transform = OWN_UNITS
    # What stands for a blank, in the column's own units.
    median: float | None = None
    # Whether its blanks wait for imputation.
    is_imputed: bool = False

    @property
    def needs_a_value(self) -> bool:
        return self.median is None and not self.is_imputed

    def encode(self, cells: Cells) -> Variable:
        values, filled = cells.numbers(self.name), None
        if not self.needs_a_value and (blank := np.isnan(values)).any():
            if blank.all() and self.median is None:
                raise WorkbenchError(f"'{self.name}' is blank in every row that can be used.")
            median = _median(cells, self.name) if self.median is None else self.median
            values, filled = np.where(blank, median, values), blank
        variable = Variable(self.name, values, filled=filled)
        if self.scale.keeps_units:
            return variable
        if (bad := np.flatnonzero(self.scale.impossible(values))).size:
            raise WorkbenchError(
                f"'{self.name}' cannot be logged: it is {self.scale.fault} in "
                f"{counted(len(bad), 'row')}, first in row {cells.row_numbers[bad[0]]} of the file "
                f"({values[bad[0]]:g})."
            )
        return variable.on_scale(self.scale)


@dataclass(frozen=True)
class CategoryCoding(Coding):
    # The reference first.
    levels: tuple[str, ...]
    # The level that blank cells form, if there are any.
    blank: str | None = None
    # The level that each of the merged ones counts as.
    merged: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(
        cls, column: pd.Series, merged: Collection[str] = (), reference: str | None = None
    ) -> "CategoryCoding":
        spelt = levels_of(column)
        levels = [level for level in spelt if level not in merged]
        aliases = dict.fromkeys((s for s in spelt if s in merged), unused_name("other", levels))
        blank = unused_name("(missing)", spelt)
        levels += [*set(aliases.values()), blank]
        if reference is not None:
            wanted = find_name([*levels, *aliases], reference, "level")
            levels.sort(key=lambda level: level != aliases.get(wanted, wanted))
        if not column.hasnans:
            levels.remove(blank)
        return cls(str(column.name), tuple(levels), blank if column.hasnans else None, aliases)

    def merging(self, merged: Collection[str], into: str) -> "CategoryCoding":
        """Some of its own levels, which may be merged ones already, as one more."""
        aliases = {s: level for s, level in self.merged.items() if level not in merged}
        aliases |= {s: into for s, level in self.merged.items() if level in merged}
        aliases |= {level: into for level in self.levels if level in merged and level != self.blank}
        levels = (*(level for level in self.levels if level not in (*merged, into)), into)
        blank = into if self.blank in merged else self.blank
        return replace(self, levels=levels, blank=blank, merged=aliases)

    def encode(self, cells: Cells) -> Variable:
        """Only the levels seen in these rows count."""
        place = {level: index for index, level in enumerate(self.levels)}
        spelt = [place[self.merged.get(s, s)] for s in levels_of(cells.column(self.name))]
        spelt += [] if self.blank is None else [place[self.blank]]
        codes = np.array(spelt, dtype=np.int32)[cells.places(self.name)]
        seen = np.bincount(codes, minlength=len(self.levels)) > 0
        renumbered = (np.cumsum(seen) - 1).astype(np.int16)[codes]
        return Variable(self.name, renumbered, tuple(np.array(self.levels, dtype=object)[seen]))


@dataclass(frozen=True)
class ValueCoding(Coding):
    """For a response or a status: the number that each of its values stands for."""

    codes: Mapping[str, int]
    # What each number is called. With none, they are measurements.
    levels: tuple[str, ...] = ()

    def encode(self, cells: Cells) -> Variable:
        codes = np.array(list(self.codes.values()), dtype=np.int16 if self.levels else float)
        first = tuple(value for value, code in self.codes.items() if code == 0)
        lumped = first if len(self.levels) == 2 and first[1:] else ()
        return Variable(self.name, codes[cells.places(self.name)], self.levels, lumped=lumped)


def _median(cells: Cells, name: str) -> float:
    if not (known := ~cells.blank(name)).any():
        return np.nan
    return quantiles(cells.numbers(name)[known], [0.5], among(cells.repeats, known))[0]


def scale_of(name: str, options: Options) -> Transform:
    return LOG if name in options.log else OWN_UNITS


def feature_coding(cells: Cells, name: str, options: Options) -> Coding:
    """`cells` are the rows that may teach it."""
    if not cells.is_numeric(name):
        merged, reference = options.merged.get(name, ()), options.reference.get(name)
        return CategoryCoding.of(cells.column(name), merged, reference)
    is_filled = options.fill_median and cells.column(name).hasnans
    median = _median(cells, name) if is_filled else None
    return NumberCoding(name, scale_of(name, options), median, bool(options.impute))
