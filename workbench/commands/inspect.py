"""`workbench inspect`."""

import argparse
from typing import Any

from workbench.commands.changes import add_change_flags, given_table
from workbench.commands.common import add_data_arguments, as_json, given_source
from workbench.commands.reading import add_reading_flags
from workbench.errors import WorkbenchError
from workbench.export.plain_text import printable
from workbench.export.summary import aligned
from workbench.inference.estimate import finite
from workbench.messages.notices import Voice
from workbench.messages.wording import counted, number
from workbench.results.findings import opening_questions
from workbench.selection import Options
from workbench.selection.preparation.prepared import preview_preparation
from workbench.study import Study
from workbench.tables import Table, find_column, profile

_BARS = " ▁▂▃▄▅▆▇█"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_data_arguments(parser)
    parser.add_argument("--response", metavar="COL", help="count the rows that remain for it")
    add_change_flags(parser)
    add_reading_flags(parser)


def run(args: argparse.Namespace) -> str:
    table = given_table(given_source(args), args)
    response = args.response and find_column(table.kinds, args.response)
    set_aside, complete = preview_preparation(table, response, Options())
    columns = profile(table).to_dict("records")
    notes = [notice.text(Voice.COMMAND) for notice in table.notices]
    notes += _design_notes(table, response or None)
    if args.json:
        return as_json(
            {
                "rows": len(table.frame),
                "notes": notes,
                "columns": [
                    {
                        "name": c["name"],
                        "kind": c["kind"],
                        "missing": int(c["missing"]),
                        "mean": finite(c["mean"]),
                    }
                    for c in columns
                ],
                "set_aside": [
                    {"column": entry.column, "reason": entry.reason} for entry in set_aside
                ],
                "complete_rows": complete,
            }
        )
    lines = [
        f"{table.name}: {counted(len(table.frame), 'row')}, {counted(len(columns), 'column')}",
        *notes,
        *(f"Set aside '{entry.column}': {entry.reason}." for entry in set_aside),
        f"{complete:,} of {len(table.frame):,} rows are complete in the columns that remain.",
    ]
    rows = [("Column", "Kind", "Missing", "Mean", "Values"), *map(_line, columns)]
    return "\n".join([*map(printable, lines), "", aligned(rows)])


def _line(column: dict[Any, Any]) -> tuple[str, ...]:
    counts, mean = column["histogram"] or [], finite(column["mean"])
    bars = "".join(_BARS[-(-8 * count // max(*counts, 1))] for count in counts)
    missing = f"{column['missing']:,} ({column['missing_share']:.0%})" if column["missing"] else "0"
    return (
        column["name"],
        column["kind"],
        missing,
        "" if mean is None else number(mean, ".6g"),
        bars,
    )


def _design_notes(table: Table, response: str | None) -> list[str]:
    """What `select` would ask about this response, or say in refusing it."""
    try:
        notices = opening_questions(Study.start(table, response)) if response else []
    except WorkbenchError as problem:
        notices = [problem.notice]
    return [notice.text(Voice.COMMAND) for notice in notices]
