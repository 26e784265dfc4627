"""Why a feature is in the recommended set or not, in words that a scientist can repeat."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from workbench.messages.wording import counted, numbered_rows, vif_text
from workbench.models.arrays import Floats
from workbench.models.least_squares.collinearity import addition_gains, vifs
from workbench.models.least_squares.solution import Solution
from workbench.models.search.objective import Quadratic
from workbench.models.shapes import shape_name
from workbench.models.terms import Term
from workbench.runtime.caching import cached_property
from workbench.selection.advice.forecast import Forecast
from workbench.selection.advice.recommendation import Recommendation
from workbench.selection.rowset import Names, without

_ALMOST_NOTHING = 0.005
# A family's approximate gains are close where they are small. The largest few are refitted.
_REFITTED = 8
_MOST_ALTERNATIVES = 5


@dataclass(frozen=True)
class Alternative:
    member: str
    other: str
    explained: float


def _small(gain: float) -> str:
    """With three decimals, a gain that is kept and one that is not could both read 0.001."""
    return f"{gain:.4f}" if 5e-5 <= gain < 0.002 else f"{gain:.3f}"


class Reasons:
    def __init__(self, found: Recommendation) -> None:
        self._found, self._rowset = found, found.model_rows
        self._terms = self._rowset.and_shapes(found.names)
        self._members = self._rowset.positions(self._terms)
        self.measure = self._rowset.objective.measure
        self.explained = self._rowset.explained(self._terms)

    def nothing_found(self) -> str:
        count, rows = len(self._found.candidates), self._found.rowset.qr.rows
        return (
            "No feature beats chance as a straight line: shuffling the response would give "
            f"features as good as the best of these {count:,} about {self._found.chance:.0%} of "
            f"the time. That is no proof that they do not matter, only that {rows:,} rows do not "
            "show it."
        )

    def against(self, name: str, partner: str = "") -> str:
        """Why this feature is left out, as in "adds almost nothing once 'bmi' is known"."""
        if name in self._found.unsuitable:
            return self._found.unsuitable[name]
        if derived := self._found.derived.get(name):
            article = "a" if derived.form in ("power", "function") else "the"
            return f"is {article} {derived.form} of '{derived.source}', which stands for both"
        if few := self._found.few_rows.get(name):
            return f"owes most of what it would add to {numbered_rows(few.rows)} of the file"
        if not self._found.beats_chance:
            return "does no better than it would with the response shuffled"
        if self.explained is None:
            return "there are no rows to spare beside the features that must stay"
        feature = self._rowset.position[name]
        gain, is_real = float(self._gains[feature]), bool(self._beyond_chance[feature])
        if is_real and len(self._found.names) >= self._found.most:
            room = counted(self._found.most, "feature")
            return f"would add {gain:.3f} to {self.measure}, but the model is limited to {room}"
        known = f"once {self._stand_in(feature, partner)} known"
        if gain < _ALMOST_NOTHING:
            return f"adds almost nothing {known} ({self.measure} +{_small(gain)})"
        if isinstance(self._found, Forecast):
            return (
                f"adds {gain:.3f} to {self.measure} {known}, but too little once the estimates "
                "are shrunken"
            )
        if is_real and (vif := self._largest_vif_with(name)) > self._found.vif_limit:
            return (
                f"would add {gain:.3f} to {self.measure}, but overlaps too much with the others "
                f"(largest VIF {vif_text(vif)})"
            )
        if is_real:
            return f"would add {gain:.3f} to {self.measure}, but repeats too much of the others"
        return f"adds {gain:.3f} to {self.measure} {known}, too little to tell from chance"

    def in_favour(self, name: str) -> str:
        if name in self._found.confounders:
            return "predicts the variable of interest, so it may confound it"
        if self.explained is None or name in self._found.required:
            return "stays by your own decision"
        shapes = [shape_name(term.features) for term in self._shapes_of(name)]
        along = f", with {' and '.join(shapes)}," * bool(shapes)
        return (
            f"adds {_small(self._worth(name))} to {self.measure}{along} beside the other "
            "recommended features"
        )

    def about_pair(self, first: str, second: str) -> str:
        """How the two compare where it counts: beside the rest of the recommended set."""
        members = [name for name in (first, second) if name in self._found.names]
        if not members:
            return "Neither is in the recommended set, so a later suggestion drops the other too."
        if self.explained is None or self._found.required.issuperset([first, second]):
            return "Both stay by your own decision." if members[1:] else ""
        if shared := [name for name in members if name in self._found.confounders]:
            return f"'{shared[0]}' {self.in_favour(shared[0])}."
        if members[1:]:
            gains = " and ".join(f"+{_small(self._worth(name))}" for name in members)
            if self._found.required.isdisjoint(members) and min(map(self._worth, members)) < 5e-5:
                return f"The recommended set has both ({self.measure} {gains})."
            if self._found.required.isdisjoint(members):
                return f"Keep both: each adds something ({self.measure} {gains})."
            return f"Keep both: one by your own decision ({self.measure} {gains})."
        member, other = (first, second) if members[0] == first else (second, first)
        if other in self._found.derived or other in self._found.few_rows:
            return f"'{other}' {self.against(other)}."
        swapped = self.in_place_of(member, other)
        if swapped is None or member in self._found.required:
            return f"'{member}' {self.in_favour(member)}."
        though = (
            ", before shrinking"
            if isinstance(self._found, Forecast)
            else ", but with more overlap or more terms"
        )
        though *= round(swapped, 3) > round(self.explained, 3)
        return (
            f"The recommended set has {self.measure} {self.explained:.3f} with '{member}', and "
            f"{swapped:.3f} with '{other}' in its place{though}."
        )

    def close_members(self, kept: Names, limit: float) -> list[tuple[str, str]]:
        """The pairs within the set that are above the limit, the strongest first."""

        def strength(pair: tuple[str, str]) -> float:
            return abs(self._rowset.strength_between(*pair))

        pairs = combinations([name for name in self._found.names if name in kept], 2)
        return sorted(
            (pair for pair in pairs if strength(pair) > limit), key=strength, reverse=True
        )

    def _largest_vif_with(self, name: str) -> float:
        rowset = self._found.rowset
        return float(
            vifs(Solution.of(rowset.qr, rowset.positions([*self._found.names, name]))).max()
        )

    def _shapes_of(self, member: str) -> list[Term]:
        terms = map(self._rowset.design.term, self._terms)
        return [term for term in terms if term.is_shape and member in term.features]

    def _without(self, member: str) -> Names:
        """A feature takes its shapes with it."""
        return without(self._terms, [member, *(term.name for term in self._shapes_of(member))])

    def _worth(self, member: str) -> float:
        rest = self._rowset.explained(self._without(member))
        return max((self.explained or 0.0) - (rest or 0.0), 0.0)

    def in_place_of(self, member: str, other: str) -> float | None:
        names = [*self._without(member), other]
        return self._rowset.explained(self._rowset.in_table_order(names))

    @cached_property
    def alternatives(self) -> list[Alternative]:
        """Features that would do practically as well in the place of a member, the best first."""
        found, rowset, near = self._found, self._rowset, self._near
        if self.explained is None or not found.beats_chance:
            return []
        others = found.candidates[~np.isin(found.candidates, self._members)]
        widths, size = found.criterion.columns, len(self._terms)
        columns, tied = float(widths[self._members].sum()), []
        left = rowset.objective.refit(self._members)
        limit = found.criterion.total(left, columns, size) + max(2, found.criterion.per_feature)
        for member in (
            without(found.names, [*found.required, *found.confounders]) if len(others) else ()
        ):
            if self._shapes_of(member):
                continue
            rest = rowset.positions(self._without(member))
            solution = Solution.of(near.qr, rest)
            gains, needed = addition_gains(solution)[others], self._misfit_without(solution)
            other = int(others[gains.round(10).argmax()])
            # Where the member adds little, anything would "do as well" by adding nothing.
            if gains.max() < 0.7 * needed or not rowset.qr.can_fit(np.append(rest, other)):
                continue
            terms = float(widths[rest].sum() + widths[other])
            total = found.criterion.total(
                rowset.objective.refit(np.append(rest, other)), terms, size
            )
            explained = self.in_place_of(member, rowset.names[other])
            if total <= limit and explained is not None:
                tied.append(Alternative(member, rowset.names[other], explained))
        return sorted(tied, key=lambda one: -one.explained)[:_MOST_ALTERNATIVES]

    def _misfit_without(self, rest: Solution) -> float:
        return rest.unexplained - self._solution.unexplained

    @cached_property
    def _near(self) -> Quadratic:
        objective = self._rowset.objective
        return objective.around(self._members) if objective.refits else Quadratic(self._rowset.qr)

    @cached_property
    def _solution(self) -> Solution:
        return Solution.of(self._near.qr, self._members)

    @cached_property
    def _falls(self) -> tuple[float, Floats]:
        """On the search's own scale: what the set leaves, and what each feature would remove."""
        objective = self._rowset.objective
        near = self._near if objective.refits else objective.quadratic
        falls = near.scale * addition_gains(Solution.of(near.qr, self._members))
        return objective.refit(self._members), falls

    @cached_property
    def _gains(self) -> Floats:
        """What each feature would add to the set, in the measure that is shown."""
        rowset, objective = self._rowset, self._rowset.objective
        if not objective.refits:
            return addition_gains(self._solution)
        left, falls = self._falls
        gains = objective.shown(left - falls) - objective.shown(left)
        leading = np.argsort(-gains)[:_REFITTED]
        for feature in leading:
            larger = rowset.explained(rowset.in_table_order({*self._terms, rowset.names[feature]}))
            if larger is not None and self.explained is not None:
                gains[feature] = max(larger - self.explained, 0.0)
        return gains

    @cached_property
    def _beyond_chance(self) -> np.ndarray:
        """Whether each gain is significant at 5%, and earns what the criterion charges."""
        from scipy.special import chdtri

        criterion, widths, size = (
            self._found.criterion,
            self._rowset.objective.widths,
            len(self._members),
        )
        (left, falls), columns = self._falls, float(criterion.columns[self._members].sum())
        larger = criterion.total(left - falls, columns + criterion.columns, size + 1)
        fall = criterion.objective.loss(left) - criterion.objective.loss(left - falls)
        earns = larger < criterion.total(left, columns, size)
        return np.asarray(earns & (fall * widths / criterion.columns > chdtri(widths, 0.05)))

    @cached_property
    def _beside_one(self) -> Floats:
        """members x features: what each feature adds to that member alone."""
        qr, members = self._rowset.qr, self._members[: len(self._found.names)]
        return np.array([addition_gains(Solution.of(qr, np.array([m]))) for m in members])

    def _stand_in(self, feature: int, partner: str) -> str:
        """One member where that alone accounts for the feature. Of a pair, only the partner."""
        names = self._found.names
        if len(self._terms) == 1:
            return f"'{names[0]}' is"
        if names and (not partner or partner in names):
            gains = self._beside_one[:, feature]
            place = names.index(partner) if partner else int(gains.argmin())
            alone = self._rowset.relevance[feature] ** 2
            if alone >= _ALMOST_NOTHING and gains[place] < min(
                0.2 * alone, max(_ALMOST_NOTHING, self._gains[feature])
            ):
                return f"'{names[place]}' is"
        return "the recommended features are"


def reasons_for(found: Recommendation) -> Reasons:
    return found.rowset.cache.get(("reasons", found), lambda: Reasons(found))
