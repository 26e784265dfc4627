"""The result in plain sentences, the same in the app, the summary and the report."""

import math

from workbench.inference.comparison import Comparison
from workbench.inference.interval_advice import focus_flaw, interval_advice
from workbench.messages.notices import Notice, Voice
from workbench.messages.wording import counted, listed, number, p_text, vif_text
from workbench.models.block_test import wald_test
from workbench.results.changes import term_changes


def what_changed(comparison: Comparison) -> list[str]:
    study, before, after = comparison.study, comparison.before, comparison.after
    key, score = next(iter(after.family.measure_labels)), after.family.score.label
    now = number(after.measures[key], ".4f")
    kept = f"You kept {len(study.kept_names):,} of {counted(len(study.features), 'feature')}"
    if not study.kept_names:
        return [f"{kept}, so the model predicts the same for every row."]
    if study.shapes:
        kept += f", with {counted(len(study.shapes), 'shape')}"
    elif not study.dropped:
        return [f"{kept}, so the two models are the same: {score} is {now}."]
    if before is None:
        return [f"{kept}, and {score} is {now}. There is no model with them all."]
    then = number(before.measures[key], ".4f")
    sentences = [
        f"{kept}. On the rows that were fitted, {score} went from {then} to {now}, and the "
        "largest overlap (VIF) from "
        f"{vif_text(before.largest_vif)} to {vif_text(after.largest_vif)}."
    ]
    compared = [change for change in term_changes(comparison) if not math.isnan(change.narrowed)]
    changes = [change for change in compared if change.narrowed >= 0.05]
    if changes:
        best = max(changes, key=lambda change: change.narrowed)
        sentences.append(
            f"Of {counted(len(compared), 'ordinary interval')}, {len(changes):,} "
            f"narrowed by 5% or more: most for '{best.after.term}', by {best.narrowed:.0%}."
        )
    elif compared:
        sentences.append("No interval became noticeably narrower.")
    straight, test = study.analysis.fit(study.kept_names), None
    if before.fit.is_robust or before.fit.between is not None:
        test = wald_test(before.fit, study.dropped)
    elif straight:
        test = after.family.test(before.fit, straight)
    if test:
        verdict = "still add something" if test.p < 0.05 else "add nothing detectable"
        df = ", ".join(map(str, test.df))
        sentences.append(
            f"Together, the dropped features {verdict}: {test.name}({df}) = {test.statistic:.2f}, "
            f"{p_text(test.p)} (exploratory, as they were chosen on these rows)."
        )
    return sentences


def which_interval(comparison: Comparison, voice: Voice = Voice.REPORT) -> str:
    advice = interval_advice(comparison)
    return Notice(advice.text, tuple(filter(None, [advice.answer]))).text(voice)


def interval_limits(comparison: Comparison) -> list[str]:
    """Why an interval is missing or limited, and what to do instead."""
    if comparison.is_confirmed:
        return []
    limits = []
    if (
        comparison.study.focused
        and comparison.study.is_selected
        and (flaw := focus_flaw(comparison))
    ):
        limits.append(
            f"The ordinary interval for '{comparison.study.focused}' is only exploratory, because "
            f"{flaw}."
        )
    if comparison.adjustment is None and comparison.after.terms:
        why = "the model with all features fits exactly, which leaves no error to estimate"
        if comparison.before and comparison.before.fit.unbounded is not None:
            why = "the model with all features has terms with no finite estimate"
        elif comparison.study.shapes:
            why = "they allow for a choice among the features, but not for a search for shapes"
        elif comparison.study.preselected:
            why = "these candidates were themselves picked by looking at the response"
        elif gone := comparison.study.withdrawn:
            why = (
                f"you dropped {listed(gone, 3)} and then took {'them' if gone[1:] else 'it'} out "
                "of the candidates in step 1, and they must allow for every candidate that you saw"
            )
        elif comparison.before is None:
            why = "they need the model with all features"
        instead = (
            "Use the confirmation rows instead."
            if comparison.study.options.holdout and not comparison.confirmation_flaw
            else "Instead, check the model on new data, or lock away confirmation rows in step 1 "
            "before you select."
        )
        if comparison.study.preselected:
            instead = "Instead, check the model on new data."
        limits.append(f"There are no selection-adjusted intervals: {why}. {instead}")
    return limits


def ordinary_name(comparison: Comparison) -> str:
    return "ordinary, exploratory" if comparison.study.is_selected else "ordinary"
