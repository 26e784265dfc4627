"""A Parquet file as an Arrow stream."""

from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq


def read(data: bytes, request: dict[str, Any]) -> tuple[dict[str, Any], list[Any]]:
    file = pq.ParquetFile(pa.BufferReader(data), page_checksum_verification=True, pre_buffer=False)
    rows, columns = file.metadata.num_rows, len(file.schema_arrow)
    answer: dict[str, Any] = {"shape": (rows, columns)}
    if rows > request["max_rows"] or columns > request["max_columns"]:
        return answer, []
    if (rows - request["spare_rows"]) * columns > request["max_cells"]:
        return answer, []
    sink, size, found = pa.BufferOutputStream(), 0, 0
    with pa.ipc.new_stream(sink, file.schema_arrow) as stream:
        for batch in file.iter_batches(batch_size=16_384, use_threads=False):
            batch.validate(full=True)
            size, found = size + batch.nbytes, found + len(batch)
            if size > request["max_unpacked"]:
                return {"unpacked": size}, []
            stream.write_batch(batch)
    if found != rows:
        raise ValueError(f"it has {found:,} of its {rows:,} rows")
    return answer, [sink.getvalue()]
