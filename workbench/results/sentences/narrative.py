"""The result in plain sentences, the same in the app, the summary and the report."""

import math
from functools import partial

from workbench.inference.comparison import Comparison
from workbench.inference.correction import departure, has_rows_to_correct
from workbench.inference.interval_advice import focus_flaw, interval_advice
from workbench.inference.model import term_name
from workbench.messages.notices import Voice
from workbench.messages.text import Level, Name, Text, Words, listing, names, run_on
from workbench.messages.wording import counted, number, p_text, vif_text
from workbench.models.block_test import wald_test
from workbench.results.changes import NOTICEABLE, term_changes
from workbench.selection import StudyState
from workbench.selection.rowset import without


def what_changed(comparison: Comparison) -> list[Words]:
    study, before, after = comparison.study, comparison.before, comparison.after
    key, score = next(iter(after.family.measure_labels.items()))
    score = score[0].lower() + score[1:] if score[1].islower() else score
    now = number(after.measures[key], ".4f")
    kept = f"You kept {len(study.kept_names):,} of {counted(len(study.features), 'feature')}"
    if not study.kept_names:
        return [f"{kept}, so the model tells no row from another."]
    if study.is_as_planned:
        return [f"The model holds what was planned, and its {score} is {now}."]
    if study.shapes:
        kept += f", with {counted(len(study.shapes), 'shape')}"
    elif not (study.dropped or study.is_shrunken):
        return [f"{kept}, so the two models are the same: {score} is {now}."]
    if before is None:
        return [f"{kept}, and {score} is {now}. There is no model with them all."]
    then = number(before.measures[key], ".4f")
    sentences: list[Words] = [
        f"{kept}. On the rows that were fitted, {score} went from {then} to {now}, and the "
        "largest overlap (VIF) from "
        f"{vif_text(before.largest_vif)} to {vif_text(after.largest_vif)}."
    ]
    compared = [change for change in term_changes(comparison) if not math.isnan(change.narrowed)]
    changes = [change for change in compared if change.narrowed >= NOTICEABLE]
    if changes:
        best = max(changes, key=lambda change: change.narrowed)
        sentences.append(
            Text(
                f"Of {counted(len(compared), 'ordinary interval')}, {len(changes):,} "
                f"narrowed by {NOTICEABLE:.0%} or more: most for ",
                term_name(after.fit.design, best.after.feature, best.after.level),
                Text(" and the outcome ", Level(best.after.block)) * bool(best.after.block),
                f", by {best.narrowed:.0%}.",
            )
        )
    elif compared:
        sentences.append("No interval became noticeably narrower.")
    straight, test = study.analysis.fit(study.kept_names), None
    if before.fit.errors.is_robust or before.fit.between is not None:
        test = wald_test(before.fit, study.dropped)
    elif straight:
        test = after.family.test(before.fit, straight)
    if test:
        verdict = "still add something" if test.p < 0.05 else "add nothing detectable"
        df = ", ".join(str(round(one)) for one in test.df)
        sentences.append(
            f"Together, the dropped features {verdict}: {test.name}({df}) = {test.statistic:.2f}, "
            f"{p_text(test.p)} (exploratory, as they were chosen on these rows)."
        )
    return sentences


def which_interval(comparison: Comparison, voice: Voice = Voice.REPORT) -> Text:
    advice = interval_advice(comparison)
    return run_on([advice.text, advice.answer.phrase(voice) if advice.answer else ""])


def interval_limits(comparison: Comparison) -> list[Text]:
    """Why an interval is missing or limited, and what to do instead."""
    study, limits = comparison.study, list[Text]()
    if (
        comparison.is_confirmed
        or comparison.after.is_exact
        or study.is_as_planned
        or study.is_shrunken
    ):
        return limits
    if study.focused and study.is_selected and (flaw := focus_flaw(comparison)):
        lead = Text("The ordinary interval for ", Name(study.focused))
        limits.append(Text(lead, " is only exploratory, because ", flaw, "."))
    if not (comparison.adjustment or comparison.widening) and comparison.after.terms:
        instead = (
            "Instead, check the model on new data."
            if study.preselected
            else "Use the confirmation rows instead."
            if study.options.holdout and not comparison.confirmation_flaw
            else "Instead, check the model on new data, or lock away confirmation rows in step 1 "
            "before you select."
        )
        why = _why_unadjusted(comparison)
        limits.append(Text("There are no selection-adjusted intervals: ", why, f". {instead}"))
    if comparison.after.terms and (why := departure(study)):
        limits.append(Text(f"The advice's own correction does not apply, because {why}."))
    return limits


def _why_unadjusted(comparison: Comparison) -> Words:
    study = comparison.study
    if not has_rows_to_correct(study):
        return "they need the model with all features, which has too many columns for these rows"
    if comparison.before and comparison.before.fit.unbounded is not None:
        return "the model with all features has terms with no finite estimate"
    if study.shapes:
        return "they allow for a choice among the features, but not for a choice of shapes"
    if study.has_searched_scales:
        return "they allow for a choice among the features, but not for a choice of scales"
    if study.preselected:
        return "these candidates were themselves picked by looking at the response"
    if gone := study.withdrawn:
        return Text(
            "you dropped ",
            names(gone, 3),
            f" and then took {'them' if gone[1:] else 'it'} out of the candidates in step 1, and "
            "they must allow for every candidate that you saw",
        )
    if comparison.before is None:
        return "they need the model with all features"
    return "the model with all features fits exactly, which leaves no error to estimate"


def focus_reasons(study: StudyState) -> list[Text]:
    """Why each feature stays beside the variable of interest."""
    if study.focused is None:
        return []
    focus, others = Name(study.focused), without(study.kept_names, [study.focused])
    strength = partial(study.analysis.strength_between, focus.column)
    shared = [
        Text(Name(name), f" (strength {abs(strength(name)):.2f})")
        for name in others
        if name in study.confounders
    ]
    found = Text(
        "Kept as possible confounders, because they predict ", focus, ": ", listing(shared, 15), "."
    )
    rest, required = without(others, study.confounders), study.situation.constraints.required
    chosen = without(rest, required)
    own, why = (
        without(rest, chosen),
        "Kept for the response's sake" if study.rules_used else "Also kept",
    )
    return [
        found if shared else Text("No feature was kept as a confounder of ", focus, "."),
        *[Text(f"{why}: ", names(chosen, 15), ".")] * bool(chosen),
        *[Text("Kept by a pin or another decision by hand: ", names(own, 15), ".")] * bool(own),
    ]
