"""The kinds of value that a study's option takes, as Python and as a flag give them."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from workbench.errors import WorkbenchError
from workbench.messages.wording import counted
from workbench.selection.preparation.cells import is_numeric, level_text, levels_of
from workbench.tables import Table, find_column
from workbench.tables.names import find_name


@dataclass(frozen=True)
class Value:
    """A number, a word or a switch, which is taken as it is given."""

    # Arguments of argparse's `add_argument`.
    flag: Mapping[str, Any]

    def from_python(self, given: Any, table: Table) -> object:
        return given

    def from_flag(self, given: Any, table: Table, response: str) -> object:
        """As Python would give it."""
        return given

    def columns(self, value: Any) -> tuple[str, ...]:
        """Those that the value refers to."""
        return ()

    def keeping(self, value: Any, present: Table, but: str | None) -> object:
        """Without what refers to the column `but`, or to one that the table no longer has."""
        return value


class _Level(Value):
    def from_python(self, given: object, table: Table) -> str:
        return level_text(given)


class _Keys(Value):
    def from_python(self, given: object, table: Table) -> tuple[str, ...]:
        return tuple(map(str, _several(given)))


class _Keyword(Value):
    def from_python(self, given: object, table: Table) -> str:
        return re.sub(r"[- ]", "_", str(given).strip().lower())


@dataclass(frozen=True)
class Column(Value):
    # Which columns the app offers.
    suits: Callable[[pd.Series], bool] = lambda column: True

    def from_python(self, given: str, table: Table) -> str:
        return find_column(table.kinds, given)

    def columns(self, value: str | None) -> tuple[str, ...]:
        return () if value is None else (value,)

    def keeping(self, value: str | None, present: Table, but: str | None) -> str | None:
        return value if value in present.kinds and value != but else None


class _Columns(Value):
    def from_python(self, given: object, table: Table) -> tuple[str, ...]:
        return tuple(dict.fromkeys(find_column(table.kinds, name) for name in _several(given)))

    def columns(self, value: tuple[str, ...]) -> tuple[str, ...]:
        return value

    def keeping(self, value: tuple[str, ...], present: Table, but: str | None) -> tuple[str, ...]:
        return tuple(name for name in value if name in present.kinds and name != but)


class _Order(Value):
    def from_python(self, given: object, table: Table) -> tuple[str, ...]:
        if isinstance(given, str) or not isinstance(given, Iterable):
            raise WorkbenchError(
                "The order must be a list of the response's levels, from the lowest."
            )
        return tuple(map(level_text, given))

    def from_flag(self, given: list[str], table: Table, response: str) -> list[str]:
        return _parted(given, table.frame[response])


class _ByCategory(Value):
    """Something for each of some categories. Its flag takes COL=LEVEL."""

    def columns(self, value: Mapping[str, object]) -> tuple[str, ...]:
        return tuple(value)

    def keeping(self, value: Mapping[str, object], present: Table, but: str | None) -> object:
        names = (name for name in value if name in present.kinds and name != but)
        return {name: value[name] for name in names if present.frame[name].dtype == "category"}


class _LevelOfEach(_ByCategory):
    def from_python(self, given: object, table: Table) -> dict[str, str]:
        if not isinstance(given, Mapping):
            raise WorkbenchError(
                "The reference levels must map each category to one of its levels."
            )
        return {find_column(table.kinds, name): level_text(level) for name, level in given.items()}

    def from_flag(self, given: list[str], table: Table, response: str) -> dict[str, str]:
        return dict(_column_and_level(text, table) for text in given)


class _LevelsOfEach(_ByCategory):
    def from_python(self, given: object, table: Table) -> dict[str, tuple[str, ...]]:
        if not isinstance(given, Mapping):
            raise WorkbenchError(
                "The merged levels must map each category to a list of its levels."
            )
        merged = {}
        for wanted, levels in given.items():
            name = find_column(table.kinds, wanted)
            known = levels_of(table.frame[name])
            found = (find_name(known, level_text(level), "level") for level in _several(levels))
            merged[name] = tuple(dict.fromkeys(found))
            if len(merged[name]) < 2:
                count = counted(len(merged[name]), "level")
                raise WorkbenchError(f"Merging needs two levels or more, and '{name}' has {count}.")
        return merged

    def from_flag(self, given: list[str], table: Table, response: str) -> dict[str, list[str]]:
        merged: dict[str, list[str]] = {}
        for text in given:
            wanted, levels = _column_and_level(text, table)
            name = find_column(table.kinds, wanted)
            merged.setdefault(name, []).extend(_parted([levels], table.frame[name]))
        return merged


def _several(given: Any) -> Iterable[Any]:
    return given if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def _parted(given: list[str], column: pd.Series) -> list[str]:
    """A comma parts levels, unless it belongs to one."""
    known = set(map(str, column.dropna().unique()))
    return [part for text in given for part in ([text] if text in known else text.split(","))]


def _column_and_level(text: str, table: Table) -> tuple[str, str]:
    """A name or a level may itself hold an equals sign."""
    splits = [(text[:place], text[place + 1 :]) for place, sign in enumerate(text) if sign == "="]
    if not splits:
        raise WorkbenchError(f"Name the column and its level as COL=LEVEL, not as '{text}'.")
    return next((pair for pair in splits if pair[0] in table.kinds), splits[0])


def number(kind: type, metavar: str) -> Value:
    return Value({"type": kind, "metavar": metavar})


MOST_STATUSES = 8
SWITCH = Value({"action": "store_true"})
LEVEL, KEYWORD = _Level({"metavar": "VALUE"}), _Keyword({"metavar": "NAME"})
ANY_COLUMN = Column({"metavar": "COL"})
NUMERIC_COLUMN = Column(ANY_COLUMN.flag, is_numeric)
COLUMN_OF_FEW_VALUES = Column(ANY_COLUMN.flag, lambda column: column.nunique() <= MOST_STATUSES)
KEYS = _Keys({"action": "append", "metavar": "KEY"})
COLUMNS = _Columns({"action": "append", "metavar": "COL"})
SEVERAL_COLUMNS = _Columns({"action": "extend", "nargs": "+", "metavar": "COL"})
COLUMN_OF_TIMES = Column(ANY_COLUMN.flag, lambda column: column.dtype.kind in "iufM")
ORDER = _Order({"action": "extend", "nargs": "+", "metavar": "LEVEL"})
LEVEL_OF_EACH = _LevelOfEach({"action": "append", "metavar": "COL=LEVEL"})
LEVELS_OF_EACH = _LevelsOfEach({"action": "append", "metavar": "COL=LEVEL,LEVEL"})
