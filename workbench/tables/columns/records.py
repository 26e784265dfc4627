"""REDCap's exports, which give a record's one-time fields a row apart from its repeats."""

from dataclasses import replace

import numpy as np
import pandas as pd

from workbench.messages.wording import listed
from workbench.tables.answers import offer
from workbench.tables.columns.raw import Cells, RawTable, blanks, taken
from workbench.tables.notes import Notes, quoted
from workbench.tables.options import Options

_REPEATS = {"redcap_repeat_instance", "repeat instance"}
_EVENTS = {"redcap_event_name", "event name"}


def with_records_filled(raw: RawTable, options: Options, notes: Notes) -> RawTable:
    """The first column is always the record's."""
    markers = {
        name.casefold(): name for name in raw.columns if name.casefold() in _REPEATS | _EVENTS
    }
    (name, first), *_ = raw.columns.items()
    if not (markers and options.fill_records) or not isinstance(first, Cells | np.ndarray):
        return raw
    records = first.words.codes if isinstance(first, Cells) else pd.factorize(first)[0]
    if records.min() < 0:
        return raw
    repeats = [raw.columns[markers[one]] for one in _REPEATS & set(markers)]
    is_repeat = ~blanks(repeats[0]) if repeats else np.zeros(len(records), dtype=bool)
    filled = {}
    for other, column in raw.columns.items():
        given = np.flatnonzero(~blanks(column))
        is_once = len(given) and np.bincount(records[given]).max() == 1
        if not is_once or is_repeat[given].any() or other in (name, *markers.values()):
            continue
        sources = np.full(records.max() + 1, -1)
        sources[records[given]] = given
        rows = np.where(sources[records] < 0, np.arange(len(records)), sources[records])
        if (rows != np.arange(len(rows))).any():
            filled[other] = taken(column, rows)
    if not filled:
        return raw
    notes.add(
        f"This looks like a REDCap export. Fields that are filled once for each {quoted(name)} "
        "were "
        f"copied to its other rows: {listed(list(filled))}.",
        offer("Leave them blank", "fill_records", False),
    )
    return replace(raw, columns=raw.columns | filled)
