"""Puts times in order, and lines different ids up in shared time steps."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.sequences import limits
from workbench.sequences.arrays import Ints
from workbench.sequences.roles import Alignment
from workbench.sequences.values import natural_key, quoted, shown

_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {
    name: number for number, month in enumerate(_MONTHS.split()) for name in (month, month[:3])
}
_CLOCK = re.compile(r"\d\d?:\d\d(:\d\d)?")
# Text in which the larger unit is known to come first: 2024-03, 2024 Q1, 09:30, week 7.
_SORTABLE = re.compile(r"\d{4}\D.*|\d\d?:\d\d(:\d\d)?|(\D*[^\d-])?\d+\D*")


@dataclass(frozen=True)
class Timeline:
    # What one step is called, such as "month", and each step's label in order.
    name: str
    labels: tuple[str, ...]
    alignment: Alignment

    def span(self, first: int, last: int) -> str:
        ends = dict.fromkeys([self.labels[first], self.labels[last]])
        return f"{self.name} {' to '.join(ends)}"


def rank_times(times: pd.Series, order: tuple[str, ...] | None) -> tuple[Ints, pd.Index]:
    """Each row's place among the distinct times, and those times in order."""
    if times.dtype.kind in "iufM":
        return pd.factorize(times, sort=True)
    words = times.astype(str)
    present = set(words.unique())
    if order is None:
        in_order = _sort_words(present, str(times.name))
    elif unplaced := sorted(present - set(order)):
        raise WorkbenchError(f"The order given for '{times.name}' lacks {quoted(unplaced)}.")
    else:
        in_order = [word for word in order if word in present]
    distinct = pd.Index(in_order)
    return distinct.get_indexer(pd.Index(words)), distinct


def turned(sequence: Ints, rank: Ints, times: pd.Index) -> tuple[Ints, pd.Index, list[str]]:
    """Months and hours go round. They start where the file does, if its rows keep to that order."""
    words = [str(time).casefold() for time in times]
    if len(words) < 3 or not all(w in _MONTH_NUMBERS or _CLOCK.fullmatch(w) for w in words):
        return rank, times, []
    order = np.argsort(sequence, kind="stable")
    is_next = np.diff(sequence[order]) == 0
    before, after = rank[order][:-1][is_next], rank[order][1:][is_next]
    for start in range(len(times)):
        if ((after - start) % len(times) > (before - start) % len(times)).all():
            times = times[np.roll(np.arange(len(times)), -start)]
            note = f"The times run from {times[0]} round to {times[-1]}, as they do in the file."
            return (rank - start) % len(times), times, [note] * bool(start)
    return (
        rank,
        times,
        [f"The times were put in order from {times[0]} to {times[-1]}, unlike the file's."],
    )


def _sort_words(words: set[str], column: str) -> list[str]:
    if all(word.casefold() in _MONTH_NUMBERS for word in words):
        return sorted(words, key=lambda word: (_MONTH_NUMBERS[word.casefold()], word))
    in_order = sorted(words, key=natural_key)
    patterns = {re.sub(r"\d+", "0", word) for word in words}
    if len(patterns) == 1 and all(_SORTABLE.fullmatch(word) for word in words):
        return in_order
    raise WorkbenchError(
        f"The times in '{column}' are words whose order is not clear: {quoted(in_order)}. "
        "Give their order, or use numbers or dates."
    )


def align(
    name: str, sequence: Ints, rank: Ints, times: pd.Index, wanted: Alignment | None
) -> tuple[Ints, Timeline]:
    """The step of each event. Events come sorted by sequence, then by time."""
    lengths = np.bincount(sequence)
    longest = int(lengths.max())
    limits.STEPS.check(longest, "time steps for one id")
    if wanted is None:
        shared = len(times) <= min(limits.STEPS.value, max(2 * longest, 24))
        wanted = Alignment.CLOCK if shared else Alignment.FROM_FIRST
    if wanted is Alignment.CLOCK:
        limits.STEPS.check(len(times), f"different times in '{name}'")
        return rank, Timeline(name, tuple(shown(time) for time in times), wanted)
    if wanted is Alignment.FROM_FIRST:
        position = np.arange(len(sequence)) - (np.cumsum(lengths) - lengths)[sequence]
        return position, Timeline("visit", tuple(str(n + 1) for n in range(longest)), wanted)
    position, labels = counted_back(sequence)
    return position, Timeline("visit", labels, wanted)


def counted_back(sequence: Ints) -> tuple[Ints, tuple[str, ...]]:
    """Each event's step when all ids' last events share the last step, and the steps' labels."""
    lengths = np.bincount(sequence)
    longest = int(lengths.max())
    labels = tuple(f"last−{n}" if n else "last" for n in reversed(range(longest)))
    return np.arange(len(sequence)) - np.cumsum(lengths)[sequence] + longest, labels
