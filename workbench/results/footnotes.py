"""The notes under Table 2: what the numbers are, and which interval each is."""

from workbench.inference.comparison import Comparison
from workbench.inference.interval_advice import Report, interval_advice
from workbench.messages.wording import percent
from workbench.results.estimates import shows_adjusted, step_of
from workbench.results.methods import interval_kind
from workbench.results.naming import Naming
from workbench.results.prose import Prose


def model_footnotes(comparison: Comparison, has_gaps: bool) -> list[str]:
    study = comparison.study
    notes = [_scale(comparison), *_design(comparison), *_intervals(comparison)]
    if any(variable.levels[2:] for variable in study.variables):
        notes.append("The p value beside a category's name tests all its levels together (Wald).")
    if any(len(shape) == 1 for shape in study.shapes):
        notes.append(
            "A curve has no single estimate: its p value tests the whole curve, and the effect "
            "plots show it. Alone, and among all features, it is a straight line."
        )
    if any(shape[1:] for shape in study.shapes):
        notes.append(
            "An interaction (×) has one test. The estimate of each of its features holds at the "
            "other's mean or reference level."
        )
    if study.dropped:
        notes.append("An empty cell means that the feature is not in that model.")
    if comparison.before is None:
        notes.append("A model with all features could not be fitted to these rows.")
    if has_gaps:
        notes.append("A dash means that these rows give no such value.")
    return notes


def _scale(comparison: Comparison) -> str:
    study, ratio = comparison.study, comparison.after.family.ratio
    response = Naming(study).modelled(study.response, unit=True)
    what = f"{ratio}s are" if ratio else f"Coefficients are differences in mean {response}"
    stepped = any(step_of(study, name) != 1 for name in study.features)
    unless = " (unless its line says otherwise)" * stepped
    return f"{what} per unit of the feature{unless}, or against its reference level."


def _design(comparison: Comparison) -> list[str]:
    design, naming, notes = comparison.study.analysis.design, Naming(comparison.study), []
    if weights := design.outcome.weights:
        notes.append(f"The rows are weighted by {naming.plain(weights.name)}.")
    if any(variable.filled is not None for variable in design.variables):
        notes.append(
            f"Estimates are pooled over {design.imputations} imputations of the missing values."
            if design.imputations
            else "Missing values were set to the median, which makes the intervals too narrow."
        )
    return notes


def _intervals(comparison: Comparison) -> list[str]:
    study, level = comparison.study, percent(comparison.reporting.level)
    prose, advice = Prose(study), interval_advice(comparison)
    kind = prose.plain(interval_kind(comparison))
    notes = [f"CI, confidence interval. In brackets are ordinary {level} {kind}."]
    if advice.answer:
        notes.append(prose.plain(advice.text))
    if study.is_selected:
        notes.append(
            "The intervals in brackets and the p values of the selected model ignore that its "
            "features were chosen on these rows, so they are exploratory."
        )
    if shows_adjusted(comparison):
        notes.append("The adjusted interval allows for that choice (post-selection inference).")
    if study.focused and advice.kind is Report.FOCUS:
        notes.append(
            f"For {Naming(study).plain(study.focused)}, the variable of interest, double selection "
            "makes the interval in brackets approximately valid."
        )
    if comparison.confirmed:
        notes.append(
            f"{comparison.confirmation_flaw}, so they are not an independent check."
            if comparison.confirmation_flaw
            else "The confirmation rows played no part in the choice, so their intervals and p "
            "values need no adjustment."
        )
    return notes
