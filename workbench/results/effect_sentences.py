"""One sentence for each kept feature, in the data's own units, and with no claim of cause."""

import math
from dataclasses import replace
from itertools import groupby

import numpy as np

from workbench.inference.averaging import Averager, middle_level
from workbench.inference.comparison import Comparison
from workbench.inference.effects import Effect, effects_of, reported_model
from workbench.inference.interval_advice import Report, interval_advice
from workbench.inference.model import NO_INTERVAL
from workbench.messages.wording import capitalised, counted, joined, percent
from workbench.results.naming import Naming, said, to_precision, with_unit

_MOST_LEVELS = 3
_ROWS_FOR_A_TURN = 500


def effects_preface(comparison: Comparison) -> str:
    level = percent(comparison.reporting.level)
    if comparison.is_confirmed:
        intervals = f"{level} intervals from the confirmation rows"
    elif _shows_adjusted(comparison):
        intervals = f"ordinary {level} intervals, and then those adjusted for the selection"
    else:
        intervals = f"{'exploratory ' * comparison.study.is_selected}{level} intervals"
    if interval_advice(comparison).kind is Report.FOCUS:
        intervals += "; the first needs no adjustment"
    alike = " between rows that are alike in the other features" * (
        len(comparison.study.kept_names) > 1
    )
    return f"These are differences{alike}, and need not be causes. In brackets are {intervals}."


def effect_sentences(comparison: Comparison, *, quotes: bool = True) -> list[str]:
    writer = _Writer(comparison, Naming(comparison.study, quotes=quotes))
    groups = groupby(effects_of(comparison), key=lambda effect: effect.feature)
    return [writer.sentence(name, list(effects)) for name, effects in groups]


def _shows_adjusted(comparison: Comparison) -> bool:
    return (
        comparison.adjustment is not None
        and comparison.study.is_selected
        and not comparison.is_confirmed
    )


