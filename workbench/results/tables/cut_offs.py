"""What each cut-off catches and misses among held-out rows."""

import math

import pandas as pd

from workbench.inference.performance import Measured, Performance
from workbench.messages.wording import percent
from workbench.results.digits import DASH
from workbench.results.document import Column, Line, Table
from workbench.results.naming import said

_TITLES = "Events caught", "Events missed", "False alarms", "Right when flagged"


def _cell(one: Measured) -> str:
    return (
        DASH
        if math.isnan(one.value)
        else f"{one.value:z.0%} ({100 * one.low:z.0f} to {100 * one.high:z.0f})"
    )


def cut_off_table(found: Performance | None) -> Table | None:
    if found is None or not found.cut_offs:
        return None
    lines, records = [], []
    for one in found.cut_offs:
        missed = Measured(1 - one.caught.value, 1 - one.caught.high, 1 - one.caught.low)
        cells = one.caught, missed, one.false_alarms, one.right
        lines.append(Line((percent(one.chance), *map(_cell, cells))))
        records += [
            (one.chance, title, *vars(cell).values())
            for title, cell in zip(_TITLES, cells, strict=True)
        ]
    when = "" if found.horizon is None else f" by time {said(found.horizon)}"
    return Table(
        f"Flagging the rows whose chance of the event{when} reaches a cut-off",
        (Column("Cut-off", is_text=True), *map(Column, _TITLES)),
        lines,
        (
            "On held-out rows, with 95% intervals. Events caught is the sensitivity, false alarms "
            "are a share of the rows without the event, and right when flagged is the positive "
            "predictive value.",
        ),
        pd.DataFrame(records, columns=["cut-off", "measure", "share", "low", "high"]),
    )
