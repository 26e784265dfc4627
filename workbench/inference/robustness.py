"""Whether a model's classical errors will do."""

import math

import numpy as np

from workbench.errors import WorkbenchError
from workbench.inference.checks import diagnose
from workbench.inference.model import term_name
from workbench.messages.text import Text
from workbench.models.fit import Fit
from workbench.models.sampling.errors import HC3
from workbench.selection import Action, Decision, Step, StudyState

# HC3 errors run a little large by design, and in few rows they are noisy.
_UNEQUAL, _FEWEST_ROWS = 1.2, 15


def why_robust(study: StudyState, fit: Fit) -> Text:
    """Empty where the fit's own errors will do. With an aim, a failed check is reason enough."""
    if fit.errors.is_robust or study.is_shrunken or not study.analysis.has_choice_of_errors:
        return Text()
    if term := _understated(study, fit):
        return Text(
            "The spread differs between rows, which makes these too narrow, most of all for ",
            term,
            ".",
        )
    is_checked = study.aim or study.analysis.family.checks_its_errors
    diagnosis = diagnose(study) if is_checked and _is_the_selection(study, fit) else None
    if diagnosis and any(check.asks_for_robust_errors for check in diagnosis.checks):
        return Text("The checks find that the spread is not what these intervals assume.")
    return Text()


def robust_errors(study: StudyState) -> list[Decision]:
    """The decision to use them, if the selected model needs them."""
    fit = _selected_fit(study)
    return [robust_decision(study)] if fit and why_robust(study, fit) else []


def robust_decision(study: StudyState) -> Decision:
    reason = "the spread of the residuals is not what classical errors assume"
    # The check against the fitted values may well pass, so the log says where it shows.
    if (fit := _selected_fit(study)) and (term := _understated(study, fit)):
        reason = f"the classical error for {term!s} is clearly smaller than its robust one"
    return Decision(study.response, Action.ROBUST, Step.MODEL, reason)


def _selected_fit(study: StudyState) -> Fit | None:
    try:
        fit = study.rowset.fit(study.terms, study.reporting.robust)
    except WorkbenchError:  # it does not converge, and the comparison will say so
        return None
    return fit if fit and fit.rank else None


def _is_the_selection(study: StudyState, fit: Fit) -> bool:
    return fit.design.row_numbers is study.row_numbers


def _understated(study: StudyState, fit: Fit) -> Text:
    return study.analysis.cache.get(("understated", fit), lambda: _most_understated(study, fit))


def _most_understated(study: StudyState, fit: Fit) -> Text:
    """The term whose classical error falls shortest of its HC3 error, if by more than chance."""
    df = fit.solution.residual_df
    if (
        study.analysis.errors(robust=True) is not HC3
        or fit.family.is_exact(fit)
        or df < _FEWEST_ROWS
    ):
        return Text()
    robust = study.rowset.fit(study.terms, robust=True) if _is_the_selection(study, fit) else None
    robust = robust or (fit if fit.between is not None else fit.family.with_robust_errors(fit))
    weights = fit.slope_weights
    ratios = np.nan_to_num(robust.combine(weights)[1] / fit.combine(weights)[1])
    if not ratios.max(initial=0.0) > max(_UNEQUAL, 1 + 3.5 / math.sqrt(df)):
        return Text()
    slope = fit.slopes[ratios.argmax()]
    return term_name(fit.design, slope.term.name, slope.level(fit.design))
