"""What was done to the values on their way into a model, in sentences."""

from dataclasses import replace

from workbench.messages.wording import joined, listed, number
from workbench.models.design import Design
from workbench.models.recoding import Recoding
from workbench.models.variables import by_scale
from workbench.selection.options import Options
from workbench.selection.preparation.cells import Cells
from workbench.selection.preparation.codings import Coding, NumberCoding, ValueCoding


def blank_notes(cells: Cells, design: Design, features: list[Coding]) -> list[str]:
    def blanks(name: str) -> int:
        return cells.count(cells.blank(name))

    notes = []
    if parts := [
        f"'{one.name}' ({blanks(one.name):,} with {number(one.median, '.6g')})"
        for one in features
        if isinstance(one, NumberCoding) and one.median is not None and blanks(one.name)
    ]:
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


def coding_notes(design: Design, response: Coding, options: Options) -> list[str]:
    outcome = design.outcome
    notes = [
        f"The {scale.noun} is taken of {listed(names)}."
        for scale, names in by_scale([outcome.observed, *design.variables]).items()
    ]
    notes += outcome.family.coding_notes(outcome)
    if isinstance(response, ValueCoding) and not response.levels:
        order = sorted(response.codes, key=response.codes.__getitem__)
        notes.append(
            f"'{response.name}' is numbered 1 to {len(order)}, in the order {' < '.join(order)}."
        )
    if unused := [
        level
        for level in options.order
        if level.casefold() not in map(str.casefold, outcome.observed.levels)
    ]:
        notes.append(
            f"No row that is used has {listed(unused)}, so the model leaves that rating out."
        )
    notes += outcome.sampling.data_notes()
    notes += [
        f"In '{name}', {listed(levels)} count as one level."
        for name, levels in options.merged.items()
    ]
    return notes


def recoding_notes(design: Design, wanted: Recoding, done: Recoding) -> list[str]:
    """`design` is as it was before."""
    known = {v.name: v for v in (design.outcome.observed, *design.variables)}
    scaled = by_scale(replace(known[name], scale=scale) for name, scale in done.scales)
    notes = [
        f"By a decision, the {s.noun} is taken of {listed(names)}." for s, names in scaled.items()
    ]
    notes += [
        f"In '{name}', {listed(sorted(some))} count as one level." for name, some in done.merges
    ]
    return notes + [
        f"The decision to take the {scale.noun} of '{name}' no longer applies, since its values or "
        "the kind of model do not allow that now."
        for name, scale in wanted.scales
        if (name, scale) not in done.scales and name in known and known[name].scale != scale
    ]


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
