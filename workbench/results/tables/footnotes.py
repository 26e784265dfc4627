"""The notes under Table 2: what the numbers are, and which interval each is."""

import math

from workbench.inference.coefficient_estimates import step_of
from workbench.inference.comparison import Comparison
from workbench.inference.estimate import IntervalKind
from workbench.inference.interval_advice import ToReport, interval_advice, interval_kind
from workbench.inference.model import Model
from workbench.messages.text import (
    Text,
    Words,
    run_on,
)
from workbench.messages.wording import percent
from workbench.models.block_test import wald_p
from workbench.results.naming import Naming
from workbench.selection import StudyState

_SHRUNKEN = "The selected model's estimates are shrunken, so they have no intervals or p values."


def model_footnotes(comparison: Comparison, has_gaps: bool) -> list[Words]:
    study = comparison.study
    notes: list[Words] = [scale_note(comparison), *_design(comparison), *_intervals(comparison)]
    if any(variable.levels[2:] for variable in study.variables):
        notes.append("The p value beside a category's name tests all its levels together (Wald).")
    notes.append(study.family.test_note)
    notes += shape_notes(study, " Alone, and among all features, it is a straight line.")
    if study.dropped:
        notes.append("An empty cell means that the feature is not in that model.")
    if comparison.before is None:
        notes.append("A model with all features could not be fitted to these rows.")
    if has_gaps:
        notes.append("A dash means that these rows give no such value.")
    return list(filter(None, notes))


def intervals_note(comparison: Comparison, model: Model, has_p: bool = False) -> Words:
    """For a table of one model."""
    kind = interval_kind(comparison, model)
    if kind is IntervalKind.SHRUNKEN:
        return _SHRUNKEN
    if kind is IntervalKind.CONFIRMED:
        return "The intervals come from the confirmation rows."
    if kind.is_widened:
        widened = f"The intervals{' and p values' * has_p} are {kind}."
        return run_on([widened, _focus_note(comparison)])
    exploratory = ", and exploratory" * (kind is not IntervalKind.ORDINARY)
    return f"The intervals in brackets are ordinary ones{exploratory}."


def shape_notes(study: StudyState, of_curves: str = "") -> list[str]:
    curves = (
        "A curve has no single estimate: its p value tests the whole curve, and the effect plots "
        f"show it.{of_curves}"
    )
    interactions = (
        "An interaction (×) has one test. The estimate of each of its features holds at the "
        "other's mean or reference level."
    )
    if study.is_shrunken:
        return ["The effect plots and the equation give the curves and interactions."] * bool(
            study.shapes
        )
    fit = study.rowset.fit(study.terms, study.reporting.robust) if study.shapes else None
    terms = fit.design.terms if fit else ()
    is_untested = fit and any(math.isnan(wald_p(fit, [t.name])) for t in terms if t.is_shape)
    untested = (
        f"A shape has a dash for its p value where the {study.outcome.sampling.unit}s are too few "
        "to test all its columns at once, or one of them has no estimate."
    )
    sizes = set(map(len, study.shapes))
    block = (
        "The features of the block matter only together. Their coefficients are the weights of one "
        "sum, and cannot be read one by one; the block's is for one standard deviation of that sum."
    )
    notes = [note for size, note in ((1, curves), (2, interactions)) if size in sizes]
    return notes + [untested] * bool(is_untested) + [block] * bool(study.block)


def scale_note(comparison: Comparison) -> str:
    study, scale = comparison.study, comparison.after.family.coefficient_scale
    response = Naming(study).modelled(study.response, unit=True)
    what = f"{scale.title}s are{scale.meaning.format(response)}"
    stepped = any(step_of(study, name) != 1 for name in study.features)
    unless = " (unless its line says otherwise)" * stepped
    return f"{what} per unit of the feature{unless}, or against its reference level."


def _design(comparison: Comparison) -> list[Words]:
    design = comparison.study.analysis.prepared.design
    notes: list[Words] = [design.outcome.sampling.footnote()]
    if any(variable.filled is not None for variable in design.variables):
        notes.append(
            f"Estimates are pooled over {design.imputations} imputations of the missing values."
            if design.imputations
            else "Missing values were set to the median, which makes the intervals too narrow."
        )
    return notes


def _intervals(comparison: Comparison) -> list[Words]:
    study, level = comparison.study, percent(comparison.reporting.level)
    fit, advice = comparison.after.fit, interval_advice(comparison)
    if fit.shrinkage:
        return [
            _SHRUNKEN,
            f"In the other models, in brackets are ordinary {level} confidence intervals (CI).",
        ]
    kind, widening = fit.outcome.sampling.intervals(fit), comparison.widening
    lead = "Outside the selected model, in" if widening else "In"
    notes: list[Words] = [
        Text(f"CI, confidence interval. {lead} brackets are ordinary {level} ", kind, ".")
    ]
    if fit.profile and not all(model.fit.profile for model in comparison.models.values()):
        notes.append("The model with all features is too large for those, and has Wald's.")
    if advice.answer:
        notes.append(advice.text)
    if widening:
        notes.append(
            f"The selected model's intervals and p values are {widening.kind}: they are widened "
            "because that model was chosen on these rows."
        )
    elif study.is_selected:
        notes.append(
            "The intervals in brackets and the p values of the selected model ignore that its "
            "features were chosen on these rows, so they are exploratory."
        )
    notes.append(_focus_note(comparison))
    if comparison.confirmed:
        notes.append(
            f"{comparison.confirmation_flaw}, so they are not an independent check."
            if comparison.confirmation_flaw
            else "The confirmation rows played no part in the choice, so their intervals and p "
            "values need no adjustment."
        )
    return notes


def _focus_note(comparison: Comparison) -> str:
    study = comparison.study
    if not study.focused or interval_advice(comparison).kind is not ToReport.FOCUS:
        return ""
    return (
        f"For {Naming(study).plain(study.focused)}, the variable of interest, the interval is the "
        "ordinary one, which double selection makes approximately valid."
    )
