"""A first guess at the roles, from how the columns behave and then from what they are called."""

import re

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.sequences import limits
from workbench.sequences.arrays import Ints
from workbench.sequences.roles import Roles
from workbench.tables import Kind, Table

_HINTS = {
    "id": "id subject subj patient customer client user participant person account animal unit",
    "time": "time step month date day week year visit wave period quarter session trial t hour",
    "label": "label outcome class target churn churned default event died death response y status",
}
_OUTER_COLUMNS = 20
_ROWS_TRIED = 3000
_MOST_OUTCOMES = 8


def guess_roles(table: Table) -> Roles:
    frame = table.frame
    limits.ROWS.check(len(frame), "rows")
    if frame.shape[1] < 4 or len(frame) < 2:
        raise WorkbenchError(
            "Sequences need a row for each id and time, and at least four columns: an id, a time, "
            f"a label and an attribute. This table is {len(frame):,} by {frame.shape[1]}."
        )
    # In a very wide table, only the outer columns and those with a telling name are tried.
    names = [
        name
        for place, name in enumerate(table.kinds)
        if min(place, frame.shape[1] - place) < _OUTER_COLUMNS
        or any(_sounds_like(role, name) for role in _HINTS)
    ][: 4 * _OUTER_COLUMNS]
    # 0 stands for a missing value.
    codes = {name: pd.factorize(frame[name])[0] + 1 for name in names}
    distinct = {name: max(int(codes[name].max()), 1) for name in names}
    repeating = [name for name in names if 1 < distinct[name] < len(frame)]

    def with_id(id: str) -> tuple[tuple[float, ...], Roles]:
        rows = np.argsort(codes[id], kind="stable")[-_ROWS_TRIED:]
        ids = codes[id][rows]

        def as_time(name: str) -> tuple[float, ...]:
            unique = _combinations(ids, codes[name][rows]) / len(rows)
            hinted = _sounds_like("time", name) + (table.kinds[name] is Kind.DATE)
            # A measurement also tells an id's rows apart, but takes far more values to do it.
            likely = unique > (0.45 if hinted else 0.9)
            return likely, hinted, round(unique, 2), -distinct[name]

        def as_label(name: str) -> tuple[bool, ...]:
            values = codes[name][rows]
            known = ids[values > 0]
            steady = _combinations(known, values[values > 0]) == len(pd.unique(known))
            # A named label that is faulty, or has several values, should get its message and not
            # be passed over for `sex`.
            few = distinct[name] <= (_MOST_OUTCOMES if steady else 2)
            named, two = _sounds_like("label", name) and few, distinct[name] == 2
            return named, steady and (two or (named and distinct[name] > 2)), two

        time = max((name for name in names if name != id), key=as_time)
        label = max((name for name in reversed(names) if name not in (id, time)), key=as_label)
        tells_rows_apart, _, unique, _ = as_time(time)
        named = _sounds_like("id", id)
        fit = tells_rows_apart and as_label(label)[1], named, unique, -distinct[time], distinct[id]
        return fit, Roles(id, time, label)

    return max(map(with_id, repeating or names), key=lambda guess: guess[0])[1]


def _sounds_like(role: str, name: str) -> bool:
    words = re.findall(r"[a-z]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold())
    return not set(words).isdisjoint(_HINTS[role].split())


def _combinations(first: Ints, second: Ints) -> int:
    return len(pd.unique(first * (second.max(initial=0) + 1) + second))
