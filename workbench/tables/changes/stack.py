"""From wide to long."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.messages.text import Name, Text, names
from workbench.messages.wording import counted, listed
from workbench.runtime.memory import room_for
from workbench.tables.changes.base import CHANGING, Change, Step, new_name, with_columns, with_rows
from workbench.tables.formulas.values import Sort, Value, alike
from workbench.tables.names import find_column
from workbench.tables.size_limits import check_shape
from workbench.tables.table import Kind, Table

_MOST_NAMED = 12


@dataclass(frozen=True)
class Stack(Change):
    tag = "stack"
    columns: tuple[str, ...]
    names: str
    values: str

    @property
    def title(self) -> str:
        return f"{listed(self.columns, 4)} stacked into {self.values}"

    def _make(self, table: Table, strict: bool) -> tuple[Table, Step]:
        columns = list(dict.fromkeys(find_column(table.kinds, name) for name in self.columns))
        if len(columns) < 2:
            raise WorkbenchError("Stacking needs two columns or more.")
        kinds = {name: kind for name, kind in table.kinds.items() if name not in columns}
        which = new_name(self.names, kinds)
        values = new_name(self.values, kinds | {which: Kind.CATEGORY})
        rows, count = len(table.frame), len(columns)
        check_shape(rows * count, len(kinds) + 2)
        rest = replace(table, frame=table.frame[list(kinds)], kinds=kinds)
        rest, repeats = _with_an_id(rest, {which, values})
        with room_for(40 * rows * count, CHANGING):
            stacked = _interleaved(table, columns)
            levels = pd.Categorical.from_codes(
                np.tile(np.arange(count), rows), pd.Index(columns, dtype="str")
            )
            new = {which: (Kind.CATEGORY, levels), values: stacked.cells(rows * count)}
            made = with_columns(with_rows(rest, np.repeat(np.arange(rows), count)), new)
        units = {table.units.get(name, "") for name in columns}
        remarks = [
            f"'{values}' is blank in {counted(blank, 'row')}."
            for blank in [int(stacked.blank.sum())]
            if blank
        ]
        remarks += [f"'{repeats}' is the row's number in the file."] * (repeats not in kinds)
        if len(units - {""}) > 1:
            remarks.append(
                f"Their units differ ({listed(sorted(units - {''}))}), and were not converted."
            )
        made = replace(
            made,
            units={n: u for n, u in table.units.items() if n not in columns}
            | ({values: min(units)} if len(units) == 1 and min(units) else {}),
            labels={n: label for n, label in table.labels.items() if n not in columns},
        )
        done = Text(
            "stacked ",
            names(columns, _MOST_NAMED),
            " into ",
            Name(values),
            ", with ",
            Name(which),
            f" saying which, so that {counted(rows, 'row')} became {rows * count:,}",
        )
        makes = {which: (), values: tuple(columns)}
        return made, Step(self, done, tuple(columns), makes, tuple(remarks), repeats=repeats)


def _interleaved(table: Table, columns: list[str]) -> Value:
    values = [Value.of(table.frame[name], table.kinds[name]) for name in columns]
    known = [one for one in values if not one.blank.all()] or values
    if odd := next((one for one in known if one.sort is not known[0].sort), None):
        raise WorkbenchError(
            f"'{known[0].column}' is {known[0].sort} and '{odd.column}' is {odd.sort}, so they "
            "cannot be stacked."
        )
    empty = Value(Sort.BLANK, np.full(len(table.frame), np.nan))
    same = alike([one if one in known else empty for one in values])
    return replace(same[0], data=np.column_stack([one.data for one in same]).ravel())


def _with_an_id(table: Table, taken: set[str]) -> tuple[Table, str]:
    """The rows that come from one row are not independent, so some column must mark them."""
    if earlier := next((s.repeats for s in table.steps if s.repeats in table.kinds), None):
        return table, earlier
    for wanted in Kind.IDENTIFIER, Kind.CATEGORY:
        for name, kind in table.kinds.items():
            if kind is wanted and table.frame[name].is_unique and not table.frame[name].hasnans:
                return table, name
    name = "row"
    while name in table.kinds or name in taken:
        name += "_"
    return with_columns(table, {name: (Kind.IDENTIFIER, table.row_numbers)}), name
