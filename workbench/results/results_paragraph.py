"""A results paragraph, with the numbers of Tables 1 and 2, and no claim of cause."""

import math

import numpy as np

from workbench.models.inference.block_test import wald_p
from workbench.models.results import Coefficient, Interval, Model
from workbench.results.description_table import count_text, quartile_text, summary
from workbench.results.digits import minus
from workbench.results.estimates import Shown, shows_adjusted, step_of
from workbench.results.held_out import validation_limits
from workbench.results.naming import Naming, said
from workbench.results.prose import Prose
from workbench.selection.comparison import Comparison
from workbench.selection.effects import reported_model
from workbench.selection.preparation.columns import numbers
from workbench.selection.validation import Validation
from workbench.wording import counted, joined, p_text, percent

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

    def sample(self) -> list[str]:
        study, prepared = self._study, self._study.analysis.prepared
        total, used, locked = len(study.table.frame), len(prepared.rows), len(prepared.locked)
        fates = [f"analysed {used:,}"]
        fates += [f"held back {locked:,} for confirmation"] * bool(locked)
        fates += [f"left out {total - used - locked:,} as incomplete"] * (total > used + locked)
        rows = f"Of {total:,} rows, we {joined(fates)}" if fates[1:] else f"We {fates[0]} rows"
        response = prepared.design.response
        if response.levels:
            counts = np.bincount(response.values).tolist()
            parts = [
                f"{level} in {count_text(count, 100 * count / used)}"
                for level, count in zip(response.levels, counts, strict=True)
            ]
            shown = parts[1:] if prepared.design.outcome.event else parts
            outcome = f"{self._naming.plain(study.response)} was {joined(shown, 12)}"
        else:
            values = numbers(study.table.frame[study.response])[prepared.rows]
            quartiles = quartile_text(summary(values), values).replace("(", "(quartiles ")
            outcome = f"the median of {self._naming.axis(study.response)} was {quartiles}"
        return [f"{rows} (Table 1).", f"In the rows analysed, {outcome}."]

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
            parts = [self._estimate(term, first=not place) for place, term in enumerate(chosen)]
            listing = f"{'; '.join(parts[:-1])}; and {parts[-1]}" if parts[2:] else joined(parts)
            sentences.append(
                f"In the model of {Prose(study).subject}{where}, the {what}{given} was {listing}."
            )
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
        scale = " on the logarithmic scale" * study.analysis.design.response.logged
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
        return term.adjusted_ci if self._is_adjusted else term.ci

    def _largest(self, terms: list[Coefficient]) -> list[Coefficient]:
        """The variable of interest first, then the strongest. Levels stay together."""
        sizes: dict[str, float] = {}
        for term in terms:
            size = abs(term.estimate * term.shown_scale)
            sizes[term.feature] = max(size, sizes.get(term.feature, 0.0))
        focus = getattr(self._study, "focused", None)
        ranked = sorted(terms, key=lambda t: (t.feature != focus, -sizes[t.feature], t.feature))
        return ranked[:_MOST_ESTIMATES]

    def _estimate(self, term: Coefficient, first: bool) -> str:
        shown = Shown.of(term, self._study)
        span = shown.digits.span(shown.adjusted if self._is_adjusted else shown.ci)
        kind = "selection-adjusted " * self._is_adjusted
        label = f"{kind}{percent(self._comparison.reporting.level)} CI " * first
        is_slope = not (self._model.family.ratio or self._model.fit.design.response.logged)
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
        unit = "" if variable.logged else self._naming.unit(term.feature)
        unit, step = "percentage point" if unit == "%" else unit, step_of(self._study, term.feature)
        amount = unit or "unit" if step == 1 else f"{step:,.0f} {unit or 'units'}"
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
            sentences.append(
                "These intervals are exploratory, as the features were chosen on the same rows."
            )
        return sentences
