"""A table's column as a model's variable."""

from collections.abc import Collection
from typing import cast

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.messages.wording import counted
from workbench.models.arrays import Floats, Indices, Rows
from workbench.models.transforms import LOG
from workbench.models.variables import Variable
from workbench.selection.settings import Options
from workbench.tables.names import find_name
from workbench.tables.notes import number_text


def is_numeric(column: pd.Series) -> bool:
    return column.dtype.kind in "iufb"


def numbers(column: pd.Series) -> Floats:
    """Without a copy where the column already holds floats."""
    if column.dtype == np.float64:
        return column.to_numpy()
    return column.to_numpy(dtype=np.float64, na_value=np.nan)


def missing_level(column: pd.Series) -> str:
    """The name of the level that blank cells form, different from every real one."""
    name, taken = "(missing)", set(column.cat.categories)
    while name in taken:
        name = f"({name})"
    return name


def level_text(cell: object) -> str:
    """As the reader spells a level: 2.0 is "2"."""
    is_number = isinstance(cell, int | float | np.number) and not isinstance(cell, bool)
    return number_text(cast(float, cell)) if is_number else str(cell).strip()


def merged_level(column: pd.Series, merged: Collection[str]) -> str:
    name, taken = "other", set(column.cat.categories) - set(merged)
    while name in taken:
        name = f"({name})"
    return name


def level_order(name: str, column: pd.Series, options: Options) -> tuple[list[str], dict[str, str]]:
    """Every level, with the reference first and blanks last, and what each merged one counts as."""
    levels, merged = [*map(str, column.cat.categories)], options.merged.get(name, ())
    aliases = dict.fromkeys(
        (level for level in levels if level in merged), merged_level(column, merged)
    )
    levels = [level for level in levels if level not in aliases]
    levels += [*set(aliases.values()), missing_level(column)]
    if name in options.reference:
        wanted = find_name([*levels, *aliases], options.reference[name], "level")
        levels.sort(key=lambda level: level != aliases.get(wanted, wanted))
    return levels, aliases


def category_variable(name: str, column: pd.Series, rows: Rows, options: Options) -> Variable:
    """Only the levels seen in these rows count. Blanks are a level of their own."""
    levels, aliases = level_order(name, column, options)
    place = {level: index for index, level in enumerate(levels)}
    spelt = (*map(str, column.cat.categories), missing_level(column))
    codes = np.array([place[aliases.get(level, level)] for level in spelt], dtype=np.int32)
    codes = codes[column.cat.codes.to_numpy()[rows]]
    seen = np.bincount(codes, minlength=len(levels)) > 0
    renumbered = (np.cumsum(seen) - 1).astype(np.int16)[codes]
    return Variable(name, renumbered, tuple(np.array(levels, dtype=object)[seen]))


def number_variable(name: str, values: Floats, row_numbers: Indices, logged: bool) -> Variable:
    if not logged:
        return Variable(name, values)
    if (bad := np.flatnonzero(values <= 0)).size:
        raise WorkbenchError(
            f"'{name}' cannot be logged: it is zero or negative in {counted(len(bad), 'row')}, "
            f"first in row {row_numbers[bad[0]]} of the file ({values[bad[0]]:g})."
        )
    return Variable(name, values).on_scale(LOG)
