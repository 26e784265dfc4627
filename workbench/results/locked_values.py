"""The reader sees every row, but its warnings must not show a value from a locked one."""

from dataclasses import replace

import numpy as np

from workbench.selection.preparation.cells import is_numeric, numbers
from workbench.selection.state import StudyState
from workbench.tables import Table
from workbench.tables.notes import suspect_notices
from workbench.tables.table import Suspect

_TOPIC = "locked"


def table_on_show(study: StudyState) -> Table:
    """The table, with its warnings reworded until the person has looked at the locked rows."""
    table, locked = study.table, study.analysis.prepared.locked
    if not (len(locked) and table.suspects) or study.look:
        return table
    suspects = tuple(_veiled(one) if _tells(one, table, locked) else one for one in table.suspects)
    plain = suspect_notices(table.suspects)
    notices = [notice for notice in table.notices if notice not in plain]
    notices += suspect_notices(one for one in suspects if one.topic != _TOPIC)
    for notice in suspect_notices(one for one in suspects if one.topic == _TOPIC):
        # A keyword or a flag would spell the values out.
        notices.append(
            replace(notice, answers=tuple(replace(a, only_in_app=True) for a in notice.answers))
        )
    return replace(table, suspects=suspects, notices=tuple(notices))


def _tells(suspect: Suspect, table: Table, locked: np.ndarray) -> bool:
    if suspect.column not in table.kinds:  # it has been stacked
        return True
    column = table.frame[suspect.column]
    if suspect.unreadable:
        return bool(column.iloc[locked].hasnans)
    given = (a.value.get(suspect.column, ()) for a in suspect.answers if isinstance(a.value, dict))
    shown = [value for values in given for value in values if not isinstance(value, str)]
    if not (shown and is_numeric(column)):
        return True
    values = numbers(column)
    if suspect.missing_codes:  # a code that the open rows have too gives nothing away
        return not np.isin(shown, np.delete(values, locked)).all()
    return bool(np.isin(values[locked], shown).any())


def _veiled(suspect: Suspect) -> Suspect:
    message = (
        f"'{suspect.column}' has values that look like mistakes, or like codes for missing. They "
        "are not shown, because some lie in the rows that are locked away."
    )
    labels = {"missing": "Treat them as missing", "real": "They are real"}
    answers = tuple(
        replace(answer, label=labels[answer.option])
        for answer in suspect.answers
        if answer.option in labels
    )
    return replace(suspect, message=message, topic=_TOPIC, detail="not shown", answers=answers)
