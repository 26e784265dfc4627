"""What the stages of reading one column need to know besides its values."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from workbench.errors import WorkbenchError
from workbench.messages.notices import Answer
from workbench.tables.answers import offer
from workbench.tables.columns.marks import Marks
from workbench.tables.names import find_column
from workbench.tables.notes import Notes, number_text, quoted
from workbench.tables.options import EVERY_COLUMN, Markers, Options
from workbench.tables.table import Kind


@dataclass(frozen=True)
class Context:
    name: str
    # The name as a clue to the kind.
    clue: str
    wanted: Kind | None
    missing: Sequence[str | float]
    not_missing: Sequence[str | float]
    real: Sequence[str | float]
    marks: Marks
    options: Options
    row_numbers: NDArray[np.int64]
    notes: Notes

    def note(self, text: str, detail: str = "", *answers: Answer) -> None:
        self.notes.about(self.name, text, detail, *answers)

    def as_kind(self, label: str, kind: Kind) -> Answer:
        return offer(label, "kinds", {self.name: kind.value})

    def markers(self, usual: frozenset[str]) -> frozenset[str]:
        return usual - {text.lower() for text in marker_texts(self.not_missing)}

    def missing_texts(self) -> set[str]:
        return set(marker_texts(self.missing))

    def as_numbers(self, markers: Sequence[str | float]) -> list[float]:
        numbers = []
        for marker in markers:
            with suppress(ValueError):
                numbers.append(float(str(marker).replace(self.marks.decimal, ".")))
        return numbers

    def refusal(self, reason: str) -> WorkbenchError:
        return WorkbenchError(f"{quoted(self.name)} cannot be of kind {self.wanted}: {reason}.")


def markers_by_column(markers: Markers, names: Sequence[str]) -> dict[str, list[str | float]]:
    if not markers:
        return {}
    by_column: dict[str, list[str | float]] = {}
    given = markers if isinstance(markers, Mapping) else {EVERY_COLUMN: markers}
    for key, values in given.items():
        for name in names if key == EVERY_COLUMN else [find_column(names, key)]:
            by_column.setdefault(name, []).extend(values)
    return by_column


def marker_texts(markers: Iterable[str | float]) -> list[str]:
    return [m.strip() if isinstance(m, str) else number_text(m) for m in markers]
