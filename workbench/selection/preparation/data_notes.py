"""What was done to the values on their way into a model, in sentences."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from workbench.messages.wording import joined, listed
from workbench.models.arrays import Indices
from workbench.models.design import Design
from workbench.models.families import FAMILIES
from workbench.selection.preparation.columns import is_numeric
from workbench.selection.preparation.orders import known_order
from workbench.selection.preparation.outcomes import levels_of
from workbench.selection.settings import Options
from workbench.tables import Table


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
    if drawn := [
        f"'{v.name}' ({blanks(v.name):,})" for v in design.variables if v.imputed is not None
    ]:
        notes.append(
            f"Blanks in {joined(drawn)} were imputed {design.imputations} times. That assumes that "
            "the other columns explain why they are blank."
        )
    if gappy := [v.name for v in design.variables if v.levels and blanks(v.name)]:
        notes.append(f"Blanks count as a level of their own, (missing), in {listed(gappy)}.")
    return notes


def coding_notes(design: Design) -> list[str]:
    notes, response = [], design.response
    if logged := [v.name for v in (response, *design.variables) if (not v.scale.keeps_units)]:
        notes.append(f"The natural logarithm is taken of {listed(logged)}.")
    return notes + FAMILIES[design.outcome.family].coding_notes(design.outcome)


def choice_notes(table: Table, response: str, design: Design, options: Options) -> list[str]:
    outcome, column, notes = design.outcome, table.frame[response], []
    if not outcome.observed.levels and not is_numeric(column):
        order = known_order(column) or levels_of(column)
        notes.append(
            f"'{response}' is numbered 1 to {len(order)}, in the order {' < '.join(order)}."
        )
    if unused := [
        level
        for level in options.order
        if level.casefold() not in map(str.casefold, outcome.observed.levels)
    ]:
        notes.append(
            f"No row that is used has {listed(unused)}, so the model leaves that rating out."
        )
    if outcome.clusters:
        notes.append(
            f"The rows form {outcome.group_count:,} groups by '{outcome.clusters.name}'. Errors "
            "allow for rows being alike within a group, and folds and resamples take whole "
            "groups."
        )
    if outcome.weights:
        effective = design.rows / np.mean(outcome.row_weights**2)
        notes.append(
            f"'{outcome.weights.name}' holds sampling weights: a row stands for that many of the "
            "population. They are not counts of repeated rows, nor precisions. The errors are "
            f"sandwich errors, and the rows are worth about {effective:,.0f} unweighted ones."
        )
    notes += [
        f"In '{name}', {listed(levels)} count as one level."
        for name, levels in options.merged.items()
    ]
    return notes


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
