"""The coefficients before and after the selection."""

import math

import pandas as pd

from charts.coefficients import coefficient_plot
from charts.figure import Figure
from charts.labels import shorten
from workbench.inference.coefficient_estimates import estimate_of, step_of
from workbench.inference.comparison import ALL, CONFIRMED, SELECTED, Comparison
from workbench.inference.estimate import NO_INTERVAL, IntervalKind
from workbench.inference.interval_advice import interval_kind
from workbench.inference.model import Coefficient, by_size
from workbench.messages.wording import percent
from workbench.models.effect_scales import EffectScale
from workbench.results.changes import Change, term_changes
from workbench.results.digits import estimate_cell, value_of
from workbench.results.naming import Naming, per_step

_MOST_TERMS = 45
_MOST_WITH_DROPPED = 30
_ENDS = ["estimate", "low", "high", "inner_low", "inner_high"]

_TITLES = ALL, SELECTED, CONFIRMED
# A term, its coefficient in each model by that model's place in `_TITLES`, and whether it is kept.
Row = tuple[Coefficient, dict[int, Coefficient | None], bool]


def _rows(comparison: Comparison) -> tuple[list[Row], str]:
    """The terms on show, the kept ones first, and what was left out."""

    def marks(change: Change) -> dict[int, Coefficient | None]:
        is_straight = (change.after.feature,) not in comparison.study.shapes
        before = None if comparison.study.is_as_planned else change.before  # the same model
        return {0: before} | ({1: change.after, 2: change.confirmed} if is_straight else {})

    block, confirmed = comparison.study.block, comparison.confirmed
    changes = {c.after: c for c in term_changes(comparison) if c.after.feature not in block}
    for term in comparison.block_terms(comparison.after):
        changes[term] = Change(
            term, None, next(iter(comparison.block_terms(confirmed)), None) if confirmed else None
        )
    kept: list[Row] = [(term, marks(changes[term]), True) for term in by_size(changes)]
    before, gone = comparison.before.terms if comparison.before else (), comparison.study.dropped
    dropped = by_size(t for t in before if t.feature in gone and not math.isnan(t.estimate))
    if len(kept) > _MOST_TERMS:
        return kept[:_MOST_TERMS], f"Drawn: the first {_MOST_TERMS} of {len(kept):,} kept terms."
    if dropped and len(kept) + len(dropped) > _MOST_WITH_DROPPED:
        return kept, f"Not drawn: {len(dropped):,} terms of the dropped features."
    return kept + [(term, {0: term}, False) for term in dropped], ""


def coefficient_figure(comparison: Comparison) -> tuple[Figure, str]:
    """The figure and its caption."""
    scale, standardised = (
        comparison.after.family.coefficient_scale,
        comparison.reporting.standardised,
    )
    (rows, omitted), models = _rows(comparison), comparison.models
    marks, terms, naming = [], [], Naming(comparison.study)
    for place, (term, by_model, kept) in enumerate(rows):
        estimates = {
            model: estimate_of(comparison, models[_TITLES[model]], one, standardised)
            for model, one in by_model.items()
            if one and not math.isnan(one.estimate)
        }
        marks += [
            (
                place,
                model,
                term.term,
                str(estimate_cell(one)),
                one.centre,
                *one.reported_ends,
                *(one.ordinary_ends if one.kind.is_widened else NO_INTERVAL),
            )
            for model, one in estimates.items()
        ]
        printed = estimates.get(2 if comparison.is_confirmed else 1)
        text = str(value_of(printed)) if printed else "no estimate" if 1 in by_model else "curved"
        step = 1.0 if standardised else step_of(comparison.study, term.feature)
        terms.append((_label(term, step, naming), kept, text if kept else "dropped"))
    frame = pd.DataFrame(marks, columns=["row", "model", "term", "reading", *_ENDS])
    frame[_ENDS] = frame[_ENDS].astype(float)
    title, axis = _axis(scale, standardised)
    if axis == "own":
        reach = frame[_ENDS].abs().max(axis=1).groupby(frame["row"]).transform("max")
        frame[_ENDS] = frame[_ENDS].div(reach, axis=0)
    elif axis == "log":
        frame[_ENDS] = scale.convert(frame[_ENDS].clip(-20, 20).to_numpy())
    drawn = {i: name for i, name in enumerate(_TITLES) if i == 1 or (frame["model"] == i).any()}
    labels = pd.DataFrame(terms, columns=["label", "kept", "text"])
    figure = coefficient_plot(frame, labels, drawn, title, axis)
    return figure, f"{_caption(comparison)} {omitted}".strip()


def _axis(scale: EffectScale, standardised: bool) -> tuple[str, str]:
    """Its title, and its kind."""
    own = "; each row has its own scale"
    if scale.is_ratio:
        title = f"{scale.title} per {'standard deviation' if standardised else 'unit'}, or level"
        return (title, "log") if standardised else (title + own, "own")
    if standardised:
        return "Standardised coefficient", "linear"
    return f"Coefficient in original units{own}", "own"


def _label(term: Coefficient, step: float, naming: Naming) -> tuple[str, ...]:
    forms = _forms(term, step, naming)
    if not term.block:
        return forms
    return (f"{term.block}: {forms[0]}", *(f"{shorten(term.block, 12)}: {one}" for one in forms))


def _forms(term: Coefficient, step: float, naming: Naming) -> tuple[str, ...]:
    """Ever shorter forms. A cut in the middle would lose the level, which tells rows apart."""
    if term.level is None or term.reference is None:
        return (naming.modelled(term.feature) + per_step(step),)
    feature, level, reference = naming.plain(term.feature), term.level, term.reference
    return (
        f"{feature}: {level} vs {reference}",
        f"{shorten(feature, 20)}: {shorten(level, 24)} vs {shorten(reference, 12)}",
        f"{shorten(feature, 14)}: {shorten(level, 12)} vs {shorten(reference, 12)}",
        f"{shorten(feature, 9)}: {shorten(level, 12)}",
    )


def _caption(comparison: Comparison) -> str:
    errors, reporting = (
        "" if comparison.errors == "classical" else f" ({comparison.errors})",
        comparison.reporting,
    )
    kind = interval_kind(comparison, comparison.after)
    caption = f"Lines: {percent(reporting.level)} intervals{errors}"
    if kind is IntervalKind.SHRUNKEN:
        caption += ". The selected model's estimates are shrunken, and have none."
    elif kind.is_widened:
        caption += (
            f", {kind} for the selected model. Ticks mark its ordinary intervals, to compare with "
            "those among all features."
        )
    else:
        caption += ", exploratory for the selection." if comparison.study.is_selected else "."
    whose = "confirmed" if comparison.is_confirmed else "selected"
    caption += f" Numbers: the {whose} model's estimates."
    if comparison.study.shapes:
        caption += " Curves and interactions are in the effect plots."
    design = comparison.after.fit.design
    if note := design.outcome.family.coefficient_note(design.outcome):
        caption += f" {note}"
    if comparison.block:
        caption += " A block is shown for one standard deviation of its weighted sum."
    if reporting.standardised and any(variable.is_one_step for variable in design.variables):
        caption += " A level or a yes/no code is shown whole, and not per standard deviation."
    return caption
