"""What sets a row apart from the data, besides its numbers."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from workbench.tables.grid import Rows, mask
from workbench.tables.summaries.arithmetic import CENTRES, PLAIN, SPREADS, Statistic

# A word only lowers the bar for the statistics that it names, so the lists need not be complete.
_SUMS = r"(sub|grand)? ?(total[es]?|totaal|sum|summe|suma|somme)|zwischensumme|gesamt|ergebnis"
_MEANS = r"overall|all|means?|averages?|avg|mittelwert|moyenne|media|promedio|итого|всего|среднее"
_SPREADS = r"s\.?d|s\.?e\.?m?|st\.? ?dev|std|deviation|error|variance|cv|rsd|ci"
_STATISTICS: dict[str, tuple[Statistic, ...]] = {
    f"{_SUMS}|{_MEANS}|.*([合小总総][计計]|平均).*": CENTRES,
    _SPREADS: SPREADS,
    "n|count": (len,),
    "median|min|max|minimum|maximum|range": PLAIN,
}
_AS_A_WORD = r"(?i)(^|[\s\d_(:,.%/-])({})($|[\s_():,.%=/-])"
_WORD = _AS_A_WORD.format("|".join(_STATISTICS))
_MOST_SEARCHED, _NEARBY = 50_000, 60


class Signs:
    """`labels` are the columns of words, and `others` those of numbers and dates."""

    def __init__(
        self, labels: Sequence[Any], others: Sequence[Any], row_numbers: NDArray[np.int64]
    ) -> None:
        self._labels, self._others = labels, others
        self.after_gap = np.append(False, np.abs(np.diff(row_numbers)) > 1)
        self.worded = np.zeros(len(row_numbers), bool)
        self._worded_by_column = [_is_worded(column) for column in labels]
        for worded in self._worded_by_column:
            self.worded |= worded

    def word(self, row: int) -> str:
        """The row's label, if it has a word such as "total" in it."""
        pairs = zip(self._labels, self._worded_by_column, strict=True)
        return next((str(column[row]) for column, worded in pairs if worded[row]), "")

    def named_statistics(self, row: int) -> list[Statistic]:
        word = self.word(row)
        named = (s for key, s in _STATISTICS.items() if re.search(_AS_A_WORD.format(key), word))
        return [statistic for statistics in named for statistic in statistics]

    def stands_apart(self, row: int, block: Rows) -> bool:
        """Whether its label is blank or unlike those of the rows of data in `block`."""
        near = block[-_NEARBY:]
        for column in (*self._labels, *self._others):
            if pd.isna(column[row]) and not pd.isna(column[near]).any():
                return True
        for column in self._labels:
            usual = [text for text in column[near] if isinstance(text, str)]
            if isinstance(label := column[row], str) and len(usual) > 1 and label not in usual:
                forms = Counter(map(_form, usual))
                # One row with a label of its own, between runs of another.
                is_alone = row + 1 == len(column) or column[row + 1] != label
                if (is_alone and len(set(usual[-4:])) == 1 and len(usual) > 2) or (
                    len(forms) == 1 and _form(label) not in forms
                ):
                    return True
        return False

    def group_starts(self, block: Rows) -> list[int]:
        """Where, in `block`, the last run of one label begins, for each column of labels."""
        starts = []
        for column in self._labels:
            codes = pd.factorize(column[block[-5000:]])[0]
            if len(others := np.flatnonzero(codes != codes[-1])):
                starts.append(int(block[-len(codes) :][others[-1] + 1]))
        return starts


def _is_worded(column: Any) -> NDArray[np.bool_]:
    if isinstance(column, pd.Categorical):
        levels = pa.array(column.categories.tolist(), pa.string())
        by_level = mask(pc.match_substring_regex(levels, _WORD))
        worded = np.append(by_level, False)[column.codes] if by_level.any() else None
    else:
        is_short = len(column) <= _MOST_SEARCHED
        worded = mask(pc.match_substring_regex(pa.array(column), _WORD)) if is_short else None
    # In a table of summaries, the summaries are the data.
    return np.zeros(len(column), bool) if worded is None or worded.mean() > 0.7 else worded


def _form(label: str) -> str:
    """ "S12" and "T7" have one form, and "Mean" another."""
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d_]+", "a", label))
