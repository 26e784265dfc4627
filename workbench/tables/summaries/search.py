"""Walking down a table to find the rows that summarise those above them."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from workbench.tables.grid import Rows
from workbench.tables.summaries.arithmetic import (
    CENTRES,
    PLAIN,
    SPREADS,
    Statistic,
    chance_of_match,
    running_matches,
)
from workbench.tables.summaries.signs import Signs
from workbench.tables.table import Kind

_MOST_COLUMNS, _MOST_LABELS = 24, 6
# The longest group that is looked for, and the most rows of summaries below a group or the table.
_LONGEST_GROUP, _MOST_IN_A_RUN = 5000, 12
# The search ends after this many rows that looked like summaries and were not.
_PATIENCE = 60
# The chance match that is put up with. For a row whose label names a total or a mean, or another
# statistic:
_IF_WORDED, _IF_NAMESAKE = 1e-2, 1e-4
# And, shared among all rows, for one that stands apart in another way, and one that does not:
_IF_APART, _IF_UNMARKED = 3e-3, 1e-5
# For a row that stands apart straight below a summary:
_IF_IN_A_RUN = 0.05


@dataclass(frozen=True)
class Summaries:
    """Positions of rows in the table."""

    certain: list[int]
    doubtful: list[int]


def find_summaries(
    columns: Mapping[str, Any], kinds: Mapping[str, Kind], row_numbers: NDArray[np.int64]
) -> Summaries:
    def of_kind(*wanted: Kind, words: bool) -> list[Any]:
        found = (columns[name] for name, kind in kinds.items() if kind in wanted)
        chosen = (values for values in found if isinstance(values, np.ndarray) != words)
        return list(islice(chosen, _MOST_LABELS if words else _MOST_COLUMNS))

    measured = of_kind(Kind.NUMBER, Kind.YES_NO, words=False)
    labels = of_kind(Kind.CATEGORY, Kind.IDENTIFIER, Kind.TEXT, words=True)
    others = [*of_kind(Kind.IDENTIFIER, Kind.DATE, words=False), *measured[:1]]
    if not measured or len(row_numbers) < 3:
        return Summaries([], [])
    with np.errstate(all="ignore"):
        signs = Signs(labels, others, row_numbers)
        found = _Search(measured, signs).run()
        if found.certain or not signs.worded.any():
            return found
        # A pivot table puts each total above its rows.
        measured, labels, others = ([c[::-1] for c in part] for part in (measured, labels, others))
        upwards = _Search(measured, Signs(labels, others, row_numbers[::-1])).run()
    above = sorted(len(row_numbers) - 1 - row for row in upwards.certain)
    return Summaries(above, []) if above and signs.worded[above].all() else found


class _Search:
    def __init__(self, columns: list[Any], signs: Signs) -> None:
        self.columns, self.signs, self.height = columns, signs, len(columns[0])
        self.is_data = np.ones(self.height, bool)
        # The first row of each group so far.
        self.starts = [0]
        self.doubtful: list[int] = []
        self.rejected: set[int] = set()

    def run(self) -> Summaries:
        while (row := next(filter(self._opens_run, self._candidates()), None)) is not None:
            self.starts.append(self._end_of_run(row))
        return self._consistent()

    def _candidates(self) -> Iterator[int]:
        """The rows of the present group and beyond that are worth the full test, in order."""
        start, signs = self.starts[-1], self.signs
        # Groups are mostly short, so the near rows are searched first.
        for reach in (100, _LONGEST_GROUP):
            rows = np.arange(start, min(start + reach, self.height))
            found = [rows[signs.worded[rows]], self._matches(rows)]
            gaps = rows[signs.after_gap[rows]][:20]
            found += [gaps, *(self._matches(np.arange(a, b)) for a, b in _spans(gaps, rows))]
            yield from self._untried(np.concatenate(found))
        tail = np.arange(max(start, self.height - _MOST_IN_A_RUN), self.height)
        if len(tail):
            before = slice(tail[0]) if start == 0 else np.flatnonzero(self.is_data[: tail[0]])
            marked = tail[signs.worded[tail] | signs.after_gap[tail]]
            if self.height <= _LONGEST_GROUP:
                marked = np.append(marked, tail[-1])
            last = np.union1d(marked, running_matches(self.columns, before, tail))
            yield from (row for row in last.tolist() if row not in self.rejected)

    def _matches(self, rows: Rows) -> Rows:
        return running_matches(self.columns, rows[:0], rows) if len(rows) > 2 else rows[:0]

    def _untried(self, rows: Rows) -> Iterator[int]:
        for row in np.unique(rows).tolist():
            if row not in self.rejected and len(self.rejected) < _PATIENCE * len(self.starts):
                yield row

    def _blocks(self, row: int, levels: int) -> Iterator[Rows]:
        """The runs of data that end at `row`: its group, the wider groups, and the whole table."""
        earlier = [start for start in self.starts if start < row][-levels:]
        if not earlier:
            return
        group = self._data(earlier[-1], row)
        gaps = group[self.signs.after_gap[group]][-1:].tolist()
        inner = self.signs.group_starts(group) if len(group) else []
        for start in dict.fromkeys([*earlier[::-1], *gaps, *inner, 0]):
            if len(block := self._data(start, row)):
                yield block

    def _data(self, start: int, end: int) -> Rows:
        return start + np.flatnonzero(self.is_data[start:end])

    def _opens_run(self, row: int) -> bool:
        if any(self._summarises(row, block) for block in self._blocks(row, 1)):
            return True
        self.rejected.add(row)
        return False

    def _summarises(self, row: int, block: Rows) -> bool:
        if named := self.signs.named_statistics(row):
            chance = chance_of_match(self.columns, row, block, named, misses=0.34)
            # Max is a name too, and his value may well be the greatest so far.
            is_clear = np.mean in named or (named == [len] and len(self.columns) > 1)
            bound = _IF_WORDED if is_clear or self._is_followed(row, block) else _IF_NAMESAKE
            if chance is not None and chance < bound:
                return True
        if len(block) < 3:
            return False
        is_apart = self.signs.after_gap[row] or self.signs.stands_apart(row, block)
        further: tuple[Statistic, ...] = (*SPREADS, np.median) if is_apart else ()
        chance = chance_of_match(self.columns, row, block, (*CENTRES, len, *further))
        numbers = sum(not np.isnan(column[row]) for column in self.columns)
        if chance is None or not (is_apart or numbers > 1):
            return False
        # Once one group has a summary, the next is expected.
        is_expected = len(self.starts) > 1
        is_near_end = row >= self.height - _MOST_IN_A_RUN and len(block) > self.height / 2
        tries = 3 if is_expected or is_near_end else self.height
        if chance * tries < (_IF_APART if is_apart or is_expected else _IF_UNMARKED):
            return True
        if chance < _IF_WORDED and (self._is_followed(row, block) or self._is_echoed(row, chance)):
            return True
        if row == self.height - 1 and chance < _IF_WORDED:
            self.doubtful.append(row)
        return False

    def _is_followed(self, row: int, block: Rows) -> bool:
        """Whether the next row is another statistic of the same rows, as an SD follows a mean."""
        if row + 1 == self.height or all(c[row] == c[row + 1] for c in self.columns):
            return False
        chance = chance_of_match(self.columns, row + 1, block, (*CENTRES, *SPREADS))
        return chance is not None and chance < _IF_APART

    def _is_echoed(self, row: int, chance: float) -> bool:
        """Whether the next group ends in a summary too, which chance would hardly do twice."""
        rows = np.arange(row + 1, min(row + 100, self.height))
        for end in self._matches(rows).tolist():
            block = np.arange(row + 1, end)
            again = chance_of_match(self.columns, end, block, CENTRES) if len(block) > 2 else None
            if again is not None and chance * again * self.height < _IF_UNMARKED * 10:
                return True
        return False

    def _end_of_run(self, first: int) -> int:
        """Mark the summary, and the further ones straight below it."""
        group = self._data(self.starts[-1], first)
        self.is_data[first] = False
        for row in range(first + 1, min(first + _MOST_IN_A_RUN, self.height)):
            if not self._continues_run(row, group):
                return row
            self.is_data[row] = False
        return min(first + _MOST_IN_A_RUN, self.height)

    def _continues_run(self, row: int, group: Rows) -> bool:
        is_worded, is_apart = self.signs.worded[row], self.signs.stands_apart(row, group)
        left = self.height - row
        # Below the last summary, any statistic may follow: a confidence limit, a p-value.
        if is_worded and is_apart and left <= _MOST_IN_A_RUN and self.signs.worded[row:].all():
            return True
        # A group's first row seldom is a statistic of the group before it.
        bound = 1.0 if is_worded else _IF_IN_A_RUN if is_apart else _IF_APART
        for block in self._blocks(row, 30 if is_worded or (is_apart and left < 50) else 1):
            chance = chance_of_match(self.columns, row, block, (*CENTRES, *SPREADS, *PLAIN))
            if chance is not None and chance < bound:
                return True
        if is_apart and left <= 3 and len(group) > left:
            self.doubtful += range(row, self.height)
        return False

    def _consistent(self) -> Summaries:
        """A label such as "Average" is an answer on a scale, unless its rows mostly add up."""
        found, worded = np.flatnonzero(~self.is_data).tolist(), self.signs.worded
        if not found:
            return Summaries([], sorted(set(self.doubtful)))
        words = {row: self.signs.word(row) for row in np.flatnonzero(worded).tolist()}
        uses, matches = Counter(words.values()), Counter(words.get(row) for row in found)
        certain = [r for r in found if r not in words or 2 * matches[words[r]] > uses[words[r]]]
        # "West Total" beside a true "North Total" is a total that is out of date, or of one row.
        endings = {words[row].split()[-1] for row in certain if row in words}
        alike = {row for row, word in words.items() if word.split()[-1] in endings}
        copies = {row for row in alike if row and self._repeats_row_above(row)}
        certain = sorted({*certain, *copies})
        return Summaries(certain, sorted({*self.doubtful, *alike} - set(certain)))

    def _repeats_row_above(self, row: int) -> bool:
        return all(pd.isna(c[row]) or c[row] == c[row - 1] for c in self.columns)


def _spans(starts: Rows, rows: Rows) -> Iterator[tuple[int, int]]:
    """From each start to just past the next, since a blank row may come before a summary."""
    ends = [*(starts[1:] + 1).tolist(), rows[-1] + 1] if len(starts) else []
    return zip(starts.tolist(), ends, strict=True)
