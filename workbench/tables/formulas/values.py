"""What a part of a formula comes to: one value for each row, or one for all of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from workbench.errors import WorkbenchError
from workbench.tables.columns.categories import level_order, no_and_yes
from workbench.tables.columns.words import Words
from workbench.tables.notes import number_text, quoted
from workbench.tables.table import Kind

Array = NDArray[Any]
DAY = 86_400
_EPOCH, _SECOND = np.datetime64("1970-01-01"), np.timedelta64(1, "s")


class Sort(StrEnum):
    NUMBER = "a number"
    TRUTH = "yes or no"
    TEXT = "text"
    DATE = "a date"
    BLANK = "a blank"


@dataclass(frozen=True, eq=False)
class Value:
    """`data` has numbers, 0 and 1, or seconds since 1970, with NaN for a blank.

    For text it has places in `levels`, with -1 for a blank.
    """

    sort: Sort
    data: Array
    levels: Sequence[str] = ()
    ordered: bool = False
    # Its name, where it is a column just as the table has it.
    column: str = ""
    # Text whose two levels are a no and a yes, in that order.
    is_yes_no: bool = False

    @classmethod
    def of(cls, cells: pd.Series, kind: Kind) -> "Value":
        name = str(cells.name)
        if isinstance(cells.dtype, pd.CategoricalDtype):
            codes, levels = cells.cat.codes.to_numpy(), list(cells.cat.categories)
            return cls(Sort.TEXT, codes, levels, bool(cells.cat.ordered), name, kind is Kind.YES_NO)
        if cells.dtype.kind == "M":
            return cls(Sort.DATE, (cells.to_numpy() - _EPOCH) / _SECOND, column=name)
        if cells.dtype.kind in "iuf":
            return cls(Sort.NUMBER, cells.to_numpy(), column=name)
        codes, texts = pd.factorize(cells)
        return cls(Sort.TEXT, codes, list(map(str, texts)), column=name)

    @classmethod
    def of_text(cls, text: str) -> "Value":
        return cls(Sort.TEXT, np.array(0), [text]) if text else cls(Sort.TEXT, np.array(-1))

    @property
    def is_constant(self) -> bool:
        return self.data.ndim == 0

    @property
    def blank(self) -> Array:
        return np.asarray(self.data < 0 if self.sort is Sort.TEXT else np.isnan(self.data))

    def refusal(self, wanted: str) -> WorkbenchError:
        what = f"{quoted(self.column)} is" if self.column else "This is"
        return WorkbenchError(f"{what} {self.sort}, where {wanted} is needed.")

    def numbers(self) -> Array:
        """Yes counts as 1, and no as 0."""
        if self.is_yes_no:
            return np.where(self.blank, np.nan, self.data)
        if self.sort in (Sort.TEXT, Sort.DATE):
            raise self.refusal(Sort.NUMBER)
        return np.asarray(self.data, dtype=np.float64)

    def truths(self) -> Array:
        if self.sort in (Sort.TRUTH, Sort.BLANK) or self.is_yes_no:
            return self.numbers()
        if self.sort is Sort.NUMBER and np.all((self.data == 0) | (self.data == 1) | self.blank):
            return self.numbers()
        raise self.refusal("a condition, such as age > 18,")

    def seconds(self) -> Array:
        """A quotation such as "2024-01-31" is a date too."""
        if self.sort in (Sort.DATE, Sort.BLANK):
            return self.data
        if self.sort is Sort.TEXT and self.is_constant and self.levels:
            text = self.levels[int(self.data)]
            date = (
                pd.to_datetime(text, format="ISO8601", errors="coerce")
                if text[0].isdigit()
                else pd.NaT
            )
            if not pd.isna(date) and date.tzinfo is None:
                return np.array((date.to_datetime64() - _EPOCH) / _SECOND)
            raise WorkbenchError(f'{quoted(text)} is not a date such as "2024-01-31".')
        raise self.refusal(Sort.DATE)

    def dates(self) -> Array:
        return np.asarray(np.round(self.seconds() * 1000).astype("datetime64[ms]"))

    def as_text(self) -> "Value":
        if self.sort is Sort.TEXT:
            return self
        codes, distinct = pd.factorize(np.atleast_1d(self.data), sort=True)
        if self.sort is Sort.DATE:
            levels = list(pd.DatetimeIndex(replace(self, data=distinct).dates()).astype("str"))
        elif self.sort is Sort.TRUTH:
            levels = ["yes" if one else "no" for one in distinct]
        else:
            levels = list(map(number_text, distinct.tolist()))
        return Value(Sort.TEXT, codes.reshape(self.data.shape), levels)

    def places_in(self, levels: Sequence[str]) -> Array:
        """Of text, among other levels. -1 stands for a blank, and -2 for a level not among them."""
        places = {level: place for place, level in enumerate(levels)}
        return np.asarray(np.array([*(places.get(one, -2) for one in self.levels), -1])[self.data])

    def cells(self, rows: int) -> tuple[Kind, Any]:
        """As a table's column, with the kind and the order of levels that the reader would give."""
        data = np.full(rows, self.data) if self.is_constant else self.data
        if self.sort is Sort.DATE:
            return Kind.DATE, replace(self, data=data).dates().astype("datetime64[us]")
        if self.sort is Sort.TEXT:
            words = Words.from_codes(self.levels, data, self.ordered)
            yes_no = no_and_yes(words)
            return Kind.YES_NO if yes_no else Kind.CATEGORY, words.categorical(
                yes_no or level_order(words)
            )
        if not is_zero_or_one(data):
            return Kind.NUMBER, data
        return Kind.YES_NO, data if np.isnan(data).any() else data.astype(np.int64)


BLANK = Value(Sort.BLANK, np.array(np.nan))


def is_zero_or_one(numbers: Array) -> bool:
    """With both present."""
    for part in numbers[:100], numbers:
        if not np.all((part == 0) | (part == 1) | np.isnan(part)):
            return False
    return bool((numbers == 0).any() and (numbers == 1).any())


def truth(holds: Array, blank: Array) -> Value:
    if np.shape(blank) == np.shape(holds) and not np.any(blank):
        return Value(Sort.TRUTH, np.asarray(holds, dtype=np.float64))
    return Value(Sort.TRUTH, np.where(blank, np.nan, holds))


def alike(values: Sequence[Value]) -> list[Value]:
    """The alternatives of a choice, in one sort and with the same levels."""
    sorts = {one.sort for one in values} - {Sort.BLANK}
    if Sort.DATE in sorts:
        return [Value(Sort.DATE, one.seconds()) for one in values]
    if Sort.TEXT not in sorts:
        sort = Sort.TRUTH if sorts == {Sort.TRUTH} else Sort.NUMBER
        return [Value(sort, one.numbers()) for one in values]
    if len(sorts) > 1:
        raise WorkbenchError("The alternatives must be all numbers or all text.")
    texts = [one.as_text() for one in values]
    levels = list(dict.fromkeys(level for one in texts for level in one.levels))
    ordered = any(one.ordered and list(one.levels) == levels for one in texts)
    return [Value(Sort.TEXT, one.places_in(levels), levels, ordered) for one in texts]
