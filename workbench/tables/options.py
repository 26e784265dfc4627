"""The reading options, described once for Python, the command line and step 1."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from numbers import Integral, Real
from typing import Any, Literal

from workbench.errors import WorkbenchError
from workbench.tables.table import Kind

Markers = Sequence[str | float] | Mapping[str, Sequence[str | float]]
EVERY_COLUMN = "*"
# A rule that changes the values or kinds that a file is read as starts a new edition, so that a
# saved study can still ask for the table that it was made on.
EDITION = 3


@dataclass(frozen=True)
class ReadingOption:
    """One keyword of `read_table`. Leaving it out (None) means "detect it".

    `choices` pairs a value with its label. A "text" option also takes values that are not listed;
    a "choice" option does not. "markers" is a list of cell texts, or a mapping from column to
    such a list, in which "*" is every column. "kinds" is a mapping from column to kind.
    "columns" is a list of names, and "rows" a list of row numbers.
    """

    name: str
    label: str
    help: str
    type: Literal["text", "choice", "integer", "switch", "markers", "kinds", "columns", "rows"]
    choices: tuple[tuple[str, str], ...] = ()
    minimum: int = 0
    # What a switch is when it is not given.
    default: bool | None = None
    # Whether it has a flag and a control.
    public: bool = True

    @property
    def is_about_one_sheet(self) -> bool:
        """Whether it may name rows or columns, which mean nothing on another sheet."""
        return self.public and self.type in ("integer", "markers", "kinds", "columns", "rows")

    @property
    def flag(self) -> str:
        return "--kind" if self.type == "kinds" else "--" + self.name.replace("_", "-")


SEPARATORS = {
    "comma": ",",
    "semicolon": ";",
    "tab": "\t",
    "bar": "|",
    "space": " ",
    "aligned": "  ",
    "none": "",
}

READING_OPTIONS = (
    ReadingOption("sheet", "Sheet", "The sheet of a workbook, by name or counted from 1.", "text"),
    ReadingOption(
        "encoding",
        "Encoding",
        "How the letters are stored. Change it if accents look wrong.",
        "text",
        (
            ("utf-8", "UTF-8"),
            ("utf-16", "UTF-16"),
            ("cp1252", "Western European (Windows)"),
            ("mac-roman", "Western European (old Mac)"),
            ("cp1250", "Central European"),
            ("cp1251", "Cyrillic"),
            ("cp1253", "Greek"),
            ("cp1254", "Turkish"),
            ("cp932", "Japanese"),
            ("gb18030", "Simplified Chinese"),
            ("cp950", "Traditional Chinese"),
            ("cp949", "Korean"),
        ),
    ),
    ReadingOption(
        "separator",
        "Separator",
        "What stands between the cells of a text file: one character, or its name.",
        "text",
        (
            (",", "Comma"),
            (";", "Semicolon"),
            ("\t", "Tab"),
            ("|", "Vertical bar"),
            (" ", "Spaces"),
            ("aligned", "Two or more spaces"),
            ("none", "None (one column)"),
        ),
    ),
    ReadingOption(
        "decimal",
        "Decimal mark",
        "The mark before the decimals.",
        "choice",
        ((".", "Point (1.5)"), (",", "Comma (1,5)")),
    ),
    ReadingOption(
        "thousands",
        "Thousands mark",
        "The mark between groups of three digits.",
        "choice",
        (
            (",", "Comma (1,000)"),
            (".", "Point (1.000)"),
            (" ", "Space (1 000)"),
            ("'", "Apostrophe (1'000)"),
            ("none", "None"),
        ),
    ),
    ReadingOption(
        "header_row",
        "Header row",
        "The row of the file where the header starts, counted from 1.",
        "integer",
        minimum=1,
    ),
    ReadingOption(
        "header_rows",
        "Number of header rows",
        "How many rows hold names and units; 0 if there is no header.",
        "integer",
    ),
    ReadingOption(
        "last_row",
        "Last row",
        "The last row of the file that holds data; footnotes and totals come after it.",
        "integer",
        minimum=1,
    ),
    ReadingOption(
        "keep_all_rows",
        "Keep all rows",
        "Keep empty rows, comments, repeated headers, totals and footnotes below the header.",
        "switch",
        default=False,
    ),
    ReadingOption(
        "skip_rows", "Rows to leave out", "The numbers of further rows to leave out.", "rows"
    ),
    ReadingOption(
        "skip_hidden",
        "Leave out hidden rows",
        "Leave out the rows that are hidden or filtered out in a workbook.",
        "switch",
        default=False,
    ),
    ReadingOption(
        "block_titles",
        "Titles of blocks as a column",
        "Where the table is in titled blocks, add a column with each row's title.",
        "switch",
        default=False,
    ),
    ReadingOption(
        "fill_down",
        "Fill down",
        "A column whose blank cells take the value above them.",
        "columns",
    ),
    ReadingOption(
        "fill_records",
        "Copy a record's fields to its repeats",
        "In a REDCap export, give a field that is filled once to all the rows of its record.",
        "switch",
        default=True,
    ),
    ReadingOption(
        "split_lists",
        "Split lists",
        "A column of lists, such as 1,3, that becomes a yes/no column for each option.",
        "columns",
    ),
    ReadingOption(
        "missing", "Also missing", "Further values that mean missing, such as -999.", "markers"
    ),
    ReadingOption(
        "not_missing",
        "Not missing",
        "Usual missing markers, such as ? or n/a, that are real values here.",
        "markers",
    ),
    ReadingOption(
        "real",
        "Real values",
        "Values that look like mistakes or codes for missing, such as 99, but are real.",
        "markers",
    ),
    ReadingOption(
        "symbols",
        "Read numbers with signs",
        "Read $5, 5%, 5 mg, 5*, 5 ± 1, (5), 5- and a typographic minus as numbers.",
        "switch",
        default=True,
    ),
    ReadingOption(
        "merge_case",
        "Merge categories by case",
        "Count Male, male and MALE as one category.",
        "switch",
        default=True,
    ),
    ReadingOption(
        "date_order",
        "Date order",
        "How to read a date such as 01/02/2024.",
        "choice",
        (("dmy", "Day first"), ("mdy", "Month first")),
    ),
    ReadingOption(
        "durations",
        "Durations",
        "How to read a duration such as 3:25.",
        "choice",
        (("h:mm", "Hours and minutes"), ("m:ss", "Minutes and seconds")),
    ),
    ReadingOption(
        "kinds",
        "Kind",
        "What a column holds, in place of the detected kind.",
        "kinds",
        tuple((kind.value, kind.value.capitalize()) for kind in Kind),
    ),
    ReadingOption(
        "edition",
        "Edition",
        "The rules to read by. A saved study asks for the edition of its format version.",
        "integer",
        minimum=1,
        public=False,
    ),
)
OPTIONS_BY_NAME = {option.name: option for option in READING_OPTIONS}
# Those that also apply to a DataFrame or a sample.
FRAME_OPTIONS = ("kinds", "missing", "real", "durations", "edition")


@dataclass(frozen=True)
class Options:
    """Checked options, as the stages of reading use them."""

    sheet: str | int | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    thousands: str | None = None
    header_row: int | None = None
    header_rows: int | None = None
    last_row: int | None = None
    keep_all_rows: bool = False
    skip_rows: Sequence[int] = ()
    # For these two, None means that the person has not been asked yet.
    skip_hidden: bool | None = None
    block_titles: bool | None = None
    fill_down: Sequence[str] = ()
    split_lists: Sequence[str] = ()
    missing: Markers = ()
    not_missing: Markers = ()
    real: Markers = ()
    symbols: bool = True
    merge_case: bool = True
    date_order: str | None = None
    durations: str | None = None
    kinds: Mapping[str, str] = field(default_factory=dict)
    fill_records: bool = True
    edition: int = EDITION


def checked_options(given: Mapping[str, object]) -> dict[str, Any]:
    """The options that were given, as JSON values. They may come from an edited study file."""
    for name in given:
        if name not in OPTIONS_BY_NAME:
            known = ", ".join(option.name for option in READING_OPTIONS if option.public)
            raise WorkbenchError(f"There is no reading option '{name}'. The options are {known}.")
    options = {
        name: _checked(OPTIONS_BY_NAME[name], value)
        for name, value in given.items()
        if value is not None
    }
    if "decimal" in options and options["decimal"] == options.get("thousands"):
        raise WorkbenchError("The decimal mark and the thousands mark must differ.")
    if options.get("edition", EDITION) > EDITION:  # type: ignore[operator]
        raise WorkbenchError(
            "These options are from a newer Feature Workbench. Upgrade to use them."
        )
    return options


def _checked(option: ReadingOption, value: object) -> object:
    whole = int(value) if isinstance(value, Integral) and not isinstance(value, bool) else None
    match option.type:
        case "text":
            if isinstance(value, str) and value:
                return value
            if option.name == "sheet" and whole is not None:
                return whole
            expected = "text"
        case "choice":
            if isinstance(value, str) and value in dict(option.choices):
                return value
            expected = "one of " + ", ".join(f'"{choice}"' for choice, _ in option.choices)
        case "integer":
            if whole is not None and option.minimum <= whole < 2**31:
                return whole
            expected = f"a whole number from {option.minimum}"
        case "switch":
            if isinstance(value, bool):
                return value
            expected = "true or false"
        case "markers":
            if isinstance(value, Mapping):
                return {str(key): _markers(option, markers) for key, markers in value.items()}
            return _markers(option, value)
        case "kinds":
            if isinstance(value, Mapping):
                return {str(column): _kind(kind) for column, kind in value.items()}
            expected = "a mapping from column to kind"
        case "columns":
            names = [value] if isinstance(value, str) else value
            if isinstance(names, list | tuple) and all(isinstance(name, str) for name in names):
                return list(names)
            expected = "a list of column names"
        case "rows":
            if isinstance(value, list | tuple | range) and len(value) < 2**21:
                return [_checked(replace(option, type="integer", minimum=1), row) for row in value]
            expected = "a list of row numbers"
    raise WorkbenchError(f"The option {option.name} must be {expected}, not {value!r:.60}.")


def _markers(option: ReadingOption, value: object) -> list[str | float]:
    markers: list[str | float] = []
    for marker in value if isinstance(value, list | tuple) else [value]:
        if isinstance(marker, str):
            markers.append(marker)
        elif isinstance(marker, Real) and not isinstance(marker, bool) and _is_finite(marker):
            markers.append(int(marker) if isinstance(marker, Integral) else float(marker))
        else:
            raise WorkbenchError(
                f"The option {option.name} takes texts and finite numbers, not {marker!r:.60}."
            )
    return markers


def _is_finite(number: Real) -> bool:
    try:
        return math.isfinite(number)
    except OverflowError:
        return False


def _kind(kind: object) -> str:
    spelled = str(kind).strip().lower().replace("_", "/").replace("-", "/")
    if spelled not in tuple(Kind):
        raise WorkbenchError(f"{kind!r:.60} is not a kind. The kinds are {', '.join(Kind)}.")
    return spelled
