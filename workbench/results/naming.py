"""Columns and their values as a reader knows them, with the labels and units of the file."""

import math
from collections import Counter

from workbench.runtime.caching import cached_property
from workbench.selection import StudyState


class Naming:
    """A display name comes first, then the file's label, then the column's own name."""

    def __init__(self, study: StudyState, *, quotes: bool = True) -> None:
        self._table, self._given = study.table, study.display_names
        self._design, self._mark = study.analysis.design, "'" * quotes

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
        return self._names.get(column, column)

    def quoted(self, column: str) -> str:
        return f"{self._mark}{self.plain(column)}{self._mark}"

    def unit(self, column: str) -> str:
        return self._table.units.get(column, "")

    def axis(self, column: str) -> str:
        name, unit = self.plain(column), self.unit(column)
        is_said = any(f"{left}{unit}{right}" in name for left, right in ("()", "[]"))
        return f"{name} ({unit})" if unit and not is_said else name

    def modelled(self, column: str, *, unit: bool = False) -> str:
        """As the column enters the model, which may be as its logarithm."""
        name, response = self.axis(column) if unit else self.plain(column), self._design.response
        variable = response if column == response.name else self._design.by_name.get(column)
        return f"log({name})" if variable and (not variable.scale.keeps_units) else name

    def value(self, column: str, value: float | str) -> str:
        if isinstance(value, str):
            return f"{self._mark}{value}{self._mark}"
        return with_unit(said(value), self.unit(column))


def with_unit(amount: str, unit: str) -> str:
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
