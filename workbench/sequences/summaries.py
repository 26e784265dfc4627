"""One row per id: each attribute's mean, last value and trend."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.messages.notices import Notice
from workbench.messages.wording import counted
from workbench.sequences.arrays import Flags, Floats
from workbench.sequences.attributes import Attribute, Scale
from workbench.sequences.events import Events
from workbench.sequences.summary_names import ONE_VALUE, attributes_behind
from workbench.sequences.values import quoted
from workbench.tables import Table, as_table

Column = tuple[str, "Floats | pd.Categorical[str]"]


def summarise(events: Events, names: Sequence[str], steps: tuple[int, int] | None) -> list[Column]:
    """Only events from the first to the last of `steps` count. Missing values are skipped."""
    first, last = steps or (0, events.step_count - 1)
    inside = (events.step >= first) & (events.step <= last)
    return [part for name in names for part in _columns(events, events.attributes[name], inside)]


def _columns(events: Events, attribute: Attribute, inside: Flags) -> Iterator[Column]:
    used = inside & ~np.isnan(attribute.values)
    sequence, step, values = events.sequence[used], events.step[used], attribute.values[used]
    size, name = len(events.ids), attribute.name
    counts = np.bincount(sequence, minlength=size)

    def mean(of: Floats) -> Floats:
        totals = np.bincount(sequence, of, minlength=size)
        return np.asarray(totals / np.where(counts > 0, counts, np.nan))

    last = np.full(size, np.nan)
    last[counts > 0] = values[np.cumsum(counts)[counts > 0] - 1]
    steady = bool(np.all(values == last[sequence]))
    if attribute.scale is Scale.CATEGORICAL or (steady and attribute.categories):
        codes = np.nan_to_num(last, nan=-1).astype(int)
        words = pd.Categorical.from_codes(codes, pd.Index(attribute.categories))
        yield name if steady else f"{name} (last)", words.remove_unused_categories()
        present, frequency = np.unique(values.astype(int), return_counts=True)
        # The shares sum to 1, so that of the commonest level would be redundant.
        for code in [] if steady else np.delete(present, frequency.argmax()):
            yield f"{name} (share {attribute.categories[code]})", mean(1.0 * (values == code))
        return
    if steady:
        yield name, last
        return
    offset = 1 if attribute.scale is Scale.ORDINAL else 0
    average = mean(values)
    centred = step - mean(step.astype(float))[sequence]
    # Measured from the last value, so that a flat history has a trend of exactly 0.
    spread, joint = mean(centred**2), mean(centred * (values - last[sequence]))
    yield f"{name} (mean)", average + offset
    yield f"{name} (last)", last + offset
    yield f"{name} (trend)", np.divide(joint, spread, out=np.full(size, np.nan), where=counts > 1)


def _is_fixed(events: Events, attribute: Attribute) -> bool:
    """Such as a sex, which holds at every time, whenever it was written down."""
    known = ~np.isnan(attribute.values)
    changes = np.diff(attribute.values[known]) != 0
    return not np.any(changes & (np.diff(events.sequence[known]) == 0))


def _absence_notes(events: Events, present: Flags, span: str) -> list[str]:
    if present.all():
        return []
    if len(np.unique(events.positive[present])) < 2:
        raise WorkbenchError(
            f"The ids with a row in {span} do not have both outcomes. Widen the time range."
        )
    absent, positive = ~present, events.positive
    return [
        f"The study is about the ids that have a row in {span}, which leaves out "
        f"{counted(int(absent.sum()), 'id')}. {events.classes.title(True)} holds for "
        f"{positive[absent].mean():.0%} of those, and for {positive[present].mean():.0%} of the "
        "rest."
    ]


def _with_flat_trends(
    events: Events, ranges: Mapping[str, tuple[int, int] | None]
) -> tuple[list[Column], list[str]]:
    """An id with one value has no trend, and the wizard would leave it out for that blank.

    It gets a trend of 0, and a column of its own that keeps the 0 from bending the trend's slope.
    """
    columns: list[Column] = []
    # Attributes are often measured together, and then share one such column.
    lone: dict[bytes, tuple[Flags, list[str]]] = {}
    for name, steps in ranges.items():
        parts = dict(summarise(events, [name], steps))
        if (trend := f"{name} (trend)") in parts:
            single = np.isnan(parts[trend]) & ~np.isnan(parts[f"{name} (last)"])
            parts[trend] = np.where(single, 0.0, parts[trend])
            if single.any():
                lone.setdefault(single.tobytes(), (single, []))[1].append(name)
        columns += parts.items()
    notes = []
    for single, sharing in lone.values():
        mark = ONE_VALUE if len(lone) == 1 else f"{sharing[0]} ({ONE_VALUE})"
        columns.append((mark, single.astype(float)))
        notes.append(
            f"A trend needs two values. For {counted(int(single.sum()), 'id')} with only one of "
            f"{quoted(sharing)}, it is set to 0 so that the study loses no id, and '{mark}' is 1."
        )
    return columns, notes


def one_row_per_id(
    events: Events,
    names: Sequence[str],
    steps: tuple[int, int] | None = None,
    every_id: bool = False,
) -> Table:
    """A table for the wizard. The label keeps its name, and is 1 for the positive class.

    With `every_id`, an id with no event in `steps` gets a row of blanks. Studies saved in format 1
    or 2 were made on such a table.
    """
    roles, classes = events.roles, events.classes
    columns: dict[str, object] = {roles.id: events.ids, roles.label: events.positive.astype(int)}
    first, last = steps or (0, events.step_count - 1)
    ranges = {
        name: None if not every_id and _is_fixed(events, events.attributes[name]) else steps
        for name in names
    }
    summaries, trend_notes = _with_flat_trends(events, ranges)
    for name, values in summaries:
        while name in columns:
            name += "_"
        columns[name] = values
    span, present = events.timeline.span(first, last), np.full(len(events.ids), every_id)
    present[events.sequence[(events.step >= first) & (events.step <= last)]] = True
    notes = [
        f"One row for each {roles.id}, summarising {span}. A trend is the least-squares change "
        f"per time step. {roles.label} is 1 where it was '{classes.positive}' and 0 where it was "
        f"{' or '.join(quoted([value]) for value in classes.others)}.",
        *_absence_notes(events, present, span),
        *trend_notes,
        "These attributes and times were chosen after looking at the outcome of these same ids. "
        "Every interval from this table is exploratory, even on rows locked away now.",
    ]
    for attribute in (events.attributes[name] for name in names):
        if attribute.scale is Scale.ORDINAL and attribute.name not in columns:
            ranks = ", ".join(f"{word} = {n}" for n, word in enumerate(attribute.categories, 1))
            notes.append(f"'{attribute.name}' is summarised by rank: {ranks}.")
    name = f"{events.table.name}, one row per {roles.id}"
    name += f", {span}" * (last - first + 1 < events.step_count)
    frame = pd.DataFrame(columns)[present].reset_index(drop=True)
    table = as_table(frame, name, kinds={roles.id: "identifier"})
    # The wizard reads the table again, and makes its own notes on the columns.
    return replace(table, notices=tuple(map(Notice, notes)))


def tables_like(
    columns: Iterable[str], events: Events, steps: tuple[int, int] | None
) -> Iterator[Table]:
    """The tables that a saved study with these columns may have been made on."""
    names = [name for name in attributes_behind(columns) if name in events.attributes]
    for every_id in (False, True):
        yield one_row_per_id(events, names, steps, every_id)
