"""Times such as 306+, where the sign says that the event had not happened yet."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from workbench.messages.wording import counted
from workbench.tables.answers import offer
from workbench.tables.columns.raw import Cells, Raw, RawTable
from workbench.tables.grid import mask
from workbench.tables.notes import Notes, quoted
from workbench.tables.options import Options

_TIME = r"^\s*\d+([.,]\d+)?\s?\+?\s*$"
# Fewer marked values are an open top category, as in 90+, and fewer values are grades.
_FEWEST_MARKED, _FEWEST_VALUES, _EXAMINED = 3, 10, 2000


def with_censoring_split(raw: RawTable, options: Options, notes: Notes) -> RawTable:
    columns: dict[str, Raw] = {}
    for name, column in raw.columns.items():
        status = f"{name} event"
        is_free = (
            options.symbols
            and status not in raw.columns
            and options.kinds.get(name, "number") == "number"
        )
        if not (is_free and isinstance(column, Cells) and _is_censored(column)):
            columns[name] = column
            continue
        texts = pc.utf8_trim_whitespace(column.texts)
        is_time, is_marked = (
            mask(pc.match_substring_regex(texts, _TIME)),
            mask(pc.ends_with(texts, "+")),
        )
        columns[name] = replace(column, texts=pc.utf8_rtrim(texts, "+ "))
        columns[status] = (
            1 - is_marked.astype(np.int64)
            if is_time.all()
            else np.where(is_time, 1.0 - is_marked, np.nan)
        )
        notes.add(
            f"A + after a number in {quoted(name)} was taken to mark a censored time "
            f"({counted(int(is_marked.sum()), 'row')}). The new column {quoted(status)} is 0 "
            "there, "
            "and 1 where the event was seen, for a Cox model.",
            offer("Keep them as written", "kinds", {name: "category"}),
        )
    return raw if len(columns) == len(raw.columns) else replace(raw, columns=columns)


def _is_censored(cells: Cells) -> bool:
    first = cells.texts[:_EXAMINED]
    if not pc.any(pc.ends_with(first, "+")).as_py():
        return False
    texts = [text.strip() for text in first.unique().to_pylist() if text and text.strip()]
    times = first.filter(pc.match_substring_regex(first, _TIME)).unique().to_pylist()
    marked = sum(text.rstrip().endswith("+") for text in times)
    return len(times) >= max(_FEWEST_VALUES, 0.9 * len(texts)) and _FEWEST_MARKED <= marked < len(
        times
    )
