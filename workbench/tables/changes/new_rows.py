"""A table's changes, made again on new rows that come as the file had them."""

from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from workbench.errors import WorkbenchError
from workbench.messages.wording import listed
from workbench.tables.changes import Join, Recode, Stack, Step, Where
from workbench.tables.changes.base import with_columns
from workbench.tables.changes.recode import RECODED
from workbench.tables.formulas.evaluation import Evaluation
from workbench.tables.frames import as_table
from workbench.tables.names import find_column
from workbench.tables.table import Kind, Table


@dataclass(frozen=True)
class Replayed:
    frame: pd.DataFrame
    # For each condition that the study's rows met, the new rows that do not.
    unmet: dict[str, NDArray[np.bool_]]
    # The columns that tell apart the rows that stacking made of one.
    stacked_by: list[str]


def raw_columns(old: Table, wanted: Iterable[str], present: Collection[str]) -> dict[str, Kind]:
    """The present columns that the changes will read, with the kinds that they had in the file."""
    steps, _ = _plan(old, wanted, present, (), ())
    read = {name for step in steps for name in step.reads}
    return {
        own: old.as_read.kinds[name]
        for name in read & set(old.as_read.kinds)
        if (own := _found(present, name))
    }


def replayed(
    old: Table, frame: pd.DataFrame, wanted: Iterable[str], outcome: Iterable[str]
) -> Replayed:
    """No row is left out. `outcome` has the columns that new rows are not expected to have."""
    present = list(map(str, frame.columns))
    steps, inputs = _plan(old, wanted, present, frame.attrs.get(RECODED, ()), outcome)
    if not steps or frame.empty:
        return Replayed(frame, {}, [])
    by_name = frame.set_axis(pd.Index(present), axis="columns")
    given = {
        name: by_name[own].reset_index(drop=True)
        for name in inputs
        if (own := _found(present, name))
    }
    read = {name for step in steps for name in step.reads}
    table = _typed(
        old, pd.DataFrame({n: c for n, c in given.items() if n in read}, pd.RangeIndex(len(frame)))
    )
    if absent := sorted(_lacking(steps, inputs, given)):
        raise WorkbenchError(f"The new rows lack {listed(absent)}, which the model needs.")
    unmet: dict[str, NDArray[np.bool_]] = {}
    stacked_by = []
    for step in steps:
        change = step.change
        if isinstance(change, Where):
            unmet[change.condition] = Evaluation(change.condition, table, strict=False).holds() == 0
            continue
        if isinstance(change, Stack):
            unknown = (name for name in step.reads if name not in table.kinds)
            table = with_columns(
                table, {name: (Kind.NUMBER, np.full(len(table.frame), np.nan)) for name in unknown}
            )
            unmet = {text: np.repeat(rows, len(step.reads)) for text, rows in unmet.items()}
            stacked_by.append(next(iter(step.makes)))
        table = change.on(table, strict=False)
        if isinstance(change, Join):
            table = _named_as_before(table, step)
    positions = table.row_numbers - 1
    made = {name for step in steps for name in step.makes}
    columns = {
        name: cells.take(positions).array for name, cells in given.items() if name not in made
    }
    columns |= {name: table.frame[name].array for name in made if name in table.kinds}
    return Replayed(pd.DataFrame(columns, frame.index.take(positions)), unmet, stacked_by)


def _plan(
    old: Table,
    wanted: Iterable[str],
    present: Collection[str],
    recoded: Collection[str],
    outcome: Iterable[str],
) -> tuple[list[Step], set[str]]:
    """The steps that must be made again, and the columns that they start from."""
    needed, steps, unknown = set(wanted), list[Step](), old.with_sources(outcome)
    for step in reversed(old.steps):
        change, makes = step.change, needed.intersection(step.makes)
        is_given = all(_found(present, name) for name in makes)
        if isinstance(change, Where):
            is_wanted = unknown.isdisjoint(old.with_sources(step.reads)) and all(
                _is_known(old, n, present) for n in step.reads
            )
        elif isinstance(change, Recode):
            is_wanted = bool(makes) and makes.isdisjoint(recoded) and _is_raw(old, step, present)
        else:
            is_wanted = not is_given
        if is_wanted:
            steps.append(step)
            needed = needed.difference(step.makes).union(step.reads)
    return steps[::-1], needed


def _lacking(steps: list[Step], inputs: set[str], given: Collection[str]) -> set[str]:
    """Stacked columns may be absent, as they are when they hold the response."""
    spared = {name for step in steps if isinstance(step.change, Stack) for name in step.reads}
    return inputs - spared - set(given)


def _is_raw(old: Table, step: Step, present: Collection[str]) -> bool:
    """A computed column that the new rows bring along is taken to be in its final form."""
    return step.reads[0] in old.as_read.kinds or not _found(present, step.reads[0])


def _is_known(old: Table, name: str, present: Collection[str]) -> bool:
    if _found(present, name):
        return True
    step = next((s for s in old.steps if name in s.makes and name not in s.reads), None)
    return step is not None and (
        (isinstance(step.change, Stack) and not step.makes[name])
        or all(_is_known(old, one, present) for one in step.reads)
    )


def _found(present: Collection[str], name: str) -> str | None:
    with suppress(WorkbenchError):
        return find_column(present, name)
    return None


def _typed(old: Table, frame: pd.DataFrame) -> Table:
    """With the file's kinds and codes for missing, and its levels even where no row has them."""
    if frame.shape[1] == 0:
        return Table(frame, {}, np.arange(1, len(frame) + 1))
    like = {str(name): (old.as_read if name in old.as_read.kinds else old) for name in frame}
    like = {name: table for name, table in like.items() if name in table.kinds}
    kinds = {name: _kind_to_read(table, name) for name, table in like.items()}
    missing = old.options.get("missing", ())
    if isinstance(missing, dict):
        missing = {name: codes for name, codes in missing.items() if name == "*" or name in frame}
    table = as_table(frame, "the new rows", kinds=kinds, missing=missing or None)
    for name, source in like.items():
        before = source.frame[name]
        if before.dtype == "category":
            loose = {level.casefold(): level for level in before.cat.categories}
            cells = table.frame[name].map(
                lambda text, loose=loose, before=before: (
                    text if text in before.cat.categories else loose.get(text.casefold(), text)
                ),
                na_action="ignore",
            )
            levels = list(dict.fromkeys([*before.cat.categories, *cells.dropna()]))
            is_same = len(levels) == len(before.cat.categories)
            cells = pd.Series(
                pd.Categorical(
                    cells.astype(object), pd.Index(levels, dtype="str"), before.cat.ordered
                )
            )
            table = with_columns(
                table, {name: (source.kinds[name] if is_same else Kind.CATEGORY, cells)}
            )
    return table


def _kind_to_read(table: Table, name: str) -> str:
    """A few new rows may not show both values of a yes/no column."""
    cells = table.frame[name]
    if cells.dtype == "category":
        return Kind.CATEGORY
    return Kind.NUMBER if cells.dtype.kind in "iuf" else table.kinds[name]


def _named_as_before(table: Table, step: Step) -> Table:
    """A joined column was renamed if the file had its name, which the new rows may not have."""
    names = dict(zip(table.steps[-1].makes, step.makes, strict=True))
    kinds = {names.get(name, name): kind for name, kind in table.kinds.items()}
    return replace(table, frame=table.frame.rename(columns=names), kinds=kinds)
