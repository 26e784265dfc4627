"""Running a native parser in a process of its own.

On a damaged file such a parser can abort, spin or ask for gigabytes. That must end one reading,
not the server that everyone shares. The file goes through a pipe, never to disk.
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

from workbench.errors import NoRoom, WorkbenchError
from workbench.runtime.limits import MEGABYTE
from workbench.runtime.memory import free_room, more_room, reclaim, room_for
from workbench.tables.size_limits import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_ROWS,
    MAX_UNPACKED_MB,
    READING,
    SPARE_ROWS,
    check_shape,
    check_unpacked,
    reading_bytes,
)

_WORKERS = Path(__file__).parent / "workers"
# The least that a worker is granted, and what it maps beyond that without using it.
_LEAST, _UNUSED = 100 * MEGABYTE, 256 * MEGABYTE
# Its answer arrives here while it still holds its own copy.
_WITH_ANSWER = 1.3
_FRUGAL = {
    "ARROW_DEFAULT_MEMORY_POOL": "system",
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "MALLOC_ARENA_MAX": "2",
    "RUST_BACKTRACE": "0",
}


def run_worker(
    worker: str, data: bytes, what: str, seconds: float, **request: object
) -> tuple[dict[str, Any], memoryview]:
    """The worker's answer and payload. `seconds` of processor time is ample for a sound file."""
    # A file's size says little about its table's, so the worker is granted all that it may take.
    most = (256 * MEGABYTE + 24 * max(MAX_CELLS.value, MAX_CELLS.default)) * _WITH_ANSWER
    with room_for(_LEAST * _WITH_ANSWER, READING):
        granted = free_room(most)
        done = _run(worker, data, what, seconds, int(granted / _WITH_ANSWER) + _UNUSED, request)
    end = done.stdout.find(b"\n")
    is_cut_off = done.returncode or end < 0
    answer: dict[str, Any] = {} if is_cut_off else json.loads(done.stdout[:end])
    if granted < most and (is_cut_off or answer.get("out_of_memory")):
        if reclaim():
            return run_worker(worker, data, what, seconds, **request)
        raise NoRoom(
            f"This {what} could not be read in the memory that is free here. Try again when "
            "others have left, or run the app on your own computer."
        )
    if is_cut_off:
        raise damaged(what, "it needs more memory or time than a table within the limits would")
    if "error" in answer:
        raise damaged(what, answer["error"])
    rows, columns = answer.get("shape", (0, 0))
    check_shape(rows, columns, SPARE_ROWS)
    check_unpacked(answer.get("unpacked", 0))
    more_room(reading_bytes(len(done.stdout)), READING)
    return answer, memoryview(done.stdout)[end + 1 :]


def _run(
    worker: str, data: bytes, what: str, seconds: float, memory: int, request: dict[str, object]
) -> subprocess.CompletedProcess[bytes]:
    request |= {
        "worker": str(_WORKERS / f"{worker}.py"),
        "seconds": int(seconds),
        "memory": memory,
        "max_rows": MAX_ROWS.value + SPARE_ROWS,
        "max_columns": MAX_COLUMNS.value,
        "max_cells": MAX_CELLS.value,
        "max_unpacked": MAX_UNPACKED_MB.value * MEGABYTE,
        "spare_rows": SPARE_ROWS,
    }
    command = [sys.executable, "-P", str(_WORKERS / "confined.py"), json.dumps(request)]
    environment = os.environ | _FRUGAL | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    try:
        return subprocess.run(
            command,
            input=data,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=environment,
            timeout=6 * seconds,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise damaged(what, "reading it took too long") from None
    except OSError as error:
        raise WorkbenchError(f"The reader for this {what} could not start: {error}.") from None


def damaged(what: str, reason: str) -> WorkbenchError:
    return WorkbenchError(
        f"This {what} could not be read ({reason}). It may be damaged, cut short or protected by "
        "a password. Save it again, or export the table as CSV."
    )
