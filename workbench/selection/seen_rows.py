"""Rows that the person has seen cannot confirm anything, whichever study showed them."""

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace

from workbench.selection.options import Options
from workbench.selection.state import SomeStudy, StudyState

_ALL_ROWS = Options().split


class SeenRows:
    """For each set of data and each response, the splits whose open rows were explored."""

    def __init__(self) -> None:
        self._splits: dict[tuple[Hashable, str], set[Hashable]] = defaultdict(set)

    def record(self, data: Hashable, study: StudyState) -> None:
        self._splits[data, study.response].add(_ALL_ROWS if study.look else study.options.split)

    def record_all(self, data: Hashable, response: str) -> None:
        self._splits[data, response].add(_ALL_ROWS)

    def responses(self, data: Hashable) -> list[str]:
        """Those that the person has looked at."""
        return [name for (own, name), splits in self._splits.items() if own == data and splits]

    def marked(self, data: Hashable, study: SomeStudy) -> SomeStudy:
        """The study, flagged where its locked rows were open under another split."""
        seen = (self._splits[data, name] for name in study.table.with_sources([study.response]))
        others = set().union(*seen) - {study.options.split}
        is_late = others and study.options.holdout and not study.look
        return replace(study, locked_late=True) if is_late else study
