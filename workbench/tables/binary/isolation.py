"""Running a native parser in a process of its own.

On a damaged file such a parser can abort, spin or ask for gigabytes. That must end one reading,
not the server that everyone shares. The file goes through a pipe, never to disk.
"""

import json
import os
import subprocess
import sys
import threading
from pathlib import Path
from typing import Any

from workbench.errors import WorkbenchError
from workbench.tables.size_limits import (
    MAX_CELLS,
    MAX_COLUMNS,
    MAX_ROWS,
    MAX_UNPACKED_MB,
    MEGABYTE,
    SPARE_ROWS,
    check_shape,
    check_unpacked,
)

_WORKERS = Path(__file__).parent / "workers"
# Each worker may take much memory, so visitors take turns.
_TURNS = threading.BoundedSemaphore(2)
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
    request |= {
        "worker": str(_WORKERS / f"{worker}.py"),
        "seconds": int(seconds),
        "memory": 512 * MEGABYTE + 24 * max(MAX_CELLS.value, MAX_CELLS.default),
        "max_rows": MAX_ROWS.value + SPARE_ROWS,
        "max_columns": MAX_COLUMNS.value,
        "max_cells": MAX_CELLS.value,
        "max_unpacked": MAX_UNPACKED_MB.value * MEGABYTE,
        "spare_rows": SPARE_ROWS,
    }
    command = [sys.executable, "-P", str(_WORKERS / "confined.py"), json.dumps(request)]
    environment = os.environ | _FRUGAL | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    try:
        with _TURNS:
            done = subprocess.run(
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
    end = done.stdout.find(b"\n")
    if done.returncode or end < 0:
        raise damaged(what, "it needs more memory or time than a table within the limits would")
    answer: dict[str, Any] = json.loads(done.stdout[:end])
    if "error" in answer:
        raise damaged(what, answer["error"])
    rows, columns = answer.get("shape", (0, 0))
    check_shape(rows, columns, SPARE_ROWS)
    check_unpacked(answer.get("unpacked", 0))
    return answer, memoryview(done.stdout)[end + 1 :]


def damaged(what: str, reason: str) -> WorkbenchError:
    return WorkbenchError(
        f"This {what} could not be read ({reason}). It may be damaged, cut short or protected by "
        "a password. Save it again, or export the table as CSV."
    )
