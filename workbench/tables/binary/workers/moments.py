"""Dates that no calendar has, and times that are no time of day, in a statistics package's file."""

from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any

_DAY = 86_400
_SPSS_ORIGIN, _ORIGIN = datetime(1582, 10, 14), datetime(1960, 1, 1)

Batch = dict[str, Any]


def read_batch(
    read: Callable[..., tuple[Batch, Any]],
    reader: str,
    impossible: dict[str, int],
    durations: set[str],
) -> tuple[Batch, Any]:
    """`impossible` counts the dates that were made missing. `durations` stay as seconds."""
    try:
        batch, meta = read()
    except (OverflowError, ValueError):
        batch, meta = read(disable_datetime_conversion=True)
        for name in batch:
            try:
                batch[name] = read(usecols=[name])[0][name]
            except (OverflowError, ValueError):
                if name not in durations:
                    _convert(batch, name, reader, meta.original_variable_types[name], impossible)
    if durations:
        seconds = read(disable_datetime_conversion=True, usecols=sorted(durations))[0]
        batch |= {
            name: [_moved(timedelta(), one, 1) for one in seconds[name]] for name in durations
        }
    return batch, meta


def long_times(
    read: Callable[..., tuple[Batch, Any]], reader: str, formats: dict[str, str]
) -> set[str]:
    """The columns in a format for times that hold a value under 0 or over 24 hours."""
    prefixes = ("TIME", "DTIME", "MTIME", "HHMM", "MMSS", "HOUR")
    names = [name for name, form in formats.items() if (form or "").upper().startswith(prefixes)]
    if not names or reader == "read_dta":
        return set()
    found = read(disable_datetime_conversion=True, usecols=names)[0]
    return {
        name
        for name in names
        if any(isinstance(one, float) and (one < 0 or one >= _DAY) for one in found[name])
    }


def _convert(batch: Batch, name: str, reader: str, form: str, impossible: dict[str, int]) -> None:
    is_spss = reader in ("read_sav", "read_por")
    unit: float = 1 if is_spss or "TIME" in form.upper() or "DT" in form.upper() else _DAY
    unit = 1e-3 if form.lower().lstrip("%-").startswith("tc") else unit
    numbers = batch[name]
    batch[name] = [_moved(_SPSS_ORIGIN if is_spss else _ORIGIN, one, unit) for one in numbers]
    lost = sum(
        isinstance(a, float | int) and a == a and b is None
        for a, b in zip(numbers, batch[name], strict=True)
    )
    impossible[name] = impossible.get(name, 0) + lost


def _moved(origin: datetime | timedelta, count: object, unit: float) -> datetime | timedelta | None:
    try:
        return origin + timedelta(seconds=count * unit) if isinstance(count, float | int) else None
    except (OverflowError, ValueError):
        return None
