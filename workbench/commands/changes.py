"""The command-line flags that change the table. They apply in the order in which they are given."""

import argparse
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from workbench.commands.reading import reading_options
from workbench.errors import WorkbenchError
from workbench.storage.source import Source
from workbench.tables import Table, find_column
from workbench.tables.answers import for_sheet
from workbench.tables.changes import Change, Derive, Join, Recode, Stack, Where

_FLAGS: dict[str, dict[str, Any]] = {
    "--derive": {"metavar": '"NAME = FORMULA"', "help": "add a column"},
    "--where": {"metavar": "CONDITION", "help": "keep only these rows"},
    "--recode": {
        "nargs": "+",
        "metavar": ("COL", "OLD=NEW"),
        "help": "rename or merge values; with nothing after =, the value is missing",
    },
    "--stack": {"nargs": "+", "metavar": "COL", "help": "make a row of each of these columns"},
    "--into": {"nargs": 2, "metavar": ("NAMES", "VALUES"), "help": "the two columns of a stack"},
    "--join": {"metavar": "FILE", "help": "add another file's columns"},
    "--join-sheet": {
        "metavar": "NAME",
        "help": "add a sheet's columns; after --join, of that file",
    },
    "--on": {"metavar": "COL", "help": "the key of a join; may be repeated"},
}
# Each of these completes the flag that it follows.
_COMPLETES = {
    "--into": ("--stack",),
    "--on": ("--join", "--join-sheet"),
    "--join-sheet": ("--join",),
}
_DEFINITION = re.compile(r"\s*(?:`((?:[^`]|``)*)`\s*|([^=]*))=(?!=)(.*)", re.DOTALL)
Group = dict[str, list[str]]


class _InOrder(argparse.Action):
    def __call__(
        self, parser: object, args: argparse.Namespace, values: Any, flag: str | None = None
    ) -> None:
        args.changes = [*args.changes, (flag, [values] if isinstance(values, str) else values)]


def add_change_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "changing the table", "In the order given. See docs/changes.md."
    )
    for flag, settings in _FLAGS.items():
        group.add_argument(flag, action=_InOrder, dest="changes", default=[], **settings)


def given_table(source: Source, args: argparse.Namespace) -> Table:
    table = source.read(reading_options(args))
    for group in _groups(args.changes):
        table = _change(group, table, source).on(table)
    return table


def _groups(flags: Sequence[tuple[str, list[str]]]) -> list[Group]:
    groups: list[Group] = []
    for flag, values in flags:
        last = groups[-1] if groups else {}
        is_open = flag not in last or flag == "--on"
        if (
            is_open
            and any(first in last for first in _COMPLETES.get(flag, ()))
            and not (flag == "--join-sheet" and "--on" in last)
        ):
            last.setdefault(flag, []).extend(values)
        elif flag in ("--into", "--on"):
            raise WorkbenchError(f"{flag} must follow {' or '.join(_COMPLETES[flag])}.")
        else:
            groups.append({flag: list(values)})
    return groups


def _change(group: Group, table: Table, source: Source) -> Change:
    match group:
        case {"--derive": [text]}:
            if not (found := _DEFINITION.fullmatch(text)):
                raise WorkbenchError(f"--derive takes \"NAME = FORMULA\", not '{text:.60}'.")
            name = found[2] if found[1] is None else found[1].replace("``", "`")
            return Derive(name.strip(), found[3].strip())
        case {"--where": [condition]}:
            return Where(condition)
        case {"--recode": [column, *pairs]}:
            levels = set(map(str, table.frame[find_column(table.kinds, column)].unique()))
            return Recode.of(column, dict(_old_and_new(pair.strip(), levels) for pair in pairs))
        case {"--stack": columns, "--into": [names, values]}:
            return Stack(tuple(columns), names, values)
        case {"--stack": _}:
            raise WorkbenchError("--stack needs --into NAMES VALUES, the names of its two columns.")
        case {"--on": keys}:
            sheet = next(iter(group.get("--join-sheet", ())), None)
            if "--join" in group:
                other = Source.of_file(Path(group["--join"][0]))
                return Join.of(other.read({"sheet": sheet}), tuple(keys), other.data)
            if not table.sheets:
                raise WorkbenchError(f"'{table.name}' is no workbook, so it has no other sheet.")
            return Join.of(source.read(for_sheet(table.options, sheet)), tuple(keys))
    raise WorkbenchError("A join needs --on COL, a column that both tables have.")


def _old_and_new(pair: str, levels: set[str]) -> tuple[str, str]:
    """A level may itself hold an equals sign, as ">=65" does."""
    splits = [(pair[:place], pair[place + 1 :]) for place, sign in enumerate(pair) if sign == "="]
    if not splits:
        raise WorkbenchError(f"--recode takes COL and then OLD=NEW, not '{pair}'.")
    return next((split for split in splits if split[0].strip() in levels), splits[0])
