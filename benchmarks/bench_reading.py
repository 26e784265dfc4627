"""Reading a large CSV beside pandas, and typing, profiling and hashing large frames."""

import io
import statistics
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.csv

from benchmarks.timing import Row, median_seconds, require_agreement
from workbench.tables import as_table, fingerprint, profile, read_table


def rows() -> list[Row]:
    return [*_large_csv(), *_frame(1_000_000, 30, 0.1), *_frame(500, 4000, 0.15)]


def _synthetic(height: int, width: int) -> pd.DataFrame:
    values = np.random.default_rng(0).normal(50, 10, (height, width))
    return pd.DataFrame(values, columns=[f"x{index}" for index in range(width)])


def _large_csv() -> list[Row]:
    random, height = np.random.default_rng(1), 400_000
    frame = _synthetic(height, 28).round(5)
    frame["count"] = random.integers(0, 1000, height)
    frame["site"] = random.choice(["north", "south", "east", "west"], height)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "synthetic.csv"
        unquoted = pyarrow.csv.WriteOptions(quoting_style="none", quoting_header="none")
        pyarrow.csv.write_csv(pa.table(frame), path, unquoted)
        data = path.read_bytes()
        name = f"Read a clean {len(data) / 1e6:.0f} MB CSV"
        return [
            _beside_pandas(f"{name} from disk", frame, lambda: path),
            _beside_pandas(f"{name} as an upload", frame, lambda: io.BytesIO(data)),
        ]


def _beside_pandas(
    name: str, written: pd.DataFrame, source: Callable[[], Path | io.BytesIO]
) -> Row:
    read = read_table(source()).frame.astype({"site": "str"})
    require_agreement(read.equals(written), "the table read and the table written")
    # In turns, so that a busy spell of the machine slows both alike.
    turns = [
        [median_seconds(partial(reader, source()), 1) for reader in (read_table, pd.read_csv)]
        for _ in range(7)
    ]
    ours, peer = map(statistics.median, zip(*turns, strict=True))
    return Row(name, ours, "within 1.5x", ours <= 1.5 * peer, peer, "pandas.read_csv")


def _frame(height: int, width: int, typing_seconds: float) -> list[Row]:
    frame = _synthetic(height, width)
    table = as_table(frame)
    means = profile(table)["mean"].to_numpy(float)
    require_agreement(np.allclose(means, frame.mean(), rtol=1e-12), "the means of the profile")
    measures: list[tuple[str, Callable[[], object], float]] = [
        ("Type", partial(as_table, frame), typing_seconds),
        ("Profile", partial(profile, table), 1.0),
        ("Fingerprint", partial(fingerprint, table), 1.0),
    ]
    found = []
    for verb, work, bound in measures:
        seconds = median_seconds(work)
        name = f"{verb} a frame of {height:,} x {width:,}"
        found.append(Row(name, seconds, f"under {bound} s", seconds <= bound))
    return found
