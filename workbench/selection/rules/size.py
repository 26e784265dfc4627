"""Rules that make a model smaller: to fit the rows at all, or to be held in mind."""

from dataclasses import dataclass

from workbench.models.least_squares.collinearity import drop_costs
from workbench.selection.decisions import Decision, Step
from workbench.selection.rowset import TIE_DIGITS, Names, RowSet, without
from workbench.selection.rules.base import Rule, Situation
from workbench.selection.settings import MOST_FEATURES

# Each step of the elimination refits, so relevance thins a very long list first.
_MOST_REFITTED = 60
_LEAST_RELEVANT = "the least relevant of too many features"


@dataclass(frozen=True)
class Room(Rule):
    """When too many terms are left for any model, the most relevant few stay."""

    name, step = "room", Step.SIZE

    def suggest(self, situation: Situation) -> list[Decision]:
        rowset, pinned = situation.rowset, situation.protected
        if rowset.solve(situation.kept) is not None:
            return []
        ranked = sorted(rowset.most_relevant(situation.kept), key=lambda name: name not in pinned)
        room, few = max((rowset.row_count - 1) // 2, 1), list[str]()
        for name in ranked:
            width = rowset.variable(name).width
            if name in pinned or (width <= room and len(few) < MOST_FEATURES):
                few.append(name)
                room -= width
        reason = (
            f"too many terms were left for {rowset.row_count:,} rows, so only the {len(few)} "
            f"{'pinned or ' * bool(pinned)}most relevant features stay"
        )
        return [self.decision(name, reason, top=len(few)) for name in without(ranked[::-1], few)]

    def describe(self) -> str:
        return "as the least correlated with the response, when too many terms were left to fit"


@dataclass(frozen=True)
class Cheapest(Rule):
    """The drop that loses the least R², again and again, until `size` features are left."""

    name, step = "cheapest", Step.SIZE
    size: int

    def suggest(self, situation: Situation) -> list[Decision]:
        rowset, excess = situation.rowset, len(situation.kept) - self.size
        free = without(situation.droppable(situation.kept), situation.constraints.chunked)
        loose = tuple(reversed(rowset.most_relevant(free)))

        def compute() -> list[Decision]:
            thinned = min(max(len(loose) - _MOST_REFITTED, 0), max(excess, 0))
            drops = [self.decision(name, _LEAST_RELEVANT) for name in loose[:thinned]]
            kept, left = without(situation.kept, loose[:thinned]), loose[thinned:]
            while left and len(drops) < excess:
                drops.append(self._next(rowset, kept, left))
                kept, left = (without(names, [drops[-1].feature]) for names in (kept, left))
            return drops

        return rowset.cache.get(("size", situation.kept, loose, excess), compute)

    def describe(self) -> str:
        return "to reduce the size of the model, each time losing the least R²"

    def _next(self, rowset: RowSet, kept: Names, candidates: Names) -> Decision:
        solution = rowset.solve(kept)
        if solution is None:
            return self.decision(candidates[0], _LEAST_RELEVANT)
        costs = dict(zip(kept, drop_costs(solution).round(TIE_DIGITS), strict=True))
        name, share = min(candidates, key=costs.__getitem__), rowset.family.straight_share
        reason = f"the cheapest drop towards a smaller model ({share} falls by {costs[name]:.4f})"
        return self.decision(name, reason)
