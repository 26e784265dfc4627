"""Columns and their values as a reader knows them, with the labels and units of the file."""

import math

from workbench.selection import StudyState


class Naming:
    def __init__(self, study: StudyState) -> None:
        self._table, self._given = study.table, study.display_names

    def plain(self, column: str) -> str:
        return self._given.get(column) or column

    def quoted(self, column: str) -> str:
        return f"'{self.plain(column)}'"

    def unit(self, column: str) -> str:
        return self._table.descriptions.get(column, "")

    def axis(self, column: str) -> str:
        name, unit = self.plain(column), self.unit(column)
        return f"{name} ({unit})" if unit and unit not in name else name

    def value(self, column: str, value: float | str) -> str:
        if isinstance(value, str):
            return f"'{value}'"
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
