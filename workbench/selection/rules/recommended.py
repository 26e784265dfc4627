"""The way to the recommended set, in the wizard's three steps."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from workbench.messages import references
from workbench.messages.text import Cited, Text
from workbench.messages.wording import p_text
from workbench.selection.advice.explanation import Explanation
from workbench.selection.advice.explanation_method import explanation_method
from workbench.selection.advice.forecast import Forecast
from workbench.selection.advice.preparation import SEARCHES
from workbench.selection.advice.reasons import reasons_for
from workbench.selection.advice.recommendation import Recommendation, recommendation
from workbench.selection.decisions import Action, Decision, Step
from workbench.selection.rowset import TIE_DIGITS, Names, without
from workbench.selection.rules.base import Rule, Situation
from workbench.selection.rules.pair_search import Pair, PairSearch, pairs_by_name
from workbench.selection.settings import RuleSettings, require_aim


@dataclass(frozen=True)
class Recommended(Rule):
    max_features: int
    # What counts as weak alone, and as a close pair. They decide the step, and never the set.
    min_relevance: float
    max_correlation: float
    aim: str = ""

    def __post_init__(self) -> None:
        if self.aim:
            require_aim(self.aim)

    @classmethod
    def under(cls, rules: RuleSettings) -> Self:
        return cls(rules.max_features, rules.min_relevance, rules.max_correlation, rules.aim or "")

    @property
    def has_aim(self) -> bool:
        return bool(self.aim)

    def target(self, situation: Situation) -> Recommendation:
        search = SEARCHES[self.aim] if self.aim else recommendation
        return search(situation.rowset, situation.constraints, self.max_features)

    def unwanted(self, situation: Situation) -> Names:
        """The kept features that are not in the set, the least relevant first."""
        ranked = situation.rowset.most_relevant(situation.kept)
        return without(ranked[::-1], self.wanted(situation))

    def wanted(self, situation: Situation) -> Names:
        """The set, with the exchanges that were made for a curve."""
        exchanges = {} if self.aim else dict(situation.for_their_curve)
        found = self.target(situation)
        gone = set(exchanges.values()) - found.required
        return tuple(dict.fromkeys([*without(found.names, gone), *exchanges]))

    def holds(self, situation: Situation, drops: list[Decision]) -> list[bool]:
        if not any(drop.on_earlier_data for drop in drops):
            return [True] * len(drops)
        wanted = self.target(situation).names
        return [not drop.on_earlier_data or drop.feature not in wanted for drop in drops]

    def describe(self) -> str:
        return "as outside the set that this procedure chose"

    def method(self, situation: Situation) -> Text:
        found = self.target(situation)
        chance = (
            f"p ≤ {max(found.chance, 0.001):.3f}" if found.chance < 0.003 else p_text(found.chance)
        )
        test = Text(
            "We first tested whether the best single candidate, the best difference of two "
            f"correlated ones, or all together were related to the response ({chance}, by ",
            found.test.method,
            ")",
        )
        if not found.beats_chance:
            return Text(test, ", and found no evidence that they were.")
        if isinstance(found, Forecast):
            return Text(test, ". ", found.method)
        if isinstance(found, Explanation):
            return Text(test, ". ", explanation_method(found))
        return Text(
            test,
            ". We then searched by adding, removing and exchanging features for the set of "
            f"{found.limit} with the smallest deviance after a penalty of "
            f"{found.criterion.per_column:.3g} for each term, ",
            Cited("corrected for small samples", references.HURVICH_1989),
            "; among near-equal sets we preferred the one with less collinearity.",
        )

    def companions(self) -> tuple[Rule, ...]:
        return tuple(stage(**vars(self)) for stage in (WeakAlone, Repeated, TheRest))


@dataclass(frozen=True)
class WeakAlone(Recommended):
    name, step = "recommended: weak", Step.RELEVANCE

    def weak(self, situation: Situation, names: Iterable[str]) -> Names:
        relevance = situation.rowset.relevance_of
        return tuple(n for n in names if round(relevance(n), TIE_DIGITS) < self.min_relevance)

    def select(self, situation: Situation) -> Names:
        return without(situation.kept, self._drops(situation))

    def suggest(self, situation: Situation) -> list[Decision]:
        found = self.target(situation)
        reasons, relevance = reasons_for(found), situation.rowset.relevance_of
        if not found.beats_chance:
            drops = self._drops(situation)
            return [self.decision(n, reasons.against(n), chance=found.chance) for n in drops]
        return [
            self.decision(n, f"weak alone (relevance {relevance(n):.3f}), and {reasons.against(n)}")
            for n in self._drops(situation)
        ]

    def _drops(self, situation: Situation) -> Names:
        unwanted = self.unwanted(situation)
        return self.weak(situation, unwanted) if self.target(situation).beats_chance else unwanted


@dataclass(frozen=True)
class Repeated(Recommended):
    name, step = "recommended: pairs", Step.PAIRS

    def search(self, situation: Situation) -> PairSearch:
        """A member of the set wins its pairs, and two members are left alone."""
        rowset, unwanted = situation.rowset, self.unwanted(situation)
        wanted = without(rowset.most_relevant(situation.kept), unwanted)
        exempt = frozenset((a, b) for a in wanted for b in wanted if a < b)
        return pairs_by_name(rowset, wanted + unwanted[::-1], self.max_correlation, exempt)

    def select(self, situation: Situation) -> Names:
        drops = [pair.drop for pair in self.search(situation).drops]
        return without(situation.kept, situation.rowset.named(drops))

    def suggest(self, situation: Situation) -> list[Decision]:
        return self.resolve(situation, self.search(situation).drops)

    def resolve(self, situation: Situation, pairs: Iterable[Pair]) -> list[Decision]:
        reasons = reasons_for(self.target(situation))

        def decision(pair: Pair) -> Decision:
            keep, drop = situation.rowset.named([pair.keep, pair.drop])
            reason = (
                f"overlaps with '{keep}' (strength {pair.strength:.2f}), and "
                f"{reasons.against(drop, keep)}"
            )
            return self.decision(drop, reason, partner=keep, strength=pair.strength)

        return list(map(decision, pairs))


@dataclass(frozen=True)
class TheRest(Recommended):
    """Arrives at the set from anywhere, so it also brings back what a rule has dropped."""

    name, step = "recommended: size", Step.SIZE

    def select(self, situation: Situation) -> Names:
        missing = self.wanted(situation)
        return situation.keeping(
            [*without(situation.kept, self.unwanted(situation)), *missing]
        ).kept

    def suggest(self, situation: Situation) -> list[Decision]:
        found = self.target(situation)
        reasons, chance = reasons_for(found), {} if found.beats_chance else {"chance": found.chance}
        return [
            *(
                self.decision(name, reasons.against(name), Action.DROP, **chance)
                for name in self.unwanted(situation)
            ),
            *(
                self.decision(name, reasons.in_favour(name), Action.RESTORE)
                for name in without(self.wanted(situation), situation.kept)
            ),
        ]
