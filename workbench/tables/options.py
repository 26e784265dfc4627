"""The reading options, described once for Python, the command line and step 1."""

from dataclasses import dataclass
from typing import Literal

from workbench.tables.table import Kind


@dataclass(frozen=True)
class ReadingOption:
    """One keyword of `read_table`. Leaving it out (None) means "detect it".

    `choices` maps a value to its label. A "text" option also takes values that are not listed;
    a "choice" option does not. "markers" is a list of cell texts, or a mapping from column to
    such a list; "kinds" is a mapping from column to kind.
    """

    name: str
    label: str
    help: str
    type: Literal["text", "choice", "integer", "switch", "markers", "kinds"]
    choices: tuple[tuple[str, str], ...] = ()
    minimum: int = 0


READING_OPTIONS = (
    ReadingOption("sheet", "Sheet", "The sheet of a workbook, by name or number.", "text"),
    ReadingOption("encoding", "Encoding", "How the text is stored.", "text"),
    ReadingOption("separator", "Separator", "What stands between cells.", "text"),
    ReadingOption("decimal", "Decimal mark", "", "choice", ((".", "Point"), (",", "Comma"))),
    ReadingOption("header_row", "Header row", "The row of the names.", "integer", minimum=1),
    ReadingOption("missing", "Also missing", "Further cell texts that mean missing.", "markers"),
    ReadingOption("kinds", "Kind", "A column's kind.", "kinds", tuple((k, k) for k in Kind)),
)
