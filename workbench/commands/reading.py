"""The command-line flags that override how a file is read."""

import argparse
from typing import Any

from workbench.errors import WorkbenchError
from workbench.tables import READING_OPTIONS, ReadingOption
from workbench.tables.options import EVERY_COLUMN

# Keeps these apart from a command's own arguments.
_PREFIX = "reading_"


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the file", "Each is detected unless it is given.")
    for option in READING_OPTIONS:
        if option.public:
            group.add_argument(option.flag, dest=_PREFIX + option.name, **_flag_settings(option))


def reading_options(args: argparse.Namespace) -> dict[str, Any]:
    """The flags that were given, as keywords for `read_table`."""
    options = {}
    for option in READING_OPTIONS:
        value = getattr(args, _PREFIX + option.name, None)
        if value is None:
            continue
        if option.type == "markers":
            value = _markers(value)
        elif option.type == "kinds":
            value = dict(map(_column_and_kind, value))
        options[option.name] = value
    return options


def _flag_settings(option: ReadingOption) -> dict[str, Any]:
    text = option.help.replace("%", "%%")
    choices = ", ".join(repr(value) for value, _ in option.choices)
    match option.type:
        case "switch":
            return {"action": argparse.BooleanOptionalAction, "help": text}
        case "integer":
            return {"type": int, "metavar": "N", "help": text}
        case "markers":
            return {"action": "append", "metavar": "[COL=]VALUE", "help": f"{text} Repeatable."}
        case "kinds":
            return {"action": "append", "metavar": "COL=KIND", "help": f"{text} One of {choices}."}
        case "columns":
            return {"action": "append", "metavar": "COL", "help": f"{text} Repeatable."}
        case "rows":
            return {"action": "extend", "type": _row_numbers, "metavar": "N,N", "help": text}
        case "choice":
            return {"metavar": "VALUE", "help": f"{text} One of {choices}."}
        case "text":
            return {"metavar": "VALUE", "help": text}


def _row_numbers(text: str) -> list[int]:
    if not all(part.strip().isdecimal() for part in text.split(",")):
        raise argparse.ArgumentTypeError(f"give row numbers, as in 12,15, not '{text}'")
    return [int(part) for part in text.split(",")]


def _markers(entries: list[str]) -> list[str] | dict[str, list[str]]:
    by_column: dict[str, list[str]] = {}
    for entry in entries:
        # Split at the last sign, since a column's name may contain one.
        column, _, value = entry.rpartition("=")
        by_column.setdefault(column or EVERY_COLUMN, []).append(value)
    return by_column[EVERY_COLUMN] if set(by_column) == {EVERY_COLUMN} else by_column


def _column_and_kind(entry: str) -> tuple[str, str]:
    column, _, kind = entry.rpartition("=")
    if not column:
        raise WorkbenchError(f"--kind takes COL=KIND, as in --kind site=category, not '{entry}'.")
    return column, kind
