"""The GaCoVi paper's rules, which judge each feature and each pair alone."""

from collections.abc import Iterable
from dataclasses import dataclass

from workbench.selection.decisions import Decision, Step
from workbench.selection.rowset import TIE_DIGITS
from workbench.selection.rules.base import Rule, Situation
from workbench.selection.rules.pair_search import Pair, PairSearch, pairs_by_name


@dataclass(frozen=True)
class Weak(Rule):
    name, step = "weak", Step.RELEVANCE
    threshold: float

    def suggest(self, situation: Situation) -> list[Decision]:
        """The weakest first."""
        rowset = situation.rowset
        reason = "says little about the response (relevance {:.3f}, below {:g})"
        return [
            self.decision(name, reason.format(rowset.relevance_of(name), self.threshold))
            for name in reversed(rowset.most_relevant(situation.droppable(situation.kept)))
            if self._is_weak(situation, name)
        ]

    def holds(self, situation: Situation, drops: list[Decision]) -> list[bool]:
        return [self._is_weak(situation, drop.feature) for drop in drops]

    def describe(self) -> str:
        return f"for a correlation with the response below {self.threshold} in absolute value"

    def _is_weak(self, situation: Situation, name: str) -> bool:
        return round(situation.rowset.relevance_of(name), TIE_DIGITS) < self.threshold


@dataclass(frozen=True)
class Top(Rule):
    name, step = "top", Step.RELEVANCE
    top: int

    def suggest(self, situation: Situation) -> list[Decision]:
        rest = situation.droppable(situation.rowset.most_relevant(situation.kept)[self.top :])
        return [self.decision(n, f"not among the {self.top:,} most relevant") for n in rest[::-1]]

    def holds(self, situation: Situation, drops: list[Decision]) -> list[bool]:
        rowset = situation.rowset
        return [bool(rowset.rank[rowset.position[d.feature]] >= self.top) for d in drops]

    def describe(self) -> str:
        return f"for not being among the {self.top} most correlated with the response"


@dataclass(frozen=True)
class Pairs(Rule):
    name, step = "pairs", Step.PAIRS
    threshold: float

    def search(self, situation: Situation) -> PairSearch:
        """A pinned feature wins its pairs, and two pinned features are left alone."""
        rowset, pinned = situation.rowset, situation.protected
        ranked = sorted(rowset.most_relevant(situation.kept), key=lambda name: name not in pinned)
        exempt = situation.constraints.accepted_pairs | {
            (a, b) for a in pinned for b in pinned if a < b
        }
        return pairs_by_name(rowset, tuple(ranked), self.threshold, exempt)

    def suggest(self, situation: Situation) -> list[Decision]:
        return self.resolve(situation, self.search(situation).drops)

    def resolve(self, situation: Situation, pairs: Iterable[Pair]) -> list[Decision]:
        def decision(pair: Pair) -> Decision:
            keep, drop = situation.rowset.named([pair.keep, pair.drop])
            why = "must stay" if keep in situation.protected else "is at least as relevant"
            reason = (
                f"overlaps with '{keep}' (strength {pair.strength:.2f}, above "
                f"{self.threshold:g}), which {why}"
            )
            return self.decision(drop, reason, partner=keep, strength=pair.strength)

        return list(map(decision, pairs))

    def holds(self, situation: Situation, drops: list[Decision]) -> list[bool]:
        rowset, place = situation.rowset, situation.rowset.position

        def still_loses(name: str, partner: str) -> bool:
            if partner not in place:
                return False
            preferred = partner in situation.protected or not drop_of[name].on_earlier_data
            outranked = preferred or rowset.rank[place[partner]] < rowset.rank[place[name]]
            strength = round(abs(rowset.strength_between(partner, name)), TIE_DIGITS)
            return bool(outranked and strength > self.threshold)

        drop_of = {drop.feature: drop for drop in drops}
        return [still_loses(drop.feature, str(drop.evidence.get("partner"))) for drop in drops]

    def describe(self) -> str:
        return f"as the less relevant of a pair correlated above {self.threshold} in absolute value"
