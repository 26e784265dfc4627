"""The one place that decides which interval to report, and says why in two sentences."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum

from workbench.inference.comparison import Comparison
from workbench.inference.estimate import IntervalKind
from workbench.inference.model import Model
from workbench.inference.robustness import why_robust
from workbench.inference.widening import Widening
from workbench.messages.notices import Answer
from workbench.messages.text import Name, Text, Words, names
from workbench.messages.wording import percent
from workbench.selection.rowset import without
from workbench.selection.rules.recommended import TheRest


class ToReport(StrEnum):
    NONE = "none"
    CONFIRMED = "confirmed"
    FOCUS = "ordinary, for the variable of interest"
    ORDINARY = "ordinary"
    ADJUSTED = "adjusted"
    CORRECTED = "corrected"
    EXPLORATORY = "exploratory"


@dataclass(frozen=True)
class IntervalAdvice:
    kind: ToReport
    text: Text
    # What must be done before any interval can be reported.
    answer: Answer | None = None
    # Whether there are none by design, and nothing is left to do about it.
    is_intended: bool = False


def interval_advice(comparison: Comparison) -> IntervalAdvice:
    level = percent(comparison.reporting.level)
    if not comparison.after.terms:
        text = Text("There is no coefficient to report. Say what was tried, and on how many rows.")
        return IntervalAdvice(ToReport.NONE, text)
    if comparison.after.is_exact:
        text = Text(
            "Report nothing from this model: its features reproduce the response exactly. Leave "
            "out the column that gives the response away."
        )
        return IntervalAdvice(ToReport.NONE, text)
    is_shrunken = comparison.study.is_shrunken
    if not is_shrunken and all(math.isnan(term.se) for term in comparison.after.terms):
        text = Text("This model has no intervals to report. The warnings say why, and what to do.")
        return IntervalAdvice(ToReport.NONE, text)
    if label := comparison.study.analysis.likely_groups:
        text = Text(
            "Say first whether ",
            Name(label),
            " labels groups of rows. If it does, the rows are not "
            "independent, and these intervals are too narrow.",
        )
        return IntervalAdvice(ToReport.NONE, text)
    if why_not := comparison.study.analysis.open_design:
        return IntervalAdvice(ToReport.NONE, Text(why_not))
    if is_shrunken:
        text = Text(
            "Report how well the model predicts, and its equation. Its estimates are shrunken on "
            "purpose, so they have no intervals or p values."
        )
        return IntervalAdvice(ToReport.NONE, text, is_intended=True)
    if comparison.misfit:
        text = Text(
            "Do not report these intervals. The response varies more than this family allows, so "
            "they are too narrow."
        )
        return IntervalAdvice(ToReport.NONE, text, comparison.misfit.answers[0])
    if why := why_robust(comparison.study, comparison.reported.fit):
        errors = f"{comparison.study.analysis.errors(robust=True).name} errors"
        text = Text(f"Report intervals with {errors}, and not these. ", why)
        return IntervalAdvice(
            ToReport.NONE, text, Answer(f"Use {errors}", "hc3", True, purpose="get them")
        )
    level += "" if comparison.errors == "classical" else f" {comparison.errors}"
    kind, words = _choice(comparison, level)
    return IntervalAdvice(kind, Text(words))


def interval_kind(comparison: Comparison, model: Model, feature: str = "") -> IntervalKind:
    """Of the interval to report for this feature in one of the comparison's models."""
    study = comparison.study
    if model.fit.shrinkage:
        return IntervalKind.SHRUNKEN
    if model is comparison.confirmed:
        return IntervalKind.EXPLORATORY if comparison.confirmation_flaw else IntervalKind.CONFIRMED
    is_selection = model is comparison.after or model is comparison.complete
    if not (study.is_selected and is_selection):
        return IntervalKind.ORDINARY
    if feature == study.focused and interval_advice(comparison).kind is ToReport.FOCUS:
        return IntervalKind.ORDINARY
    widening = comparison.widening if model is comparison.after else None
    return widening.kind if widening else IntervalKind.EXPLORATORY


def widening_of(comparison: Comparison, model: Model, feature: str = "") -> Widening | None:
    """None where the interval to report is an ordinary one."""
    return comparison.widening if interval_kind(comparison, model, feature).is_widened else None


def _choice(comparison: Comparison, level: str) -> tuple[ToReport, Words]:
    study, kind = comparison.study, interval_kind(comparison, comparison.after)
    if comparison.confirmed and comparison.is_confirmed:
        return ToReport.CONFIRMED, (
            f"Report the confirmed {level} intervals. They come from "
            f"{comparison.confirmed.rows:,} rows that played no part in the selection."
        )
    if study.options.holdout and not study.look and not comparison.confirmation_flaw:
        return ToReport.EXPLORATORY, (
            "When the selection is final, fit it on the confirmation rows and report those "
            f"intervals. Until then, the ones here are {kind}."
        )
    if study.is_as_planned:
        return ToReport.ORDINARY, (
            f"Report the ordinary {level} intervals. The model was fixed beforehand, so there is "
            "no selection to allow for."
        )
    if not study.is_selected:
        return ToReport.ORDINARY, (
            "If you meant to use all these features before you saw the data, report the ordinary "
            f"{level} intervals. Once a look at the response guides the choice, they are "
            "exploratory."
        )
    if study.focused and not focus_flaw(comparison):
        focus = Name(study.focused)
        return ToReport.FOCUS, Text(
            "For ",
            focus,
            f", report the ordinary {level} interval, and for the others the {kind} ones. The "
            "model keeps both what predicts the response and what predicts ",
            focus,
            ", so the selection hardly biases that estimate.",
        )
    if kind.is_widened:
        return ToReport[kind.name], (
            f"Report the {kind} {level} intervals. They allow for the model having been "
            "chosen on these same rows, which makes ordinary ones too narrow."
        )
    return ToReport.EXPLORATORY, (
        f"Report the ordinary {level} intervals as exploratory only. The features were chosen on "
        "these same rows, so those intervals are too narrow."
    )


def focus_flaw(comparison: Comparison) -> Words:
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
        return Text("it needs ", names(gone, 3), ", which the model no longer has")
    return ""
