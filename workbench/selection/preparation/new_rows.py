"""New rows, encoded as the study's rows were. A row that cannot be says why."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, cast

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from workbench.errors import WorkbenchError
from workbench.messages.wording import listed, number
from workbench.models.arrays import Flags
from workbench.models.variables import Variable
from workbench.selection.preparation.cells import level_text
from workbench.selection.preparation.codings import CategoryCoding, Coding, NumberCoding
from workbench.tables import Kind, Table, find_column, read_table
from workbench.tables.changes.new_rows import raw_columns
from workbench.tables.columns.context import marker_texts, markers_by_column
from workbench.tables.options import Markers


def read_new_rows(content: bytes, name: str, old: Table, variables: Sequence[Variable]) -> Table:
    """With the old file's spelling of values. The layout is the new file's own."""
    first = read_table(content, name=name)
    made = {name for step in old.steps for name in step.makes}
    as_read = [variable for variable in variables if variable.name not in made]
    found = _columns(first.frame, as_read)
    kinds = {found[variable.name]: "category" for variable in as_read if variable.levels}
    sources = raw_columns(old, [variable.name for variable in variables], first.kinds)
    kinds |= {own: "category" for own, kind in sources.items() if kind is Kind.CATEGORY}
    options: dict[str, Any] = {"kinds": kinds}
    if Kind.DATE in sources.values():
        options["date_order"] = old.settings.get("date_order")
    options |= {key: old.options[key] for key in ("symbols", "merge_case") if key in old.options}
    for key in ("missing", "not_missing"):
        given = _markers(old, key)
        options[key] = {found[column]: given[column] for column in found if column in given}
    if old.settings.get("separator") and old.settings["separator"] == first.settings.get(
        "separator"
    ):
        options |= {key: old.settings.get(key) for key in ("decimal", "thousands")}
    return read_table(content, name=name, **options)


def _markers(table: Table, option: str) -> dict[str, list[str | float]]:
    return markers_by_column(
        cast(Markers, table.options.get(option, ())), list(table.as_read.kinds)
    )


def _columns(frame: pd.DataFrame, variables: Sequence[Variable]) -> dict[str, str]:
    names, found = list(map(str, frame.columns)), {}
    for variable in variables:
        with suppress(WorkbenchError):
            found[variable.name] = find_column(names, variable.name)
    if absent := [variable.name for variable in variables if variable.name not in found]:
        raise WorkbenchError(f"The new rows lack {listed(absent)}, which the model needs.")
    if repeated := [name for name in found.values() if names.count(name) > 1]:
        raise WorkbenchError(f"The new rows have more than one column {listed(repeated)}.")
    return found


@dataclass(eq=False)
class NewRows:
    usable: Flags
    values: dict[str, NDArray[Any]] = field(default_factory=dict)
    # By the row's position.
    notes: dict[int, list[str]] = field(default_factory=lambda: defaultdict(list))

    @classmethod
    def of(
        cls,
        frame: pd.DataFrame,
        old: Table,
        variables: Sequence[Variable],
        codings: Mapping[str, Coding],
    ) -> "NewRows":
        rows, markers = cls(np.ones(len(frame), dtype=bool)), _markers(old, "missing")
        names, by_name = _columns(frame, variables), frame.rename(columns=str)
        for variable in variables:
            cells, missing = by_name[names[variable.name]], markers.get(variable.name, [])
            match codings.get(variable.name):
                case CategoryCoding() as coding:
                    rows._add_levels(variable, cells, missing, coding)
                case NumberCoding(median=median):
                    rows._add_numbers(variable, cells, missing, median)
                case _:
                    rows._add_numbers(variable, cells, missing, None)
        return rows

    def note(self, rows: Flags, text: str, cells: pd.Series | None = None) -> None:
        for row in np.flatnonzero(rows).tolist():
            self.notes[row].append(text if cells is None else f"{text} ({cells.iloc[row]})")

    def _refuse(self, rows: Flags, text: str, cells: pd.Series | None = None) -> None:
        self.note(rows, f"no prediction: {text}", cells)
        self.usable &= ~rows

    def _add_levels(
        self,
        variable: Variable,
        cells: pd.Series,
        missing: list[str | float],
        coding: CategoryCoding,
    ) -> None:
        exact = {level: code for code, level in enumerate(variable.levels)}
        exact |= {level: exact[other] for level, other in coding.merged.items() if other in exact}
        loose = {_loose(level): code for level, code in exact.items()}
        places, distinct = pd.factorize(cells)
        texts = [*map(level_text, distinct), ""]
        is_blank = np.array([text in ("", *marker_texts(missing)) for text in texts])
        codes = np.array([exact.get(text, loose.get(_loose(text), -1)) for text in texts])
        codes[is_blank] = -1 if coding.blank is None else exact.get(coding.blank, -1)
        codes, is_blank = codes[places], is_blank[places]
        self._refuse((codes < 0) & is_blank, f"'{variable.name}' is blank")
        unseen = f"'{variable.name}' has a level that the model has not seen"
        self._refuse((codes < 0) & ~is_blank, unseen, cells)
        self.values[variable.name] = codes.clip(min=0)

    def _add_numbers(
        self, variable: Variable, cells: pd.Series, missing: list[str | float], median: float | None
    ) -> None:
        name, markers = variable.name, marker_texts(missing)
        is_plain = cells.dtype.kind in "iufb"
        parsed = cells if is_plain else pd.to_numeric(cells.astype(object), errors="coerce")
        values = parsed.to_numpy(dtype=float, na_value=np.nan, copy=True)
        blank = cells.isna().to_numpy() | np.isin(values, pd.to_numeric(markers, errors="coerce"))
        if not is_plain:
            blank |= cells.astype(str).str.strip().isin(["", *markers]).to_numpy()
        self._refuse(~blank & ~np.isfinite(values), f"'{name}' is not a number", cells)
        values[blank] = np.nan if median is None else median
        if median is None:
            self._refuse(blank, f"'{name}' is blank")
        else:
            self.note(
                blank, f"the blank '{name}' was filled with the median, {number(median, '.6g')}"
            )
        impossible = variable.scale.impossible(values)
        self._refuse(impossible, f"'{name}' must be {variable.scale.requirement}", cells)
        values = variable.scale.forward(np.where(impossible, np.nan, values))
        self.values[name] = np.where(np.isfinite(values), values, variable.values[0])


def _loose(text: str) -> str:
    return " ".join(text.split()).casefold()