class _Writer:
    def __init__(self, comparison: Comparison, naming: Naming) -> None:
        self._comparison, self._model, self._naming = comparison, reported_model(comparison), naming
        outcome = self._model.fit.design.outcome
        self._subject = self._model.family.mean_name(
            outcome, self._naming.quoted(outcome.response.name)
        )
        if self._model.family.chances(outcome):
            level = middle_level(outcome.observed)
            rating = self._naming.value(outcome.observed.name, level) + " or higher" * (
                level != outcome.observed.levels[-1]
            )
            self._subject = (
                f"the chance that {self._naming.quoted(outcome.response.name)} is {rating}"
            )
        # With no mean to speak of, an effect is the ratio itself.
        self._is_ratio = not self._model.intercepts
        if self._is_ratio:
            self._subject = f"the {self._model.family.ratio.lower()}"
        self._is_vouched_for = interval_advice(comparison).kind is Report.FOCUS

    def sentence(self, name: str, effects: list[Effect]) -> str:
        feature, known = self._naming.quoted(name), [e for e in effects if not math.isnan(e.size)]
        if not known:
            return f"{feature} has no estimate: the warnings say why."
        start = self._naming.value(name, known[0].start)
        known = list(map(self._as_told, known))
        if self._is_vouched_for and name == self._comparison.study.focused:
            known = [replace(effect, adjusted=NO_INTERVAL) for effect in known]
        if len(effects) == 1:
            where = (
                f"where {feature} is {self._naming.value(name, known[0].end)} rather than {start}"
            )
            is_name = self._subject == self._naming.quoted(self._comparison.study.response)
            subject = self._subject if is_name else capitalised(self._subject)
            text = f"{subject} is {self._change(known[0])} {where}"
            return f"{text}{self._ratio(known[0])}{self._doubt(known[0])}{self._shapes(name)}."
        largest = sorted(known, key=self._size, reverse=True)[:_MOST_LEVELS]
        parts = [f"{self._change(e)} for {self._naming.value(name, e.end)}" for e in largest]
        rest = len(effects) - len(largest)
        more = f" ({counted(rest, 'more level')} in the table)" * bool(rest)
        text = (
            f"Compared with rows where {feature} is {start}, {self._subject} is "
            f"{joined(parts)}{more}"
        )
        return f"{text}{self._shapes(name)}."

    def _as_told(self, effect: Effect) -> Effect:
        """A rating is told by the chance of its upper part, which people can picture."""
        if effect.upper:
            size, low, high = effect.upper
            # The adjustment widens every interval of one model by the same factor.
            more = (high - size) * np.ptp(effect.adjusted) / np.ptp(effect.interval)
            return replace(
                effect, size=size, interval=(low, high), adjusted=(size - more, size + more)
            )
        return effect

    def _size(self, effect: Effect) -> float:
        return abs(math.log(max(effect.size, 1e-300)) if self._is_ratio else effect.size)

    def _ratio(self, effect: Effect) -> str:
        if self._is_ratio or not effect.ratio:
            return ""
        name = self._model.family.ratio.lower()
        size = to_precision([effect.ratio[0]], effect.ratio[2] - effect.ratio[1])[0]
        return f", {'an' if name[0] in 'aeiou' else 'a'} {name} of {size}"

    def _change(self, effect: Effect) -> str:
        """ "lower by 11 kg (5 to 17)": the interval's signs follow the word."""
        response, sign = self._model.fit.design.response, math.copysign(1, effect.size)
        scale, unit = (
            (100.0, "%")
            if self._model.fit.design.outcome.is_relative
            else self._model.family.difference(1.0)
        )
        scale, unit = (100.0, "percentage points") if effect.chances else (scale, unit)
        scale, unit = (
            (1.0, "") if self._is_ratio else (scale, unit or self._naming.unit(response.name))
        )
        intervals = [effect.interval, *[effect.adjusted] * _shows_adjusted(self._comparison)]
        ends = [
            sorted(sign * scale * end for end in pair)
            for pair in intervals
            if not math.isnan(pair[0])
        ]
        width = ends[0][1] - ends[0][0] if ends else math.nan
        size = with_unit(to_precision([abs(scale * effect.size)], width)[0], unit)
        ranges = "; adjusted ".join(" to ".join(to_precision(pair, width)) for pair in ends)
        word = "" if self._is_ratio else "higher by " if sign > 0 else "lower by "
        return f"{word}{size} ({ranges or 'no interval'})"

    def _doubt(self, effect: Effect) -> str:
        if (effect.feature,) in self._comparison.study.shapes:
            return ""
        none = int(self._is_ratio)
        if effect.interval[0] <= none <= effect.interval[1]:
            return ", but the interval includes no difference"
        if _shows_adjusted(self._comparison) and effect.adjusted[0] <= none <= effect.adjusted[1]:
            return ", but the adjusted interval includes no difference"
        return ""

    def _shapes(self, name: str) -> str:
        shapes, remarks = self._comparison.study.shapes, []
        if (name,) in shapes:
            remarks.append(f"the relation is curved{self._turn(name)}")
        if partners := [other for s in shapes if name in s for other in s if other != name]:
            others = joined(list(map(self._naming.quoted, partners)))
            remarks.append(f"that is an average, as the difference depends on {others}")
        return "".join(f"; {remark}" for remark in remarks)

    def _turn(self, name: str) -> str:
        """Between its quartiles a U can show no difference, so its turning point is said."""
        fit = self._model.fit
        variable = fit.design.variable(name)
        averager = Averager(
            self._model.family, fit, self._comparison.study.options.seed, _ROWS_FOR_A_TURN
        )
        low, high = np.quantile(variable.values, [0.05, 0.95]).tolist()
        grid = np.linspace(low, high, 41)
        means = np.array([averager.mean({name: value}).value for value in grid])
        for word, heights in (("lowest", means), ("highest", -means)):
            place = int(heights.argmin())
            if min(heights[0], heights[-1]) - heights[place] > 0.2 * np.ptp(means):
                values = variable.scale.inverse(grid)
                near = round(values[place], 1 - math.floor(math.log10(np.ptp(values))))
                return f", and {word} near {with_unit(said(near), self._naming.unit(name))}"
        return ""
