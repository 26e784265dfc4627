"""Keeps the tables of all visitors together within the host's memory."""

import gc
import threading
from weakref import WeakKeyDictionary

from workbench.errors import WorkbenchError
from workbench.limits import MEGABYTE, Limit

SHARED_MB = Limit("WORKBENCH_SHARED_MB", 1000)
_LARGE_FILE = 5 * MEGABYTE

# For each visitor, the bytes that each of their pages holds.
_held: WeakKeyDictionary[object, dict[str, int]] = WeakKeyDictionary()
_ledger = threading.Lock()


def footprint(file: bytes | None, cells: int) -> int:
    """The file, its table, and one working copy of that."""
    return len(file or b"") + 2 * 8 * cells


def claim(visitor: object, page: str, size: int) -> None:
    """Someone alone on the host is bound only by the limits on one table."""
    for _ in range(2):
        with _ledger:
            others = sum(sum(held.values()) for who, held in _held.items() if who is not visitor)
            own = {**_held.get(visitor, {}), page: size}
            fits = others + sum(own.values()) <= SHARED_MB.value * MEGABYTE
            if fits or min(others, size) < _LARGE_FILE:
                _held[visitor] = own
                return
        gc.collect()  # visitors who have left may still be counted
    raise WorkbenchError(
        "The tables of other visitors and open tabs leave too little memory for this one. Try "
        f"again in a few minutes, or run the app on your own computer. ({SHARED_MB.variable} "
        "sets the limit.)"
    )
