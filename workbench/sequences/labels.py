"""One two-valued label for each id."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.sequences.arrays import Flags, Ints
from workbench.sequences.values import natural_key, quoted, shown
from workbench.tables import Kind
from workbench.wording import counted


@dataclass(frozen=True)
class Classes:
    column: str
    positive: str
    negative: str

    def title(self, positive: bool) -> str:
        return f"{self.column} = {self.positive if positive else self.negative}"


def read_labels(
    column: pd.Series, kind: Kind, sequence: Ints, ids: pd.Index, positive: str | None
) -> tuple[Flags, Classes]:
    """Whether each id is in the positive class. Every id has a label in at least one row."""
    name = str(column.name)
    codes, distinct = pd.factorize(column, sort=True)
    values = [shown(value) for value in distinct]
    if len(values) == 1:
        raise WorkbenchError(
            f"The label '{name}' has a single class, {quoted(values)}. "
            "There must be ids of two classes to compare."
        )
    if len(values) > 2:
        raise WorkbenchError(
            f"The label '{name}' must have two values, but has {len(values):,}: {quoted(values)}. "
            "Choose another column, or recode this one into two classes."
        )
    has_first, has_second = (np.bincount(sequence, codes == code) > 0 for code in (0, 1))
    if len(changing := ids[has_first & has_second]):
        raise WorkbenchError(
            f"The label '{name}' changes within {counted(len(changing), 'id')}: "
            f"{quoted(list(changing))}. Each id needs one label for its whole sequence, "
            "such as its final outcome."
        )
    if positive is None and (kind is Kind.YES_NO or column.dtype.kind in "iuf"):
        positive = values[1]
    elif positive is None:
        sizes = dict(zip(values, (has_first.sum(), has_second.sum()), strict=True))
        positive = min(sorted(values, key=natural_key, reverse=True), key=sizes.__getitem__)
    elif positive not in values:
        raise WorkbenchError(f"'{name}' has no value '{positive}'. It has {quoted(values)}.")
    second = positive == values[1]
    return has_second if second else has_first, Classes(name, positive, values[not second])
