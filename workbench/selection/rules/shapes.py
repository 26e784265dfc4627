"""The rule that suggests curves and interactions."""

import math
from dataclasses import dataclass

from workbench.messages.text import Text
from workbench.messages.wording import p_text
from workbench.models.fit import Fit
from workbench.models.least_squares.collinearity import drop_costs
from workbench.models.search.shape_columns import MOST_ROWS, ShapeColumns
from workbench.models.search.shapes import MOST_SHAPES, FoundShape, ShapeSearch
from workbench.selection.decisions import Action, Decision, Step
from workbench.selection.rowset import TIE_DIGITS, Names, RowSet, without
from workbench.selection.rules.base import Rule, Situation
from workbench.selection.settings import MOST_FEATURES, WIDE

_ROWS_FOR_A_FIRST_LOOK = 5000


@dataclass(frozen=True)
class Shapes(Rule):
    name, step = "shapes", Step.RADVIZ
    max_features: int

    def found(self, situation: Situation) -> list[FoundShape]:
        rowset, kept, constraints = situation.rowset, situation.kept, situation.constraints
        if len(kept) > WIDE or rowset.solve(kept) is None:
            return []

        def compute() -> list[FoundShape]:
            outsiders = without(rowset.names, [*kept, *constraints.excluded])
            search = ShapeSearch(_columns(rowset), kept, situation.shapes)
            return search.run(outsiders, constraints.refused_shapes)

        key = kept, situation.shapes, constraints.excluded, constraints.refused_shapes
        return rowset.cache.get(("shapes", *key), compute)

    def suggest(self, situation: Situation) -> list[Decision]:
        found, share = self.found(situation), situation.rowset.family.share
        constraints = situation.constraints
        shaped = {
            name for shape in (*situation.shapes, *(f.shape for f in found)) for name in shape
        }
        # A variable of interest needs every feature that was chosen beside it.
        spare = (
            []
            if constraints.focus
            else list(without(self._cheapest_first(situation), shaped | constraints.required))
        )
        room, decisions = self.max_features - len(situation.kept), []
        for one in found:
            name = one.shape[0]
            made_room = ""
            if name not in situation.kept:
                if room <= 0 and not spare:
                    continue
                if room <= 0:
                    made_room = spare.pop(0)
                    decisions.append(
                        self.decision(made_room, f"makes room for the curve of '{name}'")
                    )
                room -= 1
                reason = (
                    "is not needed as a straight line beside the others, but matters as a curve"
                )
                decisions.append(self.decision(name, reason, Action.RESTORE, in_place_of=made_room))
            decisions.append(
                self.about_shape(one.shape, shape_reason(one, share), Action.SHAPE, gain=one.gain)
            )
        return decisions

    def apply(self, situation: Situation) -> Situation:
        return situation.after(self.suggest(situation))

    def holds(self, situation: Situation, drops: list[Decision]) -> list[bool]:
        """A feature that made room is wanted again by the recommendation when the curve goes."""
        return [True] * len(drops)

    def describe(self) -> str:
        return "to make room for a feature that matters as a curve"

    def method(self, situation: Situation) -> Text:
        is_sampled = situation.rowset.row_count > MOST_ROWS
        where = f" in a random {MOST_ROWS:,} of the rows" * is_sampled
        return Text(
            f"We searched{where} for up to {MOST_SHAPES} curves and two-way interactions, curves "
            "first, adding each in turn when its score test was significant after Bonferroni's "
            "correction and also with a sandwich variance."
        )

    def _cheapest_first(self, situation: Situation) -> list[str]:
        solution = situation.rowset.solve(situation.kept)
        if solution is None:
            return []
        costs = drop_costs(solution).round(TIE_DIGITS).tolist()
        return [name for _, name in sorted(zip(costs, situation.kept, strict=True))]


def shape_reason(found: FoundShape, share: str) -> str:
    adds = f"adds {found.gain:.3f} to {share}"
    if math.isnan(found.p):  # a shrunken curve has no test
        return adds
    return f"{adds} ({p_text(found.p)}, before allowing for the search)"


def _columns(rowset: RowSet) -> ShapeColumns:
    return rowset.cache.get(("shape columns",), lambda: ShapeColumns(rowset.design, rowset.seed))


def preview_fit(situation: Situation) -> Fit | None:
    """The model with its shapes, in the rows that the search reads, so that no click reads all."""
    rowset = situation.rowset
    if rowset.row_count > MOST_ROWS:
        rowset = RowSet(_columns(rowset).design.only(situation.kept), rowset.seed)
    rowset = rowset.with_shapes(situation.shapes)
    return rowset.fit(rowset.and_shapes(situation.kept))


def bent_features(rowset: RowSet) -> Names:
    """A quick look for features that a straight line would pass over, but that follow a curve."""

    def compute() -> Names:
        ranked = rowset.most_relevant(rowset.names)
        base = [name for name in ranked[:MOST_FEATURES] if rowset.relevance_of(name) > 0.2]
        while 5 * rowset.design.widths[rowset.positions(base)].sum() > rowset.row_count / 2:
            base.pop()
        search = ShapeSearch(
            ShapeColumns(rowset.design, rowset.seed, _ROWS_FOR_A_FIRST_LOOK), base, ()
        )
        return tuple(search.bent([name for name in ranked if rowset.relevance_of(name) <= 0.2]))

    return rowset.cache.get(("bent",), compute)
