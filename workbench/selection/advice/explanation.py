"""A model to explain with: a few features that hardly overlap, found with their shapes."""

from dataclasses import dataclass, replace

import numpy as np

from workbench.models.blas import one_thread
from workbench.models.search.criterion import Criterion
from workbench.models.search.derived_columns import Derived, derived_columns
from workbench.models.search.leverage import LEAST_LEFT_TO_EXPLAIN
from workbench.models.search.noise_charge import at_one_level, noise_charge
from workbench.models.search.overlap_bound import OverlapBound
from workbench.models.search.shapes import FoundShape, ShapeLimits, ShapeSearch
from workbench.models.shapes import Shape
from workbench.selection.advice.curve_overlap import explained_without, repeated_by_curve
from workbench.selection.advice.feature_search import (
    FeatureSearch,
    FoundFeatures,
    candidates_in,
    sized_chance_test,
    usual_criterion,
)
from workbench.selection.advice.few_rows import FewRows
from workbench.selection.advice.recommendation import Recommendation, confounders
from workbench.selection.advice.sampled import sampled, shape_columns
from workbench.selection.decisions import Constraints
from workbench.selection.rowset import Names, RowSet, without
from workbench.selection.settings import VIF_LIMIT, WIDE

# What each must add to the share explained. An interaction blurs two effects, so it costs most.
FEATURE_WORTH, CURVE_WORTH, INTERACTION_WORTH = 0.003, 0.005, 0.015
MOST_SHAPES, MOST_INTERACTIONS = 3, 2
# The bound on overlap is lifted for a set that is clearly better by the criterion, and that gains
# the first share while leaving this part of what was unexplained, or else gains the second.
TOGETHER_MARGIN, TOGETHER_GAINS, TOGETHER_LEFT = 10.0, (0.05, 0.15), 0.6
_MOST_ROUNDS = 3
_MOST_COMPARED = 400


@dataclass(frozen=True, eq=False)
class Explanation(Recommendation):
    # Beside the person's own shapes, which come first in the model.
    shapes: tuple[FoundShape, ...] = ()
    own_shapes: tuple[Shape, ...] = ()
    # Where the bound on overlap was lifted: the members beyond it, and the share that this gained.
    together: Names = ()
    together_gain: float = 0.0

    @property
    def beats_chance(self) -> bool:
        """A shape has passed a test of its own, even where no straight line would."""
        return super().beats_chance or bool(self.shapes)

    @property
    def all_shapes(self) -> tuple[Shape, ...]:
        return (*self.own_shapes, *(one.shape for one in self.shapes))

    @property
    def model_rows(self) -> RowSet:
        return _with_shapes(self.rowset, self.all_shapes)


def explanation(rowset: RowSet, constraints: Constraints, most: int) -> Explanation:
    """It depends on the person's own decisions alone, so taking a suggestion cannot change it."""
    return rowset.cache.get(
        ("explanation", *decisive(constraints), most),
        lambda: _Explainer(rowset, constraints, most).run(),
        most=8,
    )


def straight_features(rowset: RowSet, constraints: Constraints, most: int) -> Names:
    """Where the explanation starts, before any shape is tried."""
    return _Explainer(rowset, constraints, most).straight()


def decisive(constraints: Constraints) -> tuple[object, ...]:
    """All of the constraints that an explanation depends on."""
    shapes = constraints.shapes, constraints.refused_shapes
    return (
        constraints.required,
        constraints.excluded,
        constraints.focus,
        constraints.unsuitable,
        shapes,
    )


def _with_shapes(rowset: RowSet, shapes: tuple[Shape, ...]) -> RowSet:
    return sampled(rowset).with_shapes(shapes) if shapes else rowset


def _derived(rowset: RowSet) -> dict[str, Derived]:
    """Every pair is compared, so in a wide table only among the most relevant columns."""
    names = rowset.named(np.argsort(rowset.rank)[:_MOST_COMPARED].tolist())
    return rowset.shared.get(
        ("derived", frozenset(names)),
        lambda: derived_columns(list(map(rowset.variable, names)), rowset.seed),
    )


