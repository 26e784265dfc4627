"""Keeps the tables of all visitors together within the host's memory."""

import threading
from weakref import WeakKeyDictionary

from workbench.errors import WorkbenchError
from workbench.runtime import memory
from workbench.runtime.limits import MEGABYTE, MEMORY_MB, Limit

_SHARED_VARIABLE = "WORKBENCH_SHARED_MB"
_LARGE_FILE = 5 * MEGABYTE

# For each visitor, the bytes that each of their pages holds.
_held: WeakKeyDictionary[object, dict[str, int]] = WeakKeyDictionary()
_ledger = threading.Lock()


def footprint(file: bytes | None, cells: int) -> int:
    """The file, its table, and one working copy of that."""
    return len(file or b"") + 2 * 8 * cells


def claim(visitor: object, page: str, size: int) -> None:
    """Someone alone on the host is bound only by the limits on one table."""
    # By default tables may take 1,000 MB, or the same share of a host with less than 2,300.
    limit = Limit(_SHARED_VARIABLE, min(1000, MEMORY_MB.value * 10 // 23)).value * MEGABYTE
    for reclaimed in False, True:
        with _ledger:
            others = sum(sum(held.values()) for who, held in _held.items() if who is not visitor)
            own = {**_held.get(visitor, {}), page: size}
            fits = others + sum(own.values()) <= limit
            if fits or min(others, size) < _LARGE_FILE:
                _held[visitor] = own
                return
        if not reclaimed:
            memory.reclaim()  # visitors who have left may still be counted
    raise WorkbenchError(
        "The tables of other visitors and open tabs leave too little memory for this one. Try "
        f"again in a few minutes, or run the app on your own computer. ({_SHARED_VARIABLE} "
        "sets the limit.)"
    )
