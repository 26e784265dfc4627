"""The result in plain sentences, the same in the app, the summary and the report."""

import math

from workbench.results.changes import term_changes
from workbench.selection.comparison import Comparison
from workbench.wording import counted, listed, number, p_text, percent, vif_text


def what_changed(comparison: Comparison) -> list[str]:
    study, before, after = comparison.study, comparison.before, comparison.after
    key, score = next(iter(after.family.measure_labels.items()))
    now = number(after.measures[key], ".4f")
    kept = f"You kept {len(study.kept_names):,} of {counted(len(study.features), 'feature')}"
    if not study.kept_names:
        return [f"{kept}, so the model has only an intercept."]
    if study.shapes:
        kept += f", with {counted(len(study.shapes), 'shape')}"
    elif not study.dropped:
        return [f"{kept}, so the two models are the same: {score} is {now}."]
    if before is None:
        return [f"{kept}, and {score} is {now}. The rows are too few for a model with them all."]
    then = number(before.measures[key], ".4f")
    sentences = [
        f"{kept}. On the rows that were fitted, {score} went from {then} to {now}, and the "
        "largest overlap (VIF) from "
        f"{vif_text(before.largest_vif)} to {vif_text(after.largest_vif)}."
    ]
    changes = [change for change in term_changes(comparison) if change.narrowed >= 0.05]
    if changes:
        best = max(changes, key=lambda change: change.narrowed)
        sentences.append(
            f"Of {counted(len(term_changes(comparison)), 'ordinary interval')}, {len(changes):,} "
            f"narrowed by 5% or more: most for '{best.after.term}', by {best.narrowed:.0%}."
        )
    elif any(not math.isnan(change.narrowed) for change in term_changes(comparison)):
        sentences.append("No interval became noticeably narrower.")
    straight = study.analysis.fit(study.kept_names)
    if straight and (test := after.family.test(before.fit, straight)):
        verdict = "still add something" if test.p < 0.05 else "add nothing detectable"
        df = ", ".join(map(str, test.df))
        sentences.append(
            f"Together, the dropped features {verdict}: {test.name}({df}) = {test.statistic:.2f}, "
            f"{p_text(test.p)} (exploratory, as they were chosen on these rows)."
        )
    return sentences


def which_interval(comparison: Comparison) -> str:
    """Two sentences: what to report, and why."""
    study, level = comparison.study, percent(comparison.reporting.level)
    if not comparison.after.terms:
        return "There is no coefficient to report. Say what was tried, and on how many rows."
    if all(math.isnan(term.se) for term in comparison.after.terms):
        return "This model has no intervals to report. The warning below says why, and what to do."
    if comparison.confirmed and not comparison.confirmation_flaw:
        return (
            f"Report the confirmed {level} intervals. They come from {comparison.confirmed.rows:,} "
            "rows that played no part in the selection."
        )
    if study.options.holdout and not study.look and not comparison.confirmation_flaw:
        return (
            "When the selection is final, fit it on the confirmation rows and report those "
            "intervals. Until then, the ordinary ones here are exploratory."
        )
    if not study.is_selected:
        return (
            "If you meant to use all these features before you saw the data, report the ordinary "
            f"{level} intervals. Once a look at the response guides the choice, they are "
            "exploratory."
        )
    if comparison.adjustment:
        return (
            f"Report the selection-adjusted {level} intervals. The ordinary ones ignore that the "
            "features were chosen on these same rows, so they are exploratory and too narrow."
        )
    return (
        f"Report the ordinary {level} intervals as exploratory only. The features were chosen on "
        "these same rows, so those intervals are too narrow."
    )


def interval_limits(comparison: Comparison) -> list[str]:
    """Why an interval is missing or limited, and what to do instead."""
    limits = []
    if comparison.adjustment is None and comparison.after.terms:
        why = "the model with all features fits exactly, which leaves no error to estimate"
        if not comparison.after.family.has_spread:
            why = "the method covers linear models only"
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
