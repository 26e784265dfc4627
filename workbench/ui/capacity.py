"""Keeps the tables of all visitors together within the host's memory."""

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from weakref import WeakKeyDictionary

from workbench.errors import WorkbenchError
from workbench.export.source import Source
from workbench.limits import Limit
from workbench.tables import Table
from workbench.tables.size_limits import MEGABYTE

SHARED_MB = Limit("WORKBENCH_SHARED_MB", 1000)
_LARGE_FILE = 5 * MEGABYTE

_held: WeakKeyDictionary[object, int] = WeakKeyDictionary()
_ledger, _reading = threading.Lock(), threading.Lock()


def footprint(source: Source, table: Table | None) -> int:
    """The file, its table, and a copy of the rows that the study uses."""
    cells = table.frame.size if table else 0
    return len(source.data or b"") + 2 * 8 * cells


def record(visitor: object, size: int) -> None:
    with _ledger:
        _held[visitor] = size


def require_room(visitor: object, size: int) -> None:
    """Someone alone on the host is bound only by the limits on one table."""
    for _ in range(2):
        with _ledger:
            others = sum(held for who, held in _held.items() if who is not visitor)
        if min(others, size) < _LARGE_FILE or others + size <= SHARED_MB.value * MEGABYTE:
            return
        gc.collect()  # visitors who have left may still be counted
    raise WorkbenchError(
        "The tables of other visitors and open tabs leave too little memory for this one. Try "
        f"again in a few minutes, or run the app on your own computer. ({SHARED_MB.variable} "
        "sets the limit.)"
    )


@contextmanager
def turn_to_read(source: Source) -> Iterator[None]:
    """Reading takes several times a file's size for a moment, so large files take turns."""
    with _reading if len(source.data or b"") > _LARGE_FILE else nullcontext():
        yield
