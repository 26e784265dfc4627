"""How large a table may be. The defaults fit a host with 2.7 GB of memory."""

from workbench.runtime.limits import MEGABYTE, Limit

MAX_UNPACKED_MB = Limit("WORKBENCH_MAX_UNPACKED_MB", 400)
MAX_ROWS = Limit("WORKBENCH_MAX_ROWS", 2_000_000)
MAX_COLUMNS = Limit("WORKBENCH_MAX_COLUMNS", 10_000)
MAX_CELLS = Limit("WORKBENCH_MAX_CELLS", 35_000_000)

# Until the header is found, titles and footnotes cannot be told from data.
SPARE_ROWS = 100
READING = "Reading this file"


def check_shape(rows: int, columns: int, spare_rows: int = 0) -> None:
    MAX_COLUMNS.check(columns, "columns")
    MAX_ROWS.check(rows - spare_rows, "rows")
    MAX_CELLS.check((rows - spare_rows) * columns, "cells")


def reading_bytes(size: int) -> int:
    """At most what reading this many bytes of text takes: they may all be cells of one digit."""
    return 3 * size + 12 * min(size // 2, MAX_CELLS.value)


def check_unpacked(size: int) -> None:
    MAX_UNPACKED_MB.check(size / MEGABYTE, "MB of unpacked data")
