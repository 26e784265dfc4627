"""`python -m benchmarks [NAME...]` runs each `bench_NAME.rows()` and prints one table."""

import importlib
import sys
from pathlib import Path

import psutil

from benchmarks.timing import Row


def table_line(row: Row) -> str:
    peer = ratio = ""
    if row.peer is not None:
        peer = f"{row.peer:.3g} {row.unit} ({row.peer_name})"
        ratio = f"{row.peer / row.ours:.3g}"
    cells = [row.name, f"{row.ours:.3g} {row.unit}", peer, ratio, row.target]
    return "| " + " | ".join([*cells, "yes" if row.met else "**no**"]) + " |"


def main(names: list[str]) -> None:
    before = psutil.cpu_times()
    found = sorted(Path(__file__).parent.glob("bench_*.py"))
    print("| Measure | Ours | Peer | Peer / ours | Target | Met |\n|---|---|---|---|---|---|")
    for name in names or [path.stem.removeprefix("bench_") for path in found]:
        for row in importlib.import_module(f"benchmarks.bench_{name}").rows():
            print(table_line(row), flush=True)
    after = psutil.cpu_times()
    # On a virtual machine, other guests can double the browser's times.
    stolen = getattr(after, "steal", 0) - getattr(before, "steal", 0)
    used = after.user + after.system - before.user - before.system
    print(f"\nThe host withheld {stolen / (stolen + used):.0%} of the processor time asked for.")


if __name__ == "__main__":
    main(sys.argv[1:])