class _Explainer:
    """Searches for features and for shapes in turn, each beside the other, until they agree."""

    def __init__(self, rowset: RowSet, constraints: Constraints, most: int) -> None:
        self._rowset, self._constraints, self._most = rowset, constraints, most
        self._derived = {
            name: one
            for name, one in _derived(rowset).items()
            if name not in constraints.required
            and constraints.excluded.isdisjoint([name, one.source])
        }
        sources = {name: one.source for name, one in self._derived.items()}
        self._confounders = rowset.in_table_order(
            {sources.get(name, name) for name in confounders(rowset, constraints)}
            - {constraints.focus}
        )
        self._required = constraints.required.union(self._confounders)
        # Confounders take no room from the features that predict the response.
        self._room = most + len(self._required - constraints.required)
        self._excluded = constraints.excluded.union(self._derived)
        self._few_rows: dict[str, FewRows] = {}
        self._together_gain = 0.0
        # Features that gave way to a curve or had one that repeated another, and those that the
        # present curves would repeat.
        self._lost = self._repeated = frozenset[str]()
        # On the whole table's factor, since a sample's could let a VIF slip over the limit.
        self._bound = rowset.cache.get(
            ("bound", self._required),
            lambda: OverlapBound(rowset.qr, VIF_LIMIT, rowset.positions(self._required)),
        )
        candidates = candidates_in(rowset, self._excluded)
        self._charge = noise_charge(usual_criterion(rowset), candidates, most)

    @one_thread()
    def run(self) -> Explanation:
        rowset, own = self._rowset, self._constraints.shapes
        found = self._features(())
        names, shapes = self._with_shapes(self._members(found), may_grow=True)
        searched_with: tuple[Shape, ...] = ()
        for rounds_left in reversed(range(_MOST_ROUNDS)):
            wanted = tuple(one.shape for one in shapes)
            if wanted == searched_with and names == self._members(found):
                break
            found, searched_with = self._features(wanted, names), wanted
            names, before = self._members(found), names
            if names != before:
                names, shapes = self._with_shapes(names, may_grow=rounds_left > 0)
        rows = _with_shapes(rowset, (*own, *(one.shape for one in shapes)))
        criterion = found.criterion
        if criterion.objective is not rows.objective:
            criterion = self._criterion(rows).with_floor(found.unexplained)
        few_rows = {name: one for name, one in self._few_rows.items() if name not in names}
        together = self._together(names)
        candidates = candidates_in(rowset, self._excluded.union(few_rows))
        return Explanation(
            rowset,
            names,
            candidates,
            self._constraints.required,
            self._most,
            criterion,
            sized_chance_test(rowset),
            self._confounders,
            dict(self._constraints.unsuitable),
            few_rows,
            self._derived,
            np.inf if together else VIF_LIMIT,
            tuple(shapes),
            own,
            together,
            self._together_gain if together else 0.0,
        )

    @one_thread()
    def straight(self) -> Names:
        return self._members(self._features(()))

    def _members(self, found: FoundFeatures) -> Names:
        return tuple(name for name in found.names if name in self._rowset.position)

    def _criterion(self, rows: RowSet) -> Criterion:
        usual = usual_criterion(rows)
        charged = at_one_level(usual, max(usual.per_column, self._charge))
        return replace(charged, worth=FEATURE_WORTH, charges_overlap=False)

    def _together(self, names: Names) -> Names:
        rowset = self._rowset
        beyond = self._bound.exceeding(rowset.positions(names).tolist())
        return rowset.named(beyond) if self._together_gain else ()

    def _features(self, shapes: tuple[Shape, ...], start: Names | None = None) -> FoundFeatures:
        """The best set beside these shapes and the person's, within the bound if that will do."""
        every = (*self._constraints.shapes, *shapes)
        rows = _with_shapes(self._rowset, every)
        required = self._required.union(rows.and_shapes(()), *shapes)
        gone = self._excluded.union(self._lost, self._few_rows, self._repeated if shapes else ())
        candidates = candidates_in(rows, gone.difference(*shapes))
        search = FeatureSearch(
            rows,
            self._criterion(rows),
            required,
            self._room + len(every),
            tests_chance=not shapes,
            least_left=LEAST_LEFT_TO_EXPLAIN,
            start=start,
            chance_of=sized_chance_test,
        )
        bounded = replace(search, bound=self._bound)
        found = (search if shapes and self._together_gain else bounded).run(candidates)
        if not shapes and self._may_gain_together(found):
            free = search.once(found.candidates)
            if _gain_together(free, found):
                free = search.run(candidates)
            if self._bound.exceeding(rows.positions(free.names).tolist()):
                self._together_gain = _gain_together(free, found)
                found = free if self._together_gain else found
        self._few_rows |= found.few_rows
        return found

    def _may_gain_together(self, bounded: FoundFeatures) -> bool:
        """No set does better than all the candidates, which are quicker to fit than to search."""
        objective, candidates = bounded.criterion.objective, bounded.candidates
        # A block is one weighted sum, and several outcomes would each need their own.
        is_several = self._rowset.outcome.predictor_count > 1
        if is_several or not bounded.beats_chance or bounded.total == np.inf:
            return False
        if not objective.qr.can_fit(candidates):
            return True
        quadratic = objective.quadratic
        least = quadratic.unexplained(quadratic.landscape.rough_misfit(candidates))
        return bool(
            objective.shown(least) - objective.shown(bounded.unexplained) >= TOGETHER_GAINS[0]
        )

    def _with_shapes(self, names: Names, may_grow: bool) -> tuple[Names, list[FoundShape]]:
        """VIFs leave curves out, but a curve can repeat another feature as a line can.

        Of two such features the one that adds less goes, and the shapes are sought again.
        """
        while True:
            shapes = self._shapes(names, may_grow)
            rows = _with_shapes(self._rowset, tuple(one.shape for one in shapes))
            members = self._rowset.in_table_order({*names}.union(*(one.shape for one in shapes)))
            curved = (one.shape[0] for one in shapes if len(one.shape) == 1)
            repeated = {name: repeated_by_curve(rows, name) for name in curved}
            pairs = ((a, b) for a, others in repeated.items() for b in others if b in members)
            rivals = next((free for pair in pairs if (free := without(pair, self._required))), None)
            if self._together_gain or rivals is None:
                self._repeated = frozenset[str]().union(*repeated.values()).difference(members)
                return names, shapes
            loser = max(rivals, key=lambda name: explained_without(rows, members, name))
            self._lost, names = self._lost | {loser}, without(names, [loser])

    def _shapes(self, names: Names, may_grow: bool) -> list[FoundShape]:
        """With `may_grow`, a feature from outside may come with its curve."""
        rowset, constraints = self._rowset, self._constraints
        members = rowset.positions(names)
        if len(names) > WIDE or not rowset.qr.can_fit(members):
            return []
        bound = self._bound
        # A line through a U rests on a few rows, so such a feature may still come with its curve.
        others = candidates_in(rowset, self._excluded.union(names, self._lost))
        may_join = ~bound.rules_out(tuple(members.tolist()))[others]
        outsiders = rowset.named(others[may_join]) if may_grow else ()
        # A block has no separate effects, so its members get no shapes of their own.
        block = self._together(names)
        refused = constraints.refused_shapes.union(
            ((name,) for name in block), (tuple(sorted((a, b))) for a in block for b in names)
        )
        planned = frozenset((one.source,) for one in self._derived.values())
        limits = ShapeLimits(
            MOST_SHAPES,
            MOST_INTERACTIONS,
            (CURVE_WORTH, INTERACTION_WORTH),
            planned,
            LEAST_LEFT_TO_EXPLAIN,
        )
        search = ShapeSearch(shape_columns(rowset), names, constraints.shapes, limits)
        taken, needed = [], self._required
        for one in search.run(outsiders, refused):
            wider = needed.union(one.shape)
            is_over = bound.exceeding(rowset.positions(wider).tolist())
            fits = len(wider) <= self._room and not is_over
            if fits or wider == needed:
                taken.append(one)
                needed = wider
        return taken


def _gain_together(free: FoundFeatures, bounded: FoundFeatures) -> float:
    """The share that lifting the bound gains, or 0 where that is too little to give it up for."""
    shown = free.criterion.objective.shown
    high, low = float(shown(free.unexplained)), float(shown(bounded.unexplained))
    least = TOGETHER_GAINS[0] if 1 - high < TOGETHER_LEFT * (1 - low) else TOGETHER_GAINS[1]
    is_clear = free.total < bounded.total - TOGETHER_MARGIN
    return high - low if is_clear and high - low >= least else 0.0
