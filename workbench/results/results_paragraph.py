"""A results paragraph, with the numbers of Tables 1 and 2, and no claim of cause."""

import math

import numpy as np

from workbench.inference.comparison import Comparison
from workbench.inference.effects import reported_model
from workbench.inference.interval_advice import Report, interval_advice
from workbench.inference.model import Coefficient, Interval, Model
from workbench.inference.validation import Validation
from workbench.messages.wording import counted, joined, p_text, percent
from workbench.models.block_test import wald_p
from workbench.results.description_table import count_text, quartile_text, summary
from workbench.results.digits import minus
from workbench.results.estimates import Shown, shows_adjusted, step_of, step_text
from workbench.results.held_out import validation_limits
from workbench.results.naming import Naming, said
from workbench.results.prose import Prose
from workbench.selection.preparation.columns import numbers

_MOST_ESTIMATES = 12


def results_paragraph(comparison: Comparison, validation: Validation) -> str:
    writer = _Writer(comparison)
    return " ".join(
        [
            *writer.sample(),
            writer.selection(),
            *writer.estimates(),
            *writer.shapes(),
            *writer.validation(validation),
        ]
    )


class _Writer:
    def __init__(self, comparison: Comparison) -> None:
        self._comparison, self._study = comparison, comparison.study
        self._model: Model = reported_model(comparison)
        self._naming = Naming(self._study, quotes=False)
        self._is_adjusted = shows_adjusted(comparison) and not comparison.is_confirmed
        self._advice = interval_advice(comparison)
        # The feature whose ordinary interval holds in spite of the selection.
        self._vouched_for = self._study.focused if self._advice.kind is Report.FOCUS else None

    def sample(self) -> list[str]:
        study, prepared = self._study, self._study.analysis.prepared
        total, used, locked = len(study.table.frame), len(prepared.rows), len(prepared.locked)
        fates = [f"analysed {used:,}"]
        fates += [f"held back {locked:,} for confirmation"] * bool(locked)
        fates += [f"left out {total - used - locked:,} as incomplete"] * (total > used + locked)
        rows = f"Of {total:,} rows, we {joined(fates)}" if fates[1:] else f"We {fates[0]} rows"
        if clusters := prepared.design.outcome.clusters:
            groups = counted(prepared.design.outcome.group_count, "group")
            rows += "; those analysed were" * bool(fates[1:])
            rows += f" in {groups} of {self._naming.plain(clusters.name)}"
        unweighted = " and without weights" * bool(study.options.weights)
        return [f"{rows} (Table 1).", f"In the rows analysed{unweighted}, {self._outcome()}."]

    def _outcome(self) -> str:
        study, prepared = self._study, self._study.analysis.prepared
        outcome, said_of = prepared.design.outcome, []
        for variable in filter(None, (outcome.status, outcome.observed)):
            if variable.levels:
                counts = np.bincount(variable.values, minlength=len(variable.levels)).tolist()
                parts = [
                    f"{level} in {count_text(count, 100 * count / len(prepared.rows))}"
                    for level, count in zip(variable.levels, counts, strict=True)
                ]
                shown = parts if parts[2:] else parts[1:]
                said_of.append(f"{self._naming.plain(variable.name)} was {joined(shown, 12)}")
                continue
            values = numbers(study.table.frame[variable.name])[prepared.rows]
            quartiles = quartile_text(summary(values), values).replace("(", "(quartiles ")
            # This is not the median time to the event, which censored rows would put later.
            censored = ", censored or not," * bool(outcome.status)
            said_of.append(
                f"the median of {self._naming.axis(variable.name)}{censored} was {quartiles}"
            )
        return ", and ".join(said_of)

    def selection(self) -> str:
        study = self._study
        candidates = counted(len(study.features), "candidate feature")
        if not study.kept_names:
            return (
                f"Among {candidates}, we found no evidence of an association with "
                f"{self._naming.plain(study.response)} beyond chance (Table 2), which does not "
                "show that there is none."
            )
        if not study.dropped:
            return (
                f"The model holds {'all' if study.features[1:] else 'the'} {candidates} (Table 2)."
            )
        return f"We kept {len(study.kept_names):,} of {candidates} (Table 2)."

    def estimates(self) -> list[str]:
        study, family = self._study, self._model.family
        shaped = {name for shape in study.shapes for name in shape}
        own = [t for t in self._model.terms if t.feature in set(study.kept_names) - shaped]
        known = [term for term in own if not math.isnan(self._interval(term)[0])]
        sentences = []
        if chosen := self._largest(known):
            what = family.ratio.lower() or "difference in the mean"
            where = " on the confirmation rows" * self._comparison.is_confirmed
            given = ", given the other features," * bool(study.kept_names[1:])
            lead = f"In the model of {Prose(study).subject}{where}, the {what}{given} was"
            first = [term for term in chosen if term.feature == study.focused]
            for terms in filter(None, (first, [term for term in chosen if term not in first])):
                parts = [self._estimate(term, first=not place) for place, term in enumerate(terms)]
                listing = (
                    f"{'; '.join(parts[:-1])}; and {parts[-1]}" if parts[2:] else joined(parts)
                )
                sentences.append(f"{lead} {listing}.")
                lead = "For the other features, it was"
            if rest := len(known) - len(chosen):
                sentences.append(f"Table 2 has {counted(rest, 'more estimate')}.")
            sentences += self._doubts(chosen)
        if lacking := dict.fromkeys(t.feature for t in own if math.isnan(self._interval(t)[0])):
            names = joined(list(map(self._naming.modelled, lacking)))
            sentences.append(f"These rows did not give every estimate and interval for {names}.")
        return sentences

    def shapes(self) -> list[str]:
        fit, sentences = self._model.fit, []
        for term in (term for term in fit.design.terms if term.is_shape):
            first, *other = map(self._naming.modelled, term.features)
            p = wald_p(fit, [term.name])
            test = "interaction" if other else "non-linearity"
            kind = "exploratory " * (self._study.is_selected and not self._comparison.is_confirmed)
            evidence = "" if math.isnan(p) else f" ({kind}{p_text(p)} for {test})"
            how = f"depend on {other[0]}" if other else "follow a curve"
            sentences.append(f"The association with {first} was allowed to {how}{evidence}.")
        return sentences

    def validation(self, found: Validation) -> list[str]:
        study = self._study
        if math.isnan(found.score) or not study.kept_names:
            return []
        score, low, high, everything = (
            minus(f"{value:z.2f}") for value in (found.score, *found.interval, found.all_features)
        )
        scale = " on the logarithmic scale" * (not study.outcome.response.scale.keeps_units)
        text = (
            f"The cross-validated {found.measure.label}{scale} was {score} (95% CI {low} to {high})"
        )
        if (study.dropped or study.shapes) and not math.isnan(found.all_features):
            text += f", against {everything} for the model with all features"
        if validation_limits(study, found):
            text += (
                "; it may be optimistic, as the folds could not repeat every choice that we made"
            )
        return [f"{text}."]

    def _interval(self, term: Coefficient) -> Interval:
        return term.adjusted_ci if self._adjusts(term) else term.ci

    def _adjusts(self, term: Coefficient) -> bool:
        return self._is_adjusted and term.feature != self._vouched_for

    def _largest(self, terms: list[Coefficient]) -> list[Coefficient]:
        """The variable of interest first, then the strongest. Levels stay together."""
        sizes: dict[str, float] = {}
        for term in terms:
            size = abs(term.estimate * term.shown_scale)
            sizes[term.feature] = max(size, sizes.get(term.feature, 0.0))
        focus = self._study.focused
        ranked = sorted(terms, key=lambda t: (t.feature != focus, -sizes[t.feature], t.feature))
        return ranked[:_MOST_ESTIMATES]

    def _estimate(self, term: Coefficient, first: bool) -> str:
        shown = Shown.of(term, self._study)
        span = shown.digits.span(shown.adjusted if self._adjusts(term) else shown.ci)
        kind = "selection-adjusted " * self._adjusts(term)
        label = f"{kind}{percent(self._comparison.reporting.level)} CI " * first
        is_slope = not (
            self._model.family.ratio or (not self._model.fit.design.response.scale.keeps_units)
        )
        unit = self._naming.unit(self._study.response) * is_slope
        unit = " percentage points" if unit == "%" else f" {unit}" * bool(unit)
        return f"{shown.digits.number(shown.estimate)}{unit} ({label}{span}) {self._contrast(term)}"

    def _contrast(self, term: Coefficient) -> str:
        name, variable = (
            self._naming.modelled(term.feature),
            self._model.fit.design.variable(term.feature),
        )
        if term.level is not None:
            return f"where {name} was {term.level} rather than {term.reference}"
        low, high = float(variable.values.min()), float(variable.values.max())
        if high - low == 1 and np.isin(variable.values, [low, high]).all():
            return f"where {name} was {said(high)} rather than {said(low)}"
        unit = "" if (not variable.scale.keeps_units) else self._naming.unit(term.feature)
        unit, step = "percentage point" if unit == "%" else unit, step_of(self._study, term.feature)
        amount = unit or "unit" if step == 1 else f"{step_text(step)} {unit or 'units'}"
        return f"per {amount} of {name}"

    def _doubts(self, terms: list[Coefficient]) -> list[str]:
        sentences = []
        unclear = [
            term for term in terms if self._interval(term)[0] <= 0 <= self._interval(term)[1]
        ]
        if names := [
            self._naming.modelled(term.feature) + f" ({term.level})" * (term.level is not None)
            for term in unclear
        ]:
            subject, verb = ("intervals", "are") if names[1:] else ("interval", "is")
            sentences.append(
                f"The {subject} for {joined(names, _MOST_ESTIMATES)} {verb} compatible with no "
                "association."
            )
        if self._study.is_selected and not (self._is_adjusted or self._comparison.is_confirmed):
            which = "The other features'" if self._vouched_for else "These"
            sentences.append(
                f"{which} intervals are exploratory, as the features were chosen on the same rows."
            )
        if self._advice.answer:
            sentences.append(f"[Before you submit: {Prose(self._study).plain(self._advice.text)}]")
        return sentences
