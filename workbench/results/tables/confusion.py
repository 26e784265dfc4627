"""What is mistaken for what, among outcomes with no order."""

import numpy as np
import pandas as pd

from workbench.inference.validation import validate
from workbench.messages.text import Name, Text
from workbench.results.document import Column, Line, Table
from workbench.selection import StudyState


def confusion_table(study: StudyState) -> Table | None:
    if not study.kept_names:
        return None
    if (counts := study.family.mistakes(study.outcome, lambda: validate(study).predicted)) is None:
        return None
    levels, totals = study.outcome.observed.levels, counts.sum(axis=1)
    lines = [
        Line((level, *(f"{count:,}" for count in row), f"{row[place] / totals[place]:.0%}"))
        for place, (level, row) in enumerate(zip(levels, counts.tolist(), strict=True))
    ]
    note = (
        f"Each row of the data gets the likeliest outcome under a model that has not seen it. "
        f"{np.trace(counts) / totals.sum():.0%} get their own, where always naming the commonest "
        f"would give {totals.max() / totals.sum():.0%}."
    )
    cells = [
        (seen, said, counts[i, j]) for i, seen in enumerate(levels) for j, said in enumerate(levels)
    ]
    return Table(
        Text("Which outcomes of ", Name(study.response), " are mistaken for which"),
        (
            Column("Observed", is_text=True),
            *(Column(level, "Predicted") for level in levels),
            Column("Right"),
        ),
        lines,
        (note, *["The counts are not weighted."] * bool(study.outcome.sampling.weights)),
        pd.DataFrame(cells, columns=["observed", "predicted", "rows"]),
    )
