"""Bound this process, run one worker on standard input, and write its answer."""

import json
import runpy
import sys
from contextlib import suppress
from pathlib import Path
from types import ModuleType


def confine(memory: int, seconds: int) -> None:
    if sys.platform == "win32":
        return
    import resource

    # A core dump would put the upload on disk.
    bounds = {resource.RLIMIT_CORE: 0, resource.RLIMIT_DATA: memory, resource.RLIMIT_CPU: seconds}
    for kind, bound in bounds.items():
        # Refused where the host's own bound is already lower.
        with suppress(ValueError, OSError):
            resource.setrlimit(kind, (bound, bound))


def skip_package_imports() -> None:
    """Let a worker import its neighbours without `workbench.tables`, which brings in pandas."""
    package = sys.modules["workbench.tables"] = ModuleType("workbench.tables")
    package.__path__ = [str(Path(__file__).parents[2])]


def main() -> None:
    request = json.loads(sys.argv[1])
    confine(request["memory"], request["seconds"])
    skip_package_imports()
    try:
        read = runpy.run_path(request["worker"])["read"]
        answer, payload = read(sys.stdin.buffer.read(), request)
    except BaseException as error:  # A panic in Rust is not an Exception.
        reason = "".join(filter(str.isprintable, " ".join(str(error).split())))[:120]
        answer, payload = {"error": reason.rstrip(".") or type(error).__name__}, []
        answer["out_of_memory"] = isinstance(error, MemoryError)
    sys.stdout.buffer.write(json.dumps(answer).encode() + b"\n")
    sys.stdout.buffer.writelines(payload)


if __name__ == "__main__":
    main()
