"""The one place that decides which interval to report, and says why in two sentences."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from workbench.inference.comparison import Comparison
from workbench.messages.notices import Answer
from workbench.messages.wording import listed, percent
from workbench.selection.rowset import without
from workbench.selection.rules.recommended import TheRest

# HC3 errors run a little large by design, and in few rows they are noisy.
_UNEQUAL, _FEWEST_ROWS = 1.2, 15


class Report(StrEnum):
    NONE = "none"
    CONFIRMED = "confirmed"
    FOCUS = "ordinary, for the variable of interest"
    ORDINARY = "ordinary"
    ADJUSTED = "adjusted"
    EXPLORATORY = "exploratory"


@dataclass(frozen=True)
class IntervalAdvice:
    kind: Report
    text: str
    # What must be done before any interval can be reported.
    answer: Answer | None = None


def interval_advice(comparison: Comparison) -> IntervalAdvice:
    level = percent(comparison.reporting.level)
    if not comparison.after.terms:
        text = "There is no coefficient to report. Say what was tried, and on how many rows."
        return IntervalAdvice(Report.NONE, text)
    if all(math.isnan(term.se) for term in comparison.after.terms):
        text = "This model has no intervals to report. The warnings say why, and what to do."
        return IntervalAdvice(Report.NONE, text)
    if label := comparison.study.analysis.likely_groups:
        text = (
            f"Say first whether '{label}' labels groups of rows. If it does, the rows are not "
            "independent, and these intervals are too narrow."
        )
        return IntervalAdvice(Report.NONE, text)
    if comparison.misfit:
        text = (
            "Do not report these intervals. The response varies more than this family allows, so "
            "they are too narrow."
        )
        return IntervalAdvice(Report.NONE, text, comparison.misfit.answers[0])
    if term := _understated(comparison):
        text = (
            "Report intervals with HC3 errors, and not these. The spread differs between rows, "
            f"which makes these too narrow, most of all for '{term}'."
        )
        return IntervalAdvice(
            Report.NONE, text, Answer("Use HC3 errors", "hc3", True, purpose="get them")
        )
    level += "" if comparison.errors == "classical" else f" {comparison.errors}"
    kind, text = _choice(comparison, level)
    return IntervalAdvice(kind, text)


def _choice(comparison: Comparison, level: str) -> tuple[Report, str]:
    study = comparison.study
    if comparison.confirmed and comparison.is_confirmed:
        return Report.CONFIRMED, (
            f"Report the confirmed {level} intervals. They come from "
            f"{comparison.confirmed.rows:,} rows that played no part in the selection."
        )
    if study.options.holdout and not study.look and not comparison.confirmation_flaw:
        return Report.EXPLORATORY, (
            "When the selection is final, fit it on the confirmation rows and report those "
            "intervals. Until then, the ordinary ones here are exploratory."
        )
    if not study.is_selected:
        return Report.ORDINARY, (
            "If you meant to use all these features before you saw the data, report the ordinary "
            f"{level} intervals. Once a look at the response guides the choice, they are "
            "exploratory."
        )
    if study.focused and not focus_flaw(comparison):
        others = "selection-adjusted" if comparison.adjustment else "exploratory"
        return Report.FOCUS, (
            f"For '{study.focused}', report the ordinary {level} interval, and for the others the "
            f"{others} ones. The model keeps both what predicts the response and what predicts "
            f"'{study.focused}', so the selection hardly biases that estimate."
        )
    if comparison.adjustment:
        return Report.ADJUSTED, (
            f"Report the selection-adjusted {level} intervals. The ordinary ones ignore that the "
            "features were chosen on these same rows, so they are exploratory and too narrow."
        )
    return Report.EXPLORATORY, (
        f"Report the ordinary {level} intervals as exploratory only. The features were chosen on "
        "these same rows, so those intervals are too narrow."
    )


def focus_flaw(comparison: Comparison) -> str:
    """Why double selection does not vouch for the variable of interest; empty where it does."""
    study = comparison.study
    if study.preselected:
        return "the candidates were picked by looking at the response"
    if any(why.rule and study.focused in shape for shape, why in study.shapes.items()):
        return "its shape was found by a search"
    constraints = replace(study.situation.constraints, dropped=frozenset())
    needed = (
        TheRest.under(study.rules).target(replace(study.situation, constraints=constraints)).names
    )
    if gone := without(needed, study.kept_names):
        return f"it needs {listed(gone, 3)}, which the model no longer has"
    return ""


def _understated(comparison: Comparison) -> str:
    """The term whose classical error falls shortest of its HC3 error, if by more than chance."""
    model = (
        comparison.confirmed
        if comparison.confirmed and comparison.is_confirmed
        else comparison.after
    )
    fit = model.fit
    if (
        fit.is_robust
        or not model.family.has_spread
        or model.is_exact
        or fit.solution.residual_df < _FEWEST_ROWS
    ):
        return ""

    def compute() -> str:
        rowset = comparison.study.rowset
        robust = (
            rowset.fit(comparison.study.terms, robust=True) if model is comparison.after else None
        )
        robust = robust or (
            fit if fit.between is not None else model.family.with_robust_errors(fit)
        )
        weights = fit.to_own_units[1:]
        ratios = np.nan_to_num(robust.combine(weights)[1] / fit.combine(weights)[1])
        labels = np.array(fit.design.labels, dtype=object)[fit.solution.estimated]
        limit = max(_UNEQUAL, 1 + 3.5 / math.sqrt(fit.solution.residual_df))
        return str(labels[ratios.argmax()]) if ratios.max(initial=0.0) > limit else ""

    return comparison.study.analysis.cache.get(("understated", model), compute)
