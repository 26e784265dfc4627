"""One label for each id: whether it has the event."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.messages.wording import counted
from workbench.sequences.arrays import Flags, Ints
from workbench.sequences.values import quoted, shown
from workbench.tables.events import default_event


@dataclass(frozen=True)
class Classes:
    column: str
    positive: str
    # The values that make up the negative class.
    others: tuple[str, ...]

    def title(self, positive: bool) -> str:
        if positive:
            return f"{self.column} = {self.positive}"
        if len(self.others) == 1:
            return f"{self.column} = {self.others[0]}"
        return f"{self.column} ≠ {self.positive}"


def label_values(column: pd.Series) -> tuple[Ints, list[str]]:
    """Each row's index among the values, which are in the order that the wizard gives them."""
    codes, distinct = pd.factorize(column, sort=True)
    return codes, [shown(value) for value in distinct]


def read_labels(
    column: pd.Series, sequence: Ints, ids: pd.Index, event: str | None
) -> tuple[Flags, Classes]:
    """Whether each id has the event. Every id has a label in at least one row."""
    name = str(column.name)
    codes, values = label_values(column)
    if len(values) == 1:
        raise WorkbenchError(
            f"The label '{name}' has a single class, {quoted(values)}. "
            "There must be ids of two classes to compare."
        )
    if event is None and len(values) > 2:
        raise WorkbenchError(
            f"The label '{name}' must have two values, but has {len(values):,}: {quoted(values)}. "
            "Make it yes/no by setting one value, the event, against all the others, or choose "
            "another column."
        )
    event = default_event(values) if event is None else event
    if event not in values:
        raise WorkbenchError(f"'{name}' has no value '{event}'. It has {quoted(values)}.")
    is_event = codes == values.index(event)
    has_event, has_other = (
        np.bincount(sequence, rows) > 0 for rows in (is_event, ~is_event & (codes >= 0))
    )
    if len(changing := ids[has_event & has_other]):
        raise WorkbenchError(
            f"The label '{name}' changes within {counted(len(changing), 'id')}: "
            f"{quoted(list(changing))}. Each id needs one label for its whole sequence, "
            "such as its final outcome."
        )
    return has_event, Classes(name, event, tuple(value for value in values if value != event))
