"""Renaming or merging a column's values."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.messages.text import Level, Name, Text, listing
from workbench.messages.wording import counted, joined
from workbench.tables.changes.base import Change, Step, with_columns
from workbench.tables.formulas.values import Sort, Value
from workbench.tables.names import find_column, find_name
from workbench.tables.notes import number_text, suspect_notices
from workbench.tables.table import Kind, Table

# The key in a frame's `attrs` under which it says which of its columns have been recoded.
RECODED = "recoded by Feature Workbench"
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,2})?")
_MOST_LEVELS, _MOST_NAMED = 300, 12


@dataclass(frozen=True)
class Recode(Change):
    tag = "recode"
    column: str
    # None stands for missing.
    mapping: Mapping[str, str | None]

    @classmethod
    def of(cls, column: str, mapping: object) -> "Recode":
        if not isinstance(mapping, Mapping) or not mapping:
            raise WorkbenchError("A recoding must map each old value to its new one.")
        return cls(str(column), {_text(old) or "": _text(new) for old, new in mapping.items()})

    @property
    def title(self) -> str:
        pairs = [f"{old} as {new or 'missing'}" for old, new in self.mapping.items()]
        return f"{self.column}, with {joined(pairs)}"

    def _make(self, table: Table, strict: bool) -> tuple[Table, Step]:
        name = find_column(table.kinds, self.column)
        value = Value.of(table.frame[name], table.kinds[name])
        if value.sort is Sort.DATE:
            raise WorkbenchError(f"'{name}' holds dates, which cannot be recoded. Use a formula.")
        old = value.as_text()
        mapping = self._resolved(old, value.sort is Sort.NUMBER, strict)
        new = [mapping.get(level, level) for level in old.levels]
        kind, cells = _recoded(value, old, new, table.kinds[name])
        made = _without_doubts(with_columns(table, {name: (kind, cells)}), self, name, mapping)
        made.frame.attrs = {RECODED: [*table.frame.attrs.get(RECODED, ()), name]}
        if kind is not Kind.NUMBER:
            made = replace(made, units={k: unit for k, unit in made.units.items() if k != name})
        blanked = int(made.frame[name].isna().sum() - value.blank.sum())
        remarks = [f"That made it blank in {counted(blanked, 'row')}."] * bool(blanked)
        done = Text("recoded ", Name(name), ", with ", _in_words(mapping))
        return made, Step(self, done, (name,), {name: (name,)}, tuple(remarks))

    def _resolved(self, old: Value, is_numeric: bool, strict: bool) -> dict[str, str | None]:
        if not self.mapping or "" in self.mapping:
            raise WorkbenchError("Name the values to recode. To fill blanks, use first(x, value).")
        found: dict[str, str | None] = {}
        for wanted, new in self.mapping.items():
            is_number = is_numeric and _NUMBER.fullmatch(wanted) and wanted not in old.levels
            level = number_text(float(wanted)) if is_number else wanted
            try:
                # The nearest of a million numbers would take long to find, and mean nothing.
                known = (
                    old.levels
                    if level in old.levels or not is_numeric
                    else old.levels[:_MOST_LEVELS]
                )
                level = find_name(known, level, "value")
            except WorkbenchError:
                if strict:
                    raise
            if found.setdefault(level, new or None) != (new or None):
                raise WorkbenchError(f"'{level}' is given two different new values.")
        return found


def _text(value: Any) -> str | None:
    if value is None or value is pd.NA or value != value:
        return None
    is_number = isinstance(value, int | float | np.number) and not isinstance(value, bool)
    plain = value.item() if isinstance(value, np.generic) else value
    return number_text(plain) if is_number else " ".join(str(value).split()) or None


def _recoded(value: Value, old: Value, new: list[str | None], kind: Kind) -> tuple[Kind, Any]:
    """`new` has an entry for each of the old levels."""
    levels, rows = list(dict.fromkeys(filter(None, new))), len(old.data)
    places = Value(Sort.TEXT, old.data, [level or "" for level in new]).places_in(levels).clip(-1)
    are_numbers = all(map(_NUMBER.fullmatch, levels))
    # Codes that are merged stay a category. Words that are all given numbers become numbers.
    were_codes = value.sort is Sort.TEXT and all(map(_NUMBER.fullmatch, old.levels))
    if are_numbers and not were_codes:
        found, numbers = Value(Sort.NUMBER, np.array([*map(float, levels), np.nan])[places]).cells(
            rows
        )
        return kind if kind is Kind.IDENTIFIER else found, numbers
    if value.sort is Sort.NUMBER and len(levels) > _MOST_LEVELS and kind is not Kind.IDENTIFIER:
        raise WorkbenchError(
            f"'{value.column}' has too many values to become a category. Use bands(...) instead."
        )
    cells = pd.Categorical.from_codes(places, pd.Index(levels, dtype="str"), value.ordered)
    if kind in (Kind.IDENTIFIER, Kind.TEXT, Kind.DATE):
        return kind, cells.astype("str")
    found, yes_no = Value(Sort.TEXT, places, levels).cells(rows)
    return (found, yes_no) if found is Kind.YES_NO else (Kind.CATEGORY, cells)


def _without_doubts(
    table: Table, change: Recode, name: str, mapping: Mapping[str, object]
) -> Table:
    """A code that has been recoded is no longer a question."""
    left = tuple(
        one
        for one in table.suspects
        if one.column != name
        or not one.missing_codes
        or any(number_text(code) not in mapping for code in one.missing_codes)
    )
    outdated, asked = suspect_notices(table.suspects), replace(change, seen=())
    notices = [
        one
        for one in table.notices
        if one not in outdated and all(answer.value != asked for answer in one.answers)
    ]
    return replace(table, suspects=left, notices=(*notices, *suspect_notices(left)))


def _in_words(mapping: Mapping[str, str | None]) -> Text:
    merged = defaultdict(list)
    for old, new in mapping.items():
        merged[new].append(Level(old))
    parts = [
        Text(listing(olds, _MOST_NAMED), " as ", Level(new) if new else "missing")
        for new, olds in merged.items()
    ]
    return listing(parts, _MOST_NAMED)
