"""What was done to the values on their way into a model, in sentences."""

from collections.abc import Mapping

import pandas as pd

from workbench.models.arrays import Indices
from workbench.models.design import Design
from workbench.models.families import FAMILIES
from workbench.wording import joined, listed


def blank_notes(
    design: Design, columns: Mapping[str, pd.Series], medians: Mapping[str, float], rows: Indices
) -> list[str]:
    def blanks(name: str) -> int:
        return int(columns[name].isna().to_numpy()[rows].sum())

    notes = []
    if filled := [name for name in medians if name in columns and blanks(name)]:
        parts = [f"'{name}' ({blanks(name):,} with {medians[name]:.6g})" for name in filled]
        notes.append(
            f"Blanks were filled with the median in {joined(parts)}. Intervals treat filled "
            "values as measured, so they are somewhat too narrow."
        )
    if gappy := [v.name for v in design.variables if v.levels and blanks(v.name)]:
        notes.append(f"Blanks count as a level of their own, (missing), in {listed(gappy)}.")
    return notes


def coding_notes(design: Design) -> list[str]:
    notes, response = [], design.response
    if logged := [v.name for v in (response, *design.variables) if v.logged]:
        notes.append(f"The natural logarithm is taken of {listed(logged)}.")
    return notes + FAMILIES[design.outcome.family].coding_notes(design.outcome)


def level_notes(selection: Design, confirmation: Design) -> list[str]:
    """Where a category's coefficients do not mean the same in the two sets of rows."""
    notes = []
    for locked in confirmation.variables:
        levels = selection.variable(locked.name).levels
        if levels[:1] != locked.levels[:1]:
            notes.append(
                f"'{locked.name}' is measured against '{locked.levels[0]}' here and against "
                f"'{levels[0]}' in the selection, so the two sets of estimates do not compare."
            )
        elif odd := sorted(set(levels) ^ set(locked.levels)):
            notes.append(f"Only one of the two sets of rows has {listed(odd)} in '{locked.name}'.")
    return notes
