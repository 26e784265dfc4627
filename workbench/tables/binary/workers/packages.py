"""An SPSS, Stata or SAS file as an Arrow stream, with its labels and missing codes."""

import io
from collections import Counter
from functools import partial
from typing import Any

import pyarrow as pa
import pyreadstat

from workbench.tables.binary.workers import moments

_BATCH_CELLS = 4_000_000


def read(data: bytes, request: dict[str, Any]) -> tuple[dict[str, Any], list[Any]]:
    reader = getattr(pyreadstat, request["reader"])
    options: dict[str, Any] = {"output_format": "dict"}
    if request["encoding"] and request["reader"] != "read_por":
        options["encoding"] = request["encoding"]
    if request["reader"] in ("read_sav", "read_dta", "read_sas7bdat"):
        options["user_missing"] = True
    try:
        return _read(data, reader, options, request)
    except (UnicodeDecodeError, pyreadstat.ReadstatError) as error:
        is_encoding = isinstance(error, UnicodeDecodeError) or "encoding" in str(error)
        if request["encoding"] or request["reader"] == "read_por" or not is_encoding:
            raise
    answer, payload = _read(data, reader, options | {"encoding": "WINDOWS-1252"}, request)
    return answer | {"guessed_encoding": True}, payload


def _read(
    data: bytes, reader: Any, options: dict[str, Any], request: dict[str, Any]
) -> tuple[dict[str, Any], list[Any]]:
    data, catalogue = data[: request["size"]], data[request["size"] :]
    _, meta = reader(io.BytesIO(data), metadataonly=True, **options)
    names, stated = meta.column_names, max(meta.number_rows or 0, 0)
    most = min(request["max_rows"], request["max_cells"] // len(names) + request["spare_rows"])
    if stated > most or len(names) > request["max_columns"]:
        return {"shape": (stated, len(names))}, []
    coded: dict[str, Counter[str]] = {name: Counter() for name in names}
    tables, rows, step = [], 0, _BATCH_CELLS // len(names) + 1
    impossible: dict[str, int] = {}

    def read_part(**part: Any) -> Any:
        return reader(io.BytesIO(data), **options, **part)

    formats = meta.original_variable_types if request["long_times"] else {}
    durations = moments.long_times(read_part, request["reader"], formats)
    # In batches, since each cell is a Python object until Arrow has it.
    while True:
        some = partial(read_part, row_offset=rows, row_limit=step)
        batch, found = moments.read_batch(some, request["reader"], impossible, durations)
        height = len(batch[names[0]])
        arrays = [_array(batch.pop(name), name, found, coded[name]) for name in names]
        tables.append(pa.table(arrays, names=names))
        rows += height
        size = sum(table.nbytes for table in tables)
        if rows > most or size > request["max_unpacked"]:
            return {"shape": (rows, len(names)), "unpacked": size}, []
        if height < step or rows == stated:
            break
    if rows < stated:
        raise ValueError(f"it has {rows:,} of its {stated:,} rows")
    table = pa.concat_tables(tables, promote_options="permissive")
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, table.schema) as stream:
        stream.write_table(table)
    labelled = meta.variable_value_labels | _catalogued(catalogue, meta, options.get("encoding"))
    answer = {
        "descriptions": {name: text for name, text in meta.column_names_to_labels.items() if text},
        "labels": {name: [*labels.items()] for name, labels in labelled.items()},
        "impossible": impossible,
        "coded": {name: counts for name, counts in coded.items() if counts},
    }
    return answer, [sink.getvalue()]


def _catalogued(catalogue: bytes, meta: Any, encoding: str | None) -> dict[str, Any]:
    """The value labels of each column whose format the catalogue defines."""

    def bare(format_name: str | None) -> str:
        # A width may follow the name, which itself cannot end in a digit.
        return (format_name or "").upper().rstrip("0123456789.")

    if not catalogue:
        return {}
    _, found = pyreadstat.read_sas7bcat(io.BytesIO(catalogue), encoding, output_format="dict")
    formats = {bare(name): labels for name, labels in found.value_labels.items()}
    used = {column: bare(name) for column, name in meta.original_variable_types.items()}
    return {column: formats[name] for column, name in used.items() if name in formats}


def _array(values: Any, name: str, meta: Any, coded: Counter[str]) -> pa.Array:
    """The values with the file's own missing codes blanked, and counted in `coded`."""
    values = list(values)
    ranges = [(span["lo"], span["hi"]) for span in meta.missing_ranges.get(name, [])]
    tags = set(meta.missing_user_values.get(name, []))
    for row, value in enumerate(values if ranges or tags else []):
        if value is None or value != value:
            continue
        if value in tags:
            coded[f".{value}"] += 1
            values[row] = None
        elif any(type(low) is type(value) and low <= value <= high for low, high in ranges):
            coded[str(value).removesuffix(".0")] += 1
            values[row] = None
    return pa.array(values, from_pandas=True)
