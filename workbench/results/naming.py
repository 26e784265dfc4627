"""Columns and their values as a reader knows them, with the labels and units of the file."""

import math
from collections import Counter
from dataclasses import replace

from workbench.inference.estimate import Label
from workbench.inference.feature_block import block_name
from workbench.messages.text import Level, Name, Text, Words
from workbench.runtime.caching import cached_property
from workbench.selection import StudyState


class Naming:
    """A display name comes first, then the file's label, then the column's own name."""

    def __init__(self, study: StudyState) -> None:
        self._study, self._table, self._given = study, study.table, study.display_names

    def __call__(self, words: Words) -> Text:
        """The text, with what the reader calls each column in it."""
        return Text(words).map(
            lambda span: (
                replace(span, shown=self.plain(span.column)) if isinstance(span, Name) else span
            )
        )

    @cached_property
    def _names(self) -> dict[str, str]:
        columns, labels = self._table.kinds, self._table.labels
        wanted = {name: self._given.get(name) or labels.get(name) or name for name in columns}
        uses = Counter(wanted.values())
        # Two columns must never read alike.
        return {
            name: text if uses[text] == 1 or text == name else f"{text} ({name})"
            for name, text in wanted.items()
        }

    def plain(self, column: str) -> str:
        """It also names the study's block."""
        if column not in self._names and column == block_name(self._study.block):
            return block_name(map(self.plain, self._study.block))
        return self._names.get(column, column)

    def unit(self, column: str) -> str:
        return self._table.units.get(column, "")

    def axis(self, column: str) -> str:
        name, unit = self.plain(column), self.unit(column)
        is_said = any(f"{left}{unit}{right}" in name for left, right in ("()", "[]"))
        return f"{name} ({unit})" if unit and not is_said else name

    def modelled(self, column: str, *, unit: bool = False) -> str:
        """As the column enters the model, which may be as its logarithm."""
        name, study = self.axis(column) if unit else self.plain(column), self._study
        if column not in self._names:
            return name
        variable = study.outcome.observed if column == study.response else study.variable(column)
        return variable.scale.label(name)

    def value(self, column: str, value: float | str) -> Text:
        return Text(
            Level(value) if isinstance(value, str) else with_unit(said(value), self.unit(column))
        )

    def term(self, label: Label, *, unit: bool = False) -> str:
        """What an estimate is for, on a line of its own."""
        contrast = f": {label.level} against {label.reference}" * (label.level is not None)
        name = self.modelled(label.feature, unit=unit) + contrast + per_step(label.step)
        return f"{label.block}: {name}" if label.block else name


def step_text(step: float) -> str:
    return format(step, ",.10g")


def per_step(step: float) -> str:
    return "" if step == 1 else f", per {step_text(step)}"


def with_unit(amount: str, unit: str) -> str:
    unit = "percentage point" if (amount, unit) == ("1", "percentage points") else unit
    return f"{amount}{unit}" if unit in ("", "%") else f"{amount} {unit}"


def said(value: float) -> str:
    """Years take no comma."""
    return format(value, "z,.10g" if 1e4 <= abs(value) < 1e10 else "z.10g")


def to_precision(values: list[float], width: float) -> list[str]:
    """With the digits that an interval of this width supports: two of the width itself."""
    if not 0 < width < math.inf:
        return [format(value, "z.3g") for value in values]
    digits = 1 - math.floor(math.log10(width))
    if abs(digits) > 8:
        return [format(value, "z.3g") for value in values]
    return [format(round(value, digits), f"z,.{max(digits, 0)}f") for value in values]
