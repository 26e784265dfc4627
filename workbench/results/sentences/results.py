"""A results paragraph, with the numbers of Tables 1 and 2, and no claim of cause."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from workbench.inference.coefficient_estimates import estimate_of, joint_p
from workbench.inference.comparison import Comparison
from workbench.inference.estimate import Estimate, IntervalKind, Label
from workbench.inference.interval_advice import ToReport, interval_advice, interval_kind
from workbench.inference.model import Coefficient, by_size
from workbench.inference.validation import Validation
from workbench.messages.text import Name, Text, Words, listing, run_on
from workbench.messages.wording import counted, joined, p_text, percent
from workbench.results.digits import span_of, value_of
from workbench.results.naming import Naming, said, step_text
from workbench.results.sentences.effects import (
    MOST_LEVELS,
    effect_findings,
    effects_preface,
    turn_clause,
)
from workbench.results.sentences.held_out import validated_score, validation_limits
from workbench.results.tables.description import count_text, quartile_text, summary
from workbench.results.unused_rows import idle_counts
from workbench.selection import StudyState
from workbench.selection.preparation.cells import is_numeric, numbers

_MOST_ESTIMATES = 12


def results_paragraph(comparison: Comparison, validation: Validation, *closing: Text) -> Text:
    study = comparison.study
    sentences = (
        _rows(study),
        _outcome(study),
        _selection(study),
        *_estimates(comparison),
        *_in_own_units(comparison),
    )
    advice = interval_advice(comparison)
    is_blocked = advice.kind is ToReport.NONE and bool(study.kept_names) and not advice.is_intended
    caution = Text("[Before you submit: ", advice.text, "]") * is_blocked
    return run_on(
        [*sentences, *_shapes(comparison), _validation(study, validation), *closing, caution]
    )


def _rows(study: StudyState) -> Text:
    total, used, locked = (
        study.observations(),
        study.size,
        study.observations(study.analysis.prepared.locked),
    )
    fates = [f"analysed {used:,}"]
    fates += [f"held back {locked:,} for confirmation"] * bool(locked)
    why = "as incomplete" + " or empty" * bool(idle_counts(study))
    fates += [f"left out {total - used - locked:,} {why}"] * (total > used + locked)
    rows = f"Of {total:,} rows, we {joined(fates)}" if fates[1:] else f"We {fates[0]} rows"
    arranged = study.outcome.sampling.arrangement()
    return Text(
        rows, "; those analysed were" * bool(fates[1:] and arranged), arranged, " (Table 1)."
    )


def _outcome(study: StudyState) -> Text:
    outcome, clauses = study.outcome, list[Words]()
    if kinds := outcome.kinds:
        counts = outcome.tally().tolist()
        parts = [
            f"{level} in {count_text(count, 100 * count / study.size, 'row')}"
            for level, count in zip(kinds.levels, counts, strict=True)
        ]
        clauses.append(
            Text(Name(kinds.name), f" was {joined(parts if parts[2:] else parts[1:], 12)}")
        )
    if described := study.family.described(outcome):
        clauses.append(described)
    elif kinds is not outcome.observed:
        column = study.table.frame[study.response]
        # A response in words was numbered in their order.
        values = (
            numbers(column)[study.analysis.prepared.rows]
            if is_numeric(column)
            else outcome.observed.values
        )
        quartiles = quartile_text(summary(values, outcome.sampling.repeats), values).replace(
            "(", "(quartiles "
        )
        name = Naming(study).axis(study.response)
        clauses.append(f"the median of {name} was {quartiles}")
    unweighted = " and without weights" * bool(outcome.sampling.weights)
    return Text(f"In the rows analysed{unweighted}, ", run_on(clauses, ", and "), ".")


def _selection(study: StudyState) -> Words:
    candidates = counted(len(study.features), "candidate feature")
    if not study.kept_names:
        return Text(
            f"Among {candidates}, we found no evidence of an association with ",
            study.family.topic(study.outcome),
            " beyond chance (Table 2), which does not show that there is none.",
        )
    if study.is_as_planned:
        return "Table 2 gives the planned model."
    if not study.dropped:
        few = {1: "the one candidate feature", 2: "both candidate features"}
        return f"The model holds {few.get(len(study.features), f'all {candidates}')} (Table 2)."
    return f"We kept {len(study.kept_names):,} of {candidates} (Table 2)."


def _estimates(comparison: Comparison) -> Iterator[Words]:
    study, model = comparison.study, comparison.reported
    if not study.family.lists_coefficients or study.is_shrunken:  # shrunken ones are no findings
        return
    straight = set(study.findings).difference(study.block, *study.shapes)
    own = {t: estimate_of(comparison, model, t) for t in model.terms if t.feature in straight}
    known = by_size(term for term, one in own.items() if not math.isnan(one.reported[0]))
    known.sort(key=lambda term: term.feature != study.leading)
    if chosen := [
        own[term] for term in _few_levels_of_each(known, study.focused)[:_MOST_ESTIMATES]
    ]:
        lead = Text(
            "In the model of ",
            study.family.subject(study.outcome),
            " on the confirmation rows" * comparison.is_confirmed,
            f", the {model.family.coefficient_scale.name}",
            ", given the other features," * bool(study.kept_names[1:]),
            " was ",
        )
        first = [one for one in chosen if one.label.feature == study.focused]
        for group in filter(None, (first, chosen[len(first) :])):
            parts = [_estimate(comparison, one, not place) for place, one in enumerate(group)]
            found = (
                Text(run_on(parts[:-1], "; "), "; and ", parts[-1]) if parts[2:] else listing(parts)
            )
            yield Text(lead, found, ".")
            lead = Text("For the other features, it was ")
        if rest := len(known) - len(chosen):
            yield f"Table 2 has {counted(rest, 'more estimate')}."
        yield from _doubts(comparison, chosen)
    if lacking := dict.fromkeys(t.feature for t, one in own.items() if math.isnan(one.reported[0])):
        features = listing([study.variable(name).said for name in lacking])
        yield Text("These rows did not give every estimate and interval for ", features, ".")


def _few_levels_of_each(terms: list[Coefficient], focus: str | None) -> list[Coefficient]:
    """One category with many levels must not fill the paragraph."""
    shown = []
    for name, group in groupby(terms, key=lambda term: term.feature):
        own = list(group)
        largest = sorted(own, key=lambda term: -abs(term.estimate))[:MOST_LEVELS]
        shown += [term for term in own if term in largest or name == focus]
    return shown


def _estimate(comparison: Comparison, estimate: Estimate, is_first: bool) -> Text:
    kind = f"{estimate.kind} " * estimate.kind.is_widened
    name = f"{kind}{percent(comparison.reporting.level)} CI " * is_first
    unit = (
        " percentage points" if estimate.unit == "%" else f" {estimate.unit}" * bool(estimate.unit)
    )
    span = span_of(estimate)
    return Text(
        value_of(estimate), f"{unit} ({name}", span, ") ", _contrast(comparison, estimate.label)
    )


def _contrast(comparison: Comparison, label: Label) -> Text:
    variable = comparison.reported.fit.design.variable(label.feature)
    if label.level is not None:
        return Text("where ", variable.said, f" was {label.level} rather than {label.reference}")
    low, high = float(variable.values.min()), float(variable.values.max())
    if high - low == 1 and variable.is_one_step:
        return Text("where ", variable.said, f" was {said(high)} rather than {said(low)}")
    unit = Naming(comparison.study).unit(label.feature) * variable.scale.keeps_units
    unit = "percentage point" if unit == "%" else unit
    amount = unit or "unit" if label.step == 1 else f"{step_text(label.step)} {unit or 'units'}"
    return Text(f"per {amount} of ", variable.said)


def _doubts(comparison: Comparison, estimates: list[Estimate]) -> Iterator[Words]:
    study = comparison.study
    if unclear := [
        replace(study.variable(one.label.feature).said, level=one.label.level)
        for one in estimates
        if one.allows_none
    ]:
        subject, verb = ("intervals", "are") if unclear[1:] else ("interval", "is")
        yield Text(
            f"The {subject} for ",
            listing(unclear, _MOST_ESTIMATES),
            f" {verb} compatible with no association.",
        )
    if IntervalKind.EXPLORATORY in (kinds := {one.kind for one in estimates}):
        which = "The other features'" if len(kinds) > 1 else "These"
        yield f"{which} intervals are exploratory, as the features were chosen on the same rows."


def _in_own_units(comparison: Comparison) -> Iterator[Text]:
    """The effects that no single coefficient gives."""
    study = comparison.study
    if study.is_shrunken:
        return
    tells_all = not study.family.lists_coefficients and bool(study.kept_names)
    told = set(study.kept_names) if tells_all else set[str]().union(*study.shapes)
    for effects, finding in effect_findings(comparison):
        if effects[0].members or effects[0].risk_ratio or effects[0].feature in told:
            yield Text(finding, turn_clause(comparison, effects[0].feature), ".")
    if tells_all:
        yield Text(effects_preface(comparison))


def _shapes(comparison: Comparison) -> Iterator[Text]:
    study, model = comparison.study, comparison.reported
    kind = f"{interval_kind(comparison, model)} " * (
        study.is_selected and not comparison.is_confirmed
    )
    for term in (term for term in model.fit.design.terms if term.is_shape):
        first, *other = (study.variable(name).said for name in term.features)
        p, test = (
            joint_p(comparison, model, [term.name]),
            "interaction" if other else "non-linearity",
        )
        evidence = "" if math.isnan(p) else f" ({kind}{p_text(p)} for {test})"
        how = Text("depend on ", *other) if other else "follow a curve"
        yield Text("The association with ", first, " was allowed to ", how, f"{evidence}.")


def _validation(study: StudyState, found: Validation) -> Text:
    if math.isnan(found.score) or not study.kept_names or study.is_as_planned:
        return Text()
    score = validated_score(study, found, ("was", "CI", "for the model with all features"))
    doubt = "; it may be optimistic, as the folds could not repeat every choice that we made"
    return Text("The cross-validated ", score, doubt * bool(validation_limits(study, found)), ".")
