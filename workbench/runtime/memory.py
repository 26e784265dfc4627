"""Keeps the work of all visitors together within the host's memory.

A large job states beforehand about how much it needs. It starts when that fits beside what the
process holds and what running jobs were promised, and otherwise waits for those to end. Only the
app switches this on: a script or a command may use all the memory there is.
"""

import ctypes
import gc
import sys
import threading
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager, suppress

from workbench.errors import NoRoom
from workbench.runtime.limits import MEGABYTE, MEMORY_MB

# Smaller jobs start unasked. The default limit leaves a margin for them.
SMALL = 16 * MEGABYTE
PATIENCE_SECONDS = 180
SMALL_HOST_MB = 1200
_UNTIDY = 32 * MEGABYTE
_MMAP_THRESHOLD, _MOST_ARENAS = -3, -8  # as malloc.h numbers them

# The ids of lasting child processes, whose memory counts as held.
helpers: set[int] = set()
_switched_on = threading.Event()
_changed = threading.Condition()
_promised: dict[Hashable, float] = {}
_reclaimers: list[Callable[[], bool]] = []
_held_when_tidy = 0


def is_scarce() -> bool:
    return MEMORY_MB.value < SMALL_HOST_MB


def switch_on() -> None:
    if not _switched_on.is_set() and is_scarce():
        # Slower, but a freed array goes back to the system at once, and threads share their spare.
        _glibc("mallopt", _MMAP_THRESHOLD, MEGABYTE // 4)
        _glibc("mallopt", _MOST_ARENAS, 2)
    _switched_on.set()


def before_refusing(free: Callable[[], bool]) -> None:
    """`free` lets go of what can be spared, and says whether there was any."""
    _reclaimers.append(free)


def reclaim() -> bool:
    """The last resort before a refusal. Says whether it is worth trying again."""
    freed = [free() for free in _reclaimers]
    give_back_unused()
    return any(freed)


@contextmanager
def room_for(size: float, work: str) -> Iterator[None]:
    """`size` is in bytes. `work` starts a sentence, as in "The logistic model"."""
    owner = threading.get_ident()
    outer = _promised.get(owner, 0)
    try:
        more_room(size, work)
        yield
    finally:
        if _promised.get(owner, 0) != outer:
            settle(owner, outer)


def more_room(size: float, work: str) -> None:
    """For a job that learns its size on the way. It lasts until the enclosing `room_for` ends."""
    promise(threading.get_ident(), size, work)


def free_room(most: float) -> float:
    """Like `more_room`, but takes what is free without waiting. Gives the job's whole promise."""
    if not _switched_on.is_set():
        return most
    with _changed:
        own = _promised.pop(threading.get_ident(), 0)
        _promised[threading.get_ident()] = size = max(own, min(most, _free()))
    return size


def promise(owner: Hashable, size: float, work: str) -> None:
    """Waits for room, or raises NoRoom. The caller must `settle` afterwards."""
    if _switched_on.is_set():
        tidy()
    if size < SMALL or not _switched_on.is_set():
        return
    can_fit = size < MEMORY_MB.value * MEGABYTE
    deadline = time.monotonic() + PATIENCE_SECONDS * can_fit
    with _changed:
        # A job that waits takes nothing more, so nobody must wait for it in turn.
        outer = _promised.pop(owner, 0)
        if _wait_for(size, deadline) >= size:
            _promised[owner] = max(size, outer)
            return
    # Outside the lock: this waits for the server, which takes the lock to end an upload.
    if can_fit:
        reclaim()
    with _changed:
        # Another job may have taken what was freed.
        if size > (free := _wait_for(size, deadline)):
            raise NoRoom(
                f"{work} needs about {size / MEGABYTE:,.0f} MB of memory, and "
                f"{max(free, 0) / MEGABYTE:,.0f} MB are free here. Use fewer rows or columns (each "
                "level of a category counts as a column), try again when others have left, or run "
                f"the app on your own computer. ({MEMORY_MB.variable} sets the limit.)"
            )
        _promised[owner] = max(size, outer)


def _wait_for(size: float, deadline: float) -> float:
    """Under the lock, and only while other jobs can still end. Returns what is free."""
    while size > (free := _free()) and _promised and time.monotonic() < deadline:
        _changed.wait(1)
    return free


def settle(owner: Hashable, size: float = 0) -> None:
    """End a promise, or put it back to `size`."""
    with _changed:
        _promised.pop(owner, None)
        if size:
            _promised[owner] = size
        _changed.notify_all()


def tidy() -> None:
    """A small host cannot wait for Python to notice large arrays among its garbage."""
    global _held_when_tidy
    if is_scarce():
        _held_when_tidy = min(_held_when_tidy, held := _held())
        if held > _held_when_tidy + _UNTIDY:
            give_back_unused()
            _held_when_tidy = _held()


def _free() -> float:
    return MEMORY_MB.value * MEGABYTE - _held() - sum(_promised.values())


def _held() -> int:
    """Pages that mirror a file, such as a library's code, are left out: they can be dropped."""
    import psutil

    total = 0
    for pid in (None, *helpers):
        with suppress(psutil.NoSuchProcess):
            use = psutil.Process(pid).memory_info()
            total += use.rss - getattr(use, "shared", 0)
    return total


def give_back_unused() -> None:
    """Allocators keep freed memory, where it counts as held."""
    import pyarrow

    gc.collect()
    pyarrow.default_memory_pool().release_unused()
    _glibc("malloc_trim", 0)


def _glibc(function: str, *arguments: int) -> None:
    if sys.platform == "linux":
        with suppress(AttributeError):  # another C library
            getattr(ctypes.CDLL(None), function)(*arguments)
