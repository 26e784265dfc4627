"""The tests of terms, and what is asked for about a feature's levels."""

import math
from collections.abc import Iterator

from workbench.errors import WorkbenchError
from workbench.inference.comparison import Comparison
from workbench.inference.effects import effects_by, effects_frame
from workbench.inference.levels import (
    Level,
    adjusted_means,
    compared_features,
    contrasts_frame,
    contrasts_of,
    means_frame,
)
from workbench.inference.term_tests import term_tests, tests_frame
from workbench.messages.text import Name, Text, Words
from workbench.messages.wording import capitalised, number, percent
from workbench.results.digits import DASH, estimate_cell, p_cell
from workbench.results.document import Column, Line, Table
from workbench.results.naming import Naming
from workbench.results.tables.footnotes import intervals_note


def level_tables(comparison: Comparison) -> Iterator[Table]:
    """Those that belong in the report."""
    study, (feature, by) = comparison.study, compared_features(comparison.study)
    if study.options.planned or feature or by:
        yield tests_table(comparison)
    if feature and not why_not_compared(comparison, feature):
        yield means_table(comparison, feature, None if by == feature else by)
        yield contrasts_table(comparison, feature, None if by == feature else by)
    if by:
        yield effects_by_table(comparison, by)


def why_not_compared(comparison: Comparison, feature: str) -> str:
    try:
        contrasts_of(comparison, feature)
    except WorkbenchError as problem:
        return problem.notice.finding
    return ""


def level_methods(comparison: Comparison) -> Iterator[Words]:
    feature, by = compared_features(comparison.study)
    if comparison.study.options.planned or feature or by:
        yield "Each term was tested given the others that do not contain it (type II)."
    if feature and not why_not_compared(comparison, feature):
        yield Text(
            "Adjusted means of ",
            Name(feature),
            " are predictions averaged over the rows, and their contrasts have Tukey's correction.",
        )


def tests_table(comparison: Comparison) -> Table:
    naming, fit, lines = Naming(comparison.study), comparison.reported.fit, []
    for one in term_tests(comparison):
        label = " × ".join(map(naming.modelled, one.term.features))
        label += ", its bend alone" * (one.term.is_shape and len(one.term.features) == 1)
        test = DASH
        if one.test:
            dfs = ", ".join(f"{df:,.1f}".removesuffix(".0") for df in one.test.df)
            test = f"{one.test.name}({dfs}) = {number(one.test.statistic, ',.2f')}"
        lines.append(Line((label, test, p_cell(one.p))))
    is_ratio = math.isinf(fit.df) and not fit.errors.is_robust and not comparison.widening
    notes = [
        "Each term is tested given the others that do not contain it.",
        *[
            "Except in a large table these are likelihood ratio tests, whose p values can "
            "differ a little from Wald's."
        ]
        * is_ratio,
        *["The p values allow for the selection, and so are larger than the statistics suggest."]
        * bool(comparison.widening and not comparison.is_confirmed),
        *["They are exploratory, as the model was chosen on these rows."]
        * (comparison.study.is_selected and not (comparison.widening or comparison.is_confirmed)),
    ]
    columns = Column("Term", is_text=True), Column("Test"), Column("p")
    return Table("A test of each term", columns, lines, notes, tests_frame(comparison))


def _with_by(comparison: Comparison, by: str | None, at: Level | None, outcome: str) -> list[Words]:
    own = [] if by is None or at is None else [Naming(comparison.study).value(by, at).bare]
    return [*filter(None, [outcome]), *own]


def _by_column(comparison: Comparison, by: str | None) -> list[Column]:
    study = comparison.study
    names = [*[study.response] * any(study.family.readouts(study.outcome)), *filter(None, [by])]
    return [Column(Naming(study).plain(name), is_text=True) for name in names]


def mean_title(comparison: Comparison) -> str:
    model = comparison.reported
    readout = model.family.readout(model.fit.outcome)
    if readout.scale.is_ratio:
        return f"{readout.scale.title}, to a row of averages"
    if readout.is_chance:
        return "Chance, %"
    return "Mean" if readout.transform.keeps_units else "Geometric mean"


def means_table(comparison: Comparison, feature: str, by: str | None) -> Table:
    naming, level = Naming(comparison.study), percent(comparison.reporting.level)
    lines = [
        Line(
            (
                *_with_by(comparison, by, one.at, one.estimate.label.block),
                naming.value(feature, one.level).bare,
                estimate_cell(one.estimate),
            )
        )
        for one in adjusted_means(comparison, feature, by)
    ]
    model = comparison.reported
    return Table(
        Text(
            "Adjusted values of ",
            model.family.predicted(model.fit.outcome),
            " by ",
            Name(feature),
        ),
        (
            *_by_column(comparison, by),
            Column(naming.plain(feature), is_text=True),
            Column(f"{mean_title(comparison)} ({level} CI)"),
        ),
        lines,
        (
            "Each is the mean prediction with every row set to that level.",
            intervals_note(comparison, model),
        ),
        means_frame(comparison, feature, by),
    )


def _difference_title(comparison: Comparison) -> str:
    model = comparison.reported
    scale = model.family.readout(model.fit.outcome).scale
    return (
        f"{capitalised(scale.name)}{f', {scale.unit}' * bool(scale.unit)} "
        f"({percent(comparison.reporting.level)} CI)"
    )


def contrasts_table(comparison: Comparison, feature: str, by: str | None) -> Table:
    naming, lines = Naming(comparison.study), []
    for one in contrasts_of(comparison, feature, by):
        pair = " against ".join(
            naming.value(feature, level).bare for level in (one.first, one.second)
        )
        lines.append(
            Line(
                (
                    *_with_by(comparison, by, one.at, one.estimate.label.block),
                    pair,
                    estimate_cell(one.estimate),
                    p_cell(one.estimate.p),
                )
            )
        )
    widened = " They are widened further for the selection." * bool(
        comparison.widening and not comparison.is_confirmed
    )
    is_exploratory = comparison.study.is_selected and not (
        comparison.widening or comparison.is_confirmed
    )
    return Table(
        Text("Contrasts between the levels of ", Name(feature)),
        (
            *_by_column(comparison, by),
            Column("Contrast", is_text=True),
            Column(_difference_title(comparison)),
            Column("p"),
        ),
        lines,
        (
            f"The intervals and p values hold for all the pairs{' in each group' * bool(by)} at "
            f"once, by Tukey's method.{widened}"
            + " They are exploratory, as the model was chosen on these rows."
            * is_exploratory,
        ),
        contrasts_frame(comparison, feature, by),
    )


def effects_by_table(comparison: Comparison, by: str) -> Table:
    naming, lines = Naming(comparison.study), []
    for at, effects in effects_by(comparison, by).items():
        for one in (part for effect in effects for part in effect.by_outcome()):
            end, start = (naming.value(one.feature, value).bare for value in (one.end, one.start))
            label = f"{naming.plain(one.feature)}: {end} against {start}"
            lines.append(
                Line((*_with_by(comparison, by, at, one.outcome), label, estimate_cell(one.mean)))
            )
    has_interaction = any(by in shape and shape[1:] for shape in comparison.study.shapes)
    same = (
        "The model has no interaction with it, so these cannot show whether an effect depends "
        "on it."
    )
    return Table(
        Text("The effects at each level of ", Name(by)),
        (
            *_by_column(comparison, by),
            Column("Feature", is_text=True),
            Column(_difference_title(comparison)),
        ),
        lines,
        (*[same] * (not has_interaction), intervals_note(comparison, comparison.reported)),
        effects_frame(comparison, by),
    )
