"""Reading dates and times of day."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyarrow.compute as pc
from numpy.typing import NDArray

from workbench.tables.columns.words import Words
from workbench.tables.grid import mask

Dates = NDArray[np.datetime64]

_MONTH = r"(?i:(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6})\.?"
_CLOCK = r"\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[AaPp][Mm])?"
_TIME = rf"(?:(?:T|,? |:){_CLOCK}(?: ?(?:Z|UTC|GMT|[-+]\d\d(?::?\d\d)?))?)?"
_YEAR_FIRST = r"\d{4}[-/.]\d\d?[-/.]\d\d?|(?:19|20)\d\d[-/](?:0[1-9]|1[0-2])"
_YEAR_LAST = r"\d\d?[-/.]\d\d?[-/.](?:\d{4}|\d\d)"
_NAMED = (
    rf"\d\d?[-/. ]{{0,2}}{_MONTH}[-/, ]{{0,2}}(?:\d{{4}}|\d\d)"
    rf"|{_MONTH}[- ](?:\d\d?(?:st|nd|rd|th)?,?[- ])?\d{{4}}"
)
DATE_LIKE = rf"^(?:{_YEAR_FIRST}|{_YEAR_LAST}|{_NAMED}){_TIME}$"
TIME_OF_DAY = rf"^(?:{_CLOCK}|[0-2]\d\.[0-5]\d\.[0-5]\d)$"
_ZONE = r":\d\d(\.\d+)? ?[-+]\d\d(:?\d\d)?$"
_EXCEL_DAY_ZERO = np.datetime64("1899-12-30", "us")


@dataclass(frozen=True)
class DateReading:
    values: Dates
    # "dmy" or "mdy", if the order of day and month mattered.
    order: str | None
    either_order: bool
    has_zones: bool


def share_matching(words: Words, pattern: str) -> float:
    matches = mask(pc.match_substring_regex(words.levels, pattern))
    return float(words.counts[matches].sum() / max(words.counts.sum(), 1))


def read_dates(words: Words, order: str | None) -> DateReading:
    texts = pd.Series(pd.array(words.levels, dtype="str"))
    texts = texts.where(mask(pc.match_substring_regex(words.levels, DATE_LIKE)))
    year_last = mask(pc.match_substring_regex(words.levels, f"^{_YEAR_LAST}")) & texts.notna()
    values = np.full(len(texts), np.datetime64("NaT", "us"))
    values[~year_last] = _parsed(texts[~year_last])
    either_order = False
    if year_last.any():
        readings = {way: _parsed(_year_first(texts[year_last], way)) for way in ("dmy", "mdy")}
        failures = {way: int(np.isnat(dates).sum()) for way, dates in readings.items()}
        if order is None:
            order = min(failures, key=failures.__getitem__)
            either_order = failures["dmy"] == failures["mdy"]
        values[year_last] = readings[order]
    has_zones = bool(pc.any(pc.match_substring_regex(words.levels, _ZONE)).as_py())
    used_order = order if year_last.any() else None
    return DateReading(words.by_row(values, "NaT"), used_order, either_order, has_zones)


def _year_first(texts: "pd.Series[str]", order: str) -> "pd.Series[str]":
    month_day = r"\2-\1" if order == "dmy" else r"\1-\2"
    start = r"^(\d\d?)[-/.](\d\d?)[-/.]"
    # Two-digit years turn at 69, as in POSIX.
    for year, century in ((r"(\d{4})", ""), (r"(69|[7-9]\d)", "19"), (r"(\d\d)", "20")):
        texts = texts.str.replace(start + year, century + r"\3-" + month_day, regex=True)
    return texts


def _parsed(texts: "pd.Series[str]") -> Dates:
    dates = _by_format(texts, "ISO8601")
    # The slow parser would swap day and month rather than fail, so it gets no month past 12.
    rest = np.isnat(dates) & texts.notna().to_numpy()
    rest &= ~texts.str.contains(r"^\d{4}[-/.](?:1[3-9]|[2-9]\d|0+\b)", na=False).to_numpy()
    plain = texts[rest].str.replace(r"([A-Za-z]{3}\d{4}):", r"\1 ", regex=True)
    dates[rest] = _by_format(plain, "mixed")
    return dates


def _by_format(texts: "pd.Series[str]", date_format: str) -> Dates:
    dates = pd.to_datetime(texts, format=date_format, errors="coerce", utc=True)
    return np.array(dates.dt.tz_localize(None), dtype="datetime64[us]")


def dates_from_numbers(values: NDArray[np.float64]) -> tuple[Dates, str] | None:
    """Numbers such as 20240131, or a spreadsheet's count of days, and which of these they are."""
    present = values[~np.isnan(values)]
    if not len(present):
        return None
    if present.min() >= 10_000 and present.max() < 80_000:
        seconds = np.round(values * 86_400).astype("timedelta64[s]")
        return _EXCEL_DAY_ZERO + seconds, "a spreadsheet's day numbers"
    if present.min() >= 1800_00_00 and present.max() < 2200_00_00 and not (present % 1).any():
        dates = _by_format(pd.Series(values).astype("Int64").astype("str"), "%Y%m%d")
        if (~np.isnat(dates)).sum() == len(present):
            return dates, "year, month and day"
    return None
