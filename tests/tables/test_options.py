"""Sources, options, their command-line flags, and the size limits."""

import argparse
import gzip
import inspect
import io
import json

import numpy as np
import pandas as pd
import pytest

from workbench.commands.reading import add_reading_flags, reading_options
from workbench.errors import WorkbenchError
from workbench.tables import READING_OPTIONS, Kind, fingerprint, read_table

DATA = b"Title\nx;g\n1,5;1\n-9;2\n2,5;1\n"


def parsed(*arguments):
    add_reading_flags(parser := argparse.ArgumentParser())
    assert "--no-merge-case" in parser.format_help()
    return reading_options(parser.parse_args(arguments))


def test_every_keyword_is_described():
    keywords = list(inspect.signature(read_table).parameters)[2:-1]
    assert keywords == [option.name for option in READING_OPTIONS]


def test_sources(tmp_path):
    (path := tmp_path / "trial.csv").write_bytes(DATA)
    with path.open("rb") as file:
        tables = [read_table(source) for source in (path, str(path), file, file)]
    tables.append(read_table(DATA, name="trial.csv"))
    assert {(table.name, fingerprint(table)) for table in tables} == {
        ("trial.csv", fingerprint(tables[0]))
    }
    for source in (tmp_path, tmp_path / "none.csv", "x,y\n" * 999, io.StringIO("x"), None):
        with pytest.raises(WorkbenchError):
            read_table(source)


def test_options_and_settings_survive_json_and_read_the_same_table():
    table = read_table(DATA, missing=(np.int64(-9),), kinds={"g": Kind.CATEGORY}, sheet=None)
    assert table.options == {"missing": [-9], "kinds": {"g": "category"}}
    assert (table.settings["separator"], table.settings["header_row"]) == (";", 2)
    for options in (table.options, table.settings):
        again = read_table(DATA, **json.loads(json.dumps(options)))
        pd.testing.assert_frame_equal(again.frame, table.frame)


@pytest.mark.parametrize(
    "options",
    [
        {"header_row": 0},
        {"header_row": "2"},
        {"header_rows": True},
        {"decimal": ";"},
        {"decimal": ",", "thousands": ","},
        {"separator": "ab"},
        {"encoding": "no such"},
        {"encoding": "zlib"},
        {"missing": [float("nan")]},
        {"missing": [[1]]},
        {"missing": {"nowhere": [1]}},
        {"kinds": ["x"]},
        {"kinds": {"x": "colour"}},
        {"symbols": "no"},
        {"colour": "red"},
        {"edition": 99},
    ],
    ids=str,
)
def test_bad_options_are_refused(options):
    with pytest.raises(WorkbenchError):
        read_table(DATA, **options)


def test_flags():
    assert parsed() == {}
    assert parsed("--missing", "-999", "--header-rows", "0", "--no-merge-case") == {
        "missing": ["-999"],
        "header_rows": 0,
        "merge_case": False,
    }
    assert parsed("--missing", "a=b=9", "--missing", "?", "--kind", "a=b=text") == {
        "missing": {"a=b": ["9"], "*": ["?"]},
        "kinds": {"a=b": "text"},
    }
    with pytest.raises(WorkbenchError, match="COL=KIND"):
        parsed("--kind", "category")


@pytest.mark.parametrize("format", ["csv", "quoted", "xlsx", "parquet", "stata"])
@pytest.mark.parametrize(("variable", "size"), [("ROWS", 150), ("COLUMNS", 3), ("CELLS", 450)])
def test_limits_on_shape(monkeypatch, format, variable, size):
    frame, file = pd.DataFrame(np.full((150, 3), 1.5), columns=list("abc")), io.BytesIO()
    match format:
        case "csv" | "quoted":
            frame.to_csv(file, index=False, quoting=int(format == "quoted"))
        case "xlsx":
            frame.to_excel(file, index=False)
        case "parquet":
            frame.to_parquet(file)
        case "stata":
            frame.to_stata(file, write_index=False)
    for bound in (size - 1, size // 10) if format == "csv" else (size // 10,):
        monkeypatch.setenv(f"WORKBENCH_MAX_{variable}", str(bound or 1))
        with pytest.raises(WorkbenchError, match=f"WORKBENCH_MAX_{variable}"):
            read_table(file)
    if format in ("csv", "xlsx"):
        monkeypatch.setenv(f"WORKBENCH_MAX_{variable}", str(size))
        assert read_table(file).frame.shape == (150, 3)


def test_limits_on_bytes(monkeypatch, xlsx):
    monkeypatch.setenv("WORKBENCH_MAX_FILE_MB", "1")
    monkeypatch.setenv("WORKBENCH_MAX_UNPACKED_MB", "1")
    large = b"x,y\n" + b"1,2\n" * 300_000
    for source in (large, io.BytesIO(large), gzip.compress(large)):
        with pytest.raises(WorkbenchError, match="WORKBENCH_MAX_FILE_MB"):
            read_table(source)
    for suffixes in (range(40), [""] * 40):
        with pytest.raises(WorkbenchError, match="WORKBENCH_MAX_UNPACKED_MB"):
            read_table(xlsx(data=[["a" * 30_000 + str(suffix)] for suffix in suffixes]))
