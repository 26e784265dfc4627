"""What every benchmark shares: a median timer and one row of the printed table."""

import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    """One measured claim. `ours` and `peer` are in `unit`; `met` says whether `target` holds."""

    name: str
    ours: float
    target: str
    met: bool
    peer: float | None = None
    peer_name: str = ""
    unit: str = "s"


def median_seconds(work: Callable[[], object], repeats: int = 5) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def require_agreement(agrees: bool, what: str) -> None:
    """A fast wrong answer is no result, so a benchmark stops on one."""
    if not agrees:
        raise SystemExit(f"The answers disagree: {what}")
