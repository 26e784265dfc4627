"""Another table's columns, added to the rows that have the same key."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from workbench.errors import WorkbenchError
from workbench.messages.notices import Answer, Notice, Urgency
from workbench.messages.text import Text, names
from workbench.messages.wording import counted, joined, listed
from workbench.runtime.memory import room_for
from workbench.tables.changes.base import CHANGING, Change, Step, with_columns
from workbench.tables.changes.recode import Recode
from workbench.tables.fingerprints import fingerprint
from workbench.tables.formulas.values import Sort, Value
from workbench.tables.frames import as_table
from workbench.tables.names import find_column
from workbench.tables.notes import number_text, rows_named, suspect_notices
from workbench.tables.size_limits import check_shape
from workbench.tables.table import Kind, Table

_MOST_NAMED = 12


@dataclass(frozen=True)
class Join(Change):
    """A study file keeps enough to recognise the other table, and none of its data."""

    tag = "join"
    keys: tuple[str, ...]
    name: str
    reading: Mapping[str, Any]
    fingerprint: str
    # Those of the other table.
    changes: tuple[Change, ...] = ()
    other: Table | None = field(default=None, compare=False, repr=False)
    # The bytes of the other file, for a zip that holds the data.
    file: bytes | None = field(default=None, compare=False, repr=False)

    @classmethod
    def of(cls, other: object, keys: tuple[str, ...], file: bytes | None = None) -> "Join":
        if isinstance(other, pd.DataFrame):
            other = as_table(other, "other table")
        if not isinstance(other, Table):
            raise WorkbenchError("A table is joined with a DataFrame or the result of read_table.")
        sheet = {"sheet": other.settings["sheet"]} if other.sheets else {}
        reading, read = {**other.options, **sheet}, fingerprint(other.as_read)
        return cls(keys, other.name, reading, read, other.changes, other, file)

    @property
    def what(self) -> str:
        sheet = self.reading.get("sheet")
        return f"the sheet '{sheet}' of '{self.name}'" if sheet else f"'{self.name}'"

    @property
    def title(self) -> str:
        return f"joined with {self.what} by {joined(self.keys)}"

    def _make(self, table: Table, strict: bool) -> tuple[Table, Step]:
        other = self.other
        assert other is not None
        if not self.keys:
            raise WorkbenchError("A join needs a key: a column that both tables have.")
        own = [find_column(table.kinds, key) for key in self.keys]
        try:
            theirs = [find_column(other.kinds, key) for key in self.keys]
        except WorkbenchError as problem:
            raise WorkbenchError(f"The key must be in {self.what} too. {problem}") from None
        added = {name: self._free(name, table) for name in other.kinds if name not in theirs}
        if not added:
            raise WorkbenchError(f"There is nothing to add: {self.what} holds only the key.")
        rows = len(table.frame)
        check_shape(rows, len(table.kinds) + len(added))
        places = self._matches(*_codes(table, own, other, theirs), theirs)
        matched = int(np.count_nonzero(places >= 0))
        if strict and not matched:
            ours, others = (t.frame[k[0]].iloc[0] for t, k in ((table, own), (other, theirs)))
            raise WorkbenchError(
                f"No row has a match in {self.what}. Here '{own[0]}' has values such as "
                f"'{ours}', and there such as '{others}'."
            )
        with room_for(8 * rows * len(added), CHANGING):
            new = {added[name]: (other.kinds[name], _taken(other, name, places)) for name in added}
        made = with_columns(table, new)
        facts: dict[str, Any] = {
            about: {
                **getattr(table, about),
                **{added[n]: v for n, v in getattr(other, about).items() if n in added},
            }
            for about in ("descriptions", "labels", "units")
        }
        unanswered = (one for one in table.notices if not self._answers(one))
        made = replace(made, notices=(*unanswered, *self._notices(added)), **facts)
        remarks = [f"In the other {rows - matched:,}, the added columns are blank."] * (
            matched < rows
        )
        if unused := len(other.frame) - len(np.unique(places[places >= 0])):
            remarks.append(f"No row here matches {counted(unused, 'row')} of that table.")
        if renamed := [name for name in added if added[name] != name]:
            remarks.append(
                f"Both have {listed(renamed)}, so the added column says where it is from."
            )
        done = Text(
            "added ",
            names(list(added.values()), _MOST_NAMED),
            f" from {self.what} by ",
            names(own),
            f", which matched {matched:,} of {counted(rows, 'row')}",
        )
        makes = {
            added[n]: tuple(added[s] for s in other.sources.get(n, ()) if s in added) for n in added
        }
        return made, Step(self, done, tuple(own), makes, tuple(remarks))

    def _answers(self, notice: Notice) -> bool:
        offered = (answer.value for answer in notice.answers)
        return any(isinstance(one, Join) and one.fingerprint == self.fingerprint for one in offered)

    def _free(self, name: str, table: Table) -> str:
        assert self.other is not None
        if name not in table.kinds:
            return name
        name = f"{name} ({self.reading.get('sheet') or self.name})"
        while name in table.kinds or name in self.other.kinds:
            name += "_"
        return name

    def _matches(self, own: NDArray[Any], theirs: NDArray[Any], keys: list[str]) -> NDArray[Any]:
        """For each row, the position of its match or -1. A blank key matches nothing."""
        assert self.other is not None
        counts = np.bincount(theirs[theirs >= 0], minlength=own.max() + 1)
        if repeated := int(np.count_nonzero(counts > 1)):
            twins = np.flatnonzero(theirs == np.argmax(counts > 1))
            key = joined(
                [f"'{name}' is '{self.other.frame[name].iloc[twins[0]]}'" for name in keys]
            )
            raise WorkbenchError(
                f"The key repeats in {self.what}, so a row here would have several matches: {key} "
                f"in {rows_named(self.other.row_numbers[twins])}"
                f"{f', and {repeated - 1:,} other keys repeat too' * (repeated > 1)}. Add a second "
                "key, or start from that table and join this one to it."
            )
        places = np.full(len(counts) + 1, -1)
        places[theirs[theirs >= 0]] = np.flatnonzero(theirs >= 0)
        return np.asarray(places[own])

    def _notices(self, added: Mapping[str, str]) -> Iterator[Notice]:
        """Their answers would be taken for options of this table, but a recoding fits any."""
        assert self.other is not None
        coded = [one for one in self.other.suspects if one.missing_codes and one.column in added]
        others = [one for one in self.other.suspects if one not in coded]
        doubts = suspect_notices(self.other.suspects)
        for notice in (
            *(n for n in self.other.notices if n not in doubts),
            *suspect_notices(others),
        ):
            if notice.urgency > Urgency.NOTE or all(a.option != "sheet" for a in notice.answers):
                yield Notice(f"In {self.what}: {notice.finding}", urgency=notice.urgency)
        for one in coded:
            name, codes = added[one.column], list(map(number_text, one.missing_codes))
            change = Recode(name, dict.fromkeys(codes))
            flag = f'--recode "{name}" ' + " ".join(f"{code}=" for code in codes)
            keyword = f"recode({name!r}, {change.mapping!r})"
            answer = Answer(f"Treat {joined(codes)} as missing", "changes", change, flag, keyword)
            yield Notice(f"In {self.what}: {one.message}", (answer,), Urgency.WARNING)


def _codes(
    table: Table, own: list[str], other: Table, theirs: list[str]
) -> tuple[NDArray[Any], NDArray[Any]]:
    """A number for each distinct key in either table, and -1 where a part of it is blank."""
    codes = np.zeros(len(table.frame) + len(other.frame), dtype=np.int64)
    for here, there in zip(own, theirs, strict=True):
        a, b = (
            Value.of(table.frame[here], table.kinds[here]),
            Value.of(other.frame[there], other.kinds[there]),
        )
        if a.sort is b.sort and a.sort is not Sort.TEXT:
            part = pd.factorize(np.concatenate([a.data, b.data]))[0]
        else:
            a, b = a.as_text(), b.as_text()
            levels = list(dict.fromkeys([*a.levels, *b.levels]))
            part = np.concatenate([a.places_in(levels), b.places_in(levels)])
        is_known = (codes >= 0) & (part >= 0)
        codes = np.where(is_known, pd.factorize(codes * (part.max() + 1) + part)[0], -1)
    return codes[: len(table.frame)], codes[len(table.frame) :]


def _taken(other: Table, name: str, places: NDArray[Any]) -> Any:
    cells = other.frame[name]
    values = cells.to_numpy() if cells.dtype.kind in "iufM" else cells.array
    taken: Any = pd.api.extensions.take(values, places, allow_fill=True)
    return taken.remove_unused_categories() if other.kinds[name] is Kind.CATEGORY else taken
