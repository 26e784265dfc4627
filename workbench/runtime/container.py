"""The memory limit that a Linux container states for this process."""

from contextlib import suppress
from pathlib import Path, PurePosixPath

# Version 1 of control groups writes "no limit" as a number near 2^63.
_NO_LIMIT = 2**60


def stated_memory(root: Path = Path("/")) -> int | None:
    """In bytes: the lowest limit of the process's control group and of those above it."""
    groups, limits = root / "sys/fs/cgroup", []
    with suppress(OSError, ValueError):
        for line in (root / "proc/self/cgroup").read_text(encoding="utf-8").splitlines():
            _, controllers, path = line.split(":", 2)
            own = PurePosixPath(path.lstrip("/"))
            # A container often sees its own group at the top, under a path that is the host's.
            for group in own, *own.parents:
                if not controllers:
                    limits.append(_number_in(groups / group / "memory.max"))
                elif "memory" in controllers.split(","):
                    limits.append(_number_in(groups / "memory" / group / "memory.limit_in_bytes"))
    return min((limit for limit in limits if 0 < limit < _NO_LIMIT), default=None)


def _number_in(file: Path) -> int:
    """0 for a file that is absent or says "max"."""
    with suppress(OSError, ValueError):
        return int(file.read_text(encoding="ascii"))
    return 0
