"""Size limits that a host can set through the environment."""

import os
from dataclasses import dataclass

from workbench.errors import WorkbenchError
from workbench.runtime.container import stated_memory

MEGABYTE = 1024 * 1024


@dataclass(frozen=True)
class Limit:
    """A bound with a default, read from its environment variable on each use."""

    variable: str
    default: int

    @property
    def value(self) -> int:
        text = os.environ.get(self.variable, "").strip()
        if not text:
            return self.default
        if not text.isdecimal() or int(text) == 0:
            raise WorkbenchError(f"{self.variable} must be a positive whole number, not '{text}'.")
        return int(text)

    def check(self, amount: float, what: str) -> None:
        """Refuse an amount past the limit. `what` is its plural unit, such as "rows"."""
        if amount > self.value:
            raise WorkbenchError(
                f"This input has more than {self.value:,} {what}, which is the limit here. "
                f"Use a part of it, or raise {self.variable} on a machine with enough memory."
            )


def usable_mb(host_bytes: float) -> int:
    """What is left over is for small jobs, and for libraries that load on first use."""
    return max(1, int(host_bytes / MEGABYTE - min(0.11 * host_bytes / MEGABYTE, 275)))


# Here rather than where they are used, because the launcher needs them first.
MAX_FILE_MB = Limit("WORKBENCH_MAX_FILE_MB", 200)
# A host that states no limit is taken to have 2.7 GB, the most that Community Cloud gives.
MEMORY_MB = Limit("WORKBENCH_MEMORY_MB", usable_mb(stated_memory() or 2575 * MEGABYTE))
