"""Lengths of time, such as 2:58:25 or 1h 05m, as seconds. Times of day look the same."""

import re
from typing import Any

import numpy as np
import pandas as pd

from workbench.tables.answers import offer
from workbench.tables.columns import remarks
from workbench.tables.columns.context import Context
from workbench.tables.columns.dates import share_matching
from workbench.tables.columns.kinds import plain_name
from workbench.tables.columns.markers import AMONG_NUMBERS
from workbench.tables.columns.raw import Array, Cells
from workbench.tables.columns.words import Words
from workbench.tables.notes import number_text, quoted
from workbench.tables.table import Kind

_AMOUNT = r"\d+(?:[.,]\d+)?"
_COLONS = (
    r"(?P<minus>-)?(?:(?P<days>\d+) days?,? )?"
    r"(?P<first>\d{1,4}):(?P<second>[0-5]\d)(?::(?P<third>[0-5]\d))?(?P<fraction>[.,]\d+)?"
)
_SPELLED = (
    rf"(?:PT)?(?:(?P<d>{_AMOUNT}) ?(?:d|days?),? ?)?(?:(?P<h>{_AMOUNT}) ?(?:h|hrs?|hours?),? ?)?"
    rf"(?:(?P<m>{_AMOUNT}) ?(?:m|mins?|minutes?),? ?)?(?:(?P<s>{_AMOUNT}) ?(?:s|secs?|seconds?))?"
)
# "5 m" alone is a length, so a spelled column must have a cell with two parts.
_TWO_PARTS = r"(?i)\d ?[dhm][a-z]*,? ?\d[\d.,]* ?[hms]"
DURATION_LIKE = re.compile(rf"{_COLONS}|(?=.*\d ?[dhm]\D+\d){_SPELLED}", re.IGNORECASE)
_LENGTH_NAME = re.compile(
    r"\b(duration|dauer|durée|elapsed|length|pace|lap|split|latency|wait(ing)?|delay|spent|taken"
    r"|runtime|marathon|slept|^sleep$"
    r"|[hm]{1,2} [ms]{2}|(run|race|chip|gun|net|total|reaction|response|travel"
    r"|finish(ing)?|completion|retention|sleep) time|time (to|in|on))\b"
)
_CLOCK_NAME = re.compile(
    r"\b(clock|o clock|start(ed)?|begin|end(ed)?|arriv\w+|depart\w+|timestamp|of day|bed ?time"
    r"|wake\w*|onset|sunrise|sunset|at|utc|gmt|local|uhrzeit|heure|hora|ratio|dilution|tit(re|er))\b"
)
_HOURS_NAME = re.compile(r"\b(h{1,2} mm|hours?|hrs?|h|sleep|slept)\b")
_MINUTES_NAME = re.compile(r"\b(m{1,2} ss|minutes?|mins?|pace|lap|split)\b")
# Few tables are recorded only between midnight and this hour.
_DAWN = 7


def try_durations(cells: Cells, context: Context) -> Array | None:
    """The seconds, if the column is to be read as lengths of time."""
    is_marker = cells.words.among(context.markers(AMONG_NUMBERS))
    words = cells.words.without(is_marker)
    if share_matching(words, f"^{_COLONS}$") > 0.75:
        parts = _parts(words, _COLONS)
        if not _are_lengths(parts, words, cells, context):
            return None
        seconds = _from_colons(parts, words, context)
    elif share_matching(words, _TWO_PARTS) and share_matching(words, f"(?i)^{_SPELLED}$") > 0.75:
        parts = _parts(words, _SPELLED)
        seconds = (parts * [86_400, 3600, 60, 1]).sum(axis="columns", min_count=1).to_numpy()
    else:
        return None
    example = int(np.isnan(seconds).argmin())
    context.note(
        "Durations were read as numbers of seconds in {columns}.",
        f"{quoted(words.levels[example].as_py())} is {number_text(seconds[example])}",
        *([] if context.wanted else [context.as_kind("Read them as times of day", Kind.DATE)])
        * _could_be_clock(parts, cells),
    )
    context.notes.units[context.name] = "s"
    values = words.by_row(seconds, np.nan)
    remarks.on_markers(cells.words.counts_of(is_marker), context)
    unreadable = np.flatnonzero(np.isnan(values) & (words.codes >= 0))
    remarks.on_unreadable(unreadable, cells, "durations", context)
    return values


def _parts(words: Words, pattern: str) -> pd.DataFrame:
    texts = pd.Series(words.levels.to_pylist(), dtype=object)
    parts = texts.str.extract(f"^{pattern}$", flags=re.IGNORECASE)
    return parts.replace({"^-$": "1", ",": "."}, regex=True).astype(float)


def _could_be_clock(parts: pd.DataFrame, cells: Cells) -> bool:
    if "first" not in parts or cells.stored_durations:
        return False
    has_tenths = (parts["fraction"].notna() & parts["third"].isna()).any()
    is_marked = parts[["minus", "days"]].notna().to_numpy().any() or has_tenths
    return not is_marked and bool((parts["first"] * 60 + parts["second"]).max() <= 24 * 60)


def _are_lengths(parts: pd.DataFrame, words: Words, cells: Cells, context: Context) -> bool:
    name = plain_name(context.name)
    if context.wanted is Kind.NUMBER or _LENGTH_NAME.search(name):
        return True
    if cells.stored_durations:
        return True
    if _CLOCK_NAME.search(name):
        return False
    if not _could_be_clock(parts, cells):
        return True
    minutes = words.by_row((parts["first"] * 60 + parts["second"]).to_numpy(), np.nan)
    is_log = not (np.diff(minutes) < 0).any() and name in ("time", "zeit", "hour", "")
    is_dilution = parts["third"].isna().all() and (parts["first"] == 1).all()
    if parts["first"].max() < _DAWN and not is_log and not is_dilution:
        return True
    context.note(
        "Cells that could also be durations were read as times of day in {columns}.",
        "",
        context.as_kind("Read them as durations", Kind.NUMBER),
    )
    return False


def _from_colons(parts: pd.DataFrame, words: Words, context: Context) -> Any:
    is_short = parts["third"].isna() & parts["first"].notna()
    whole = parts["first"] * 3600 + parts["second"] * 60 + parts["third"].fillna(0)
    if is_short.any() and _short_form(parts, words, context) == "m:ss":
        whole = whole.where(~is_short, whole / 60)
    seconds = whole + parts["fraction"].fillna(0) + parts["days"].fillna(0) * 86_400
    return seconds.where(parts["minus"].isna(), -seconds).to_numpy()


def _short_form(parts: pd.DataFrame, words: Words, context: Context) -> str:
    """Whether 3:25 is hours and minutes, or minutes and seconds."""
    name = plain_name(context.name)
    if context.options.durations:
        return context.options.durations
    if parts[["third", "fraction"]].notna().to_numpy().any() or _MINUTES_NAME.search(name):
        return "m:ss"
    if _HOURS_NAME.search(name):
        return "h:mm"
    hours = offer("Read as hours and minutes", "durations", "h:mm")
    minutes = offer("Read as minutes and seconds", "durations", "m:ss")
    is_long = parts["first"].max() > 23 or parts["first"].max() < _DAWN
    taken = "minutes and seconds" if is_long else "hours and minutes"
    context.notes.ask(
        f"{quoted(context.name)} has durations such as {quoted(words.levels[0].as_py())}, which "
        f"were taken for {taken}. The other reading differs by a factor of 60.",
        hours,
        minutes,
    )
    return "m:ss" if is_long else "h:mm"
