"""The logarithms and the merged levels that an aim's model should start from."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np

from workbench.models.arrays import Floats
from workbench.models.blas import one_thread
from workbench.models.design import Design
from workbench.models.least_squares.rows import orthonormal_matrix
from workbench.models.least_squares.solution import Solution
from workbench.models.recoding import Recoding
from workbench.models.transforms import LOG
from workbench.selection.advice import skew
from workbench.selection.advice.explanation import (
    Explanation,
    decisive,
    explanation,
    straight_features,
)
from workbench.selection.advice.forecast import forecast
from workbench.selection.advice.rare_levels import rare_levels
from workbench.selection.advice.sampled import sampled
from workbench.selection.advice.skew import Skew, impossible_rows, skews_to_remove
from workbench.selection.decisions import Constraints
from workbench.selection.rowset import Names, RowSet, without
from workbench.selection.settings import EXPLAIN, PREDICT

# What a feature's logarithm must take off the deviance.
FEATURE_FALL = 2.0
# The same for the response's, in all and for each row. For each unit of the latter it may cost this
# much R² in the response's own units, where the few largest values decide.
RESPONSE_FALL, RESPONSE_FALL_PER_ROW, RESPONSE_COST = 6.0, 0.1, 0.1
_MOST_ROUNDS = 7
SEARCHES: dict[str, Callable[[RowSet, Constraints, int], Explanation]] = {
    EXPLAIN: explanation,
    PREDICT: forecast,
}
_EXACT = 1e-24
# A row that is alone in its level has no prediction from the others, only rounding error.
_LEAST_ROOM = 0.05


@dataclass(frozen=True)
class LogEvidence:
    skew: Skew
    # What the logarithm takes off the deviance, in `rows` rows. The response's has the Jacobian.
    fall: float
    rows: int
    # The share explained without it and with it. The response's are both in its own units.
    explained: tuple[float, float]
    measure: str = "R²"


@dataclass(frozen=True)
class NoLogarithm:
    skew: Skew
    # How many are zero or negative, and the smallest value.
    rows: int
    lowest: float


@dataclass(frozen=True)
class Preparation:
    """Only the response and the features that end up in the model."""

    logs: Mapping[str, LogEvidence]
    # For each category, the levels to merge with the rows of each.
    rare: Mapping[str, Mapping[str, int]]
    # Columns that are skewed enough for a logarithm, but have values with none.
    unloggable: Mapping[str, NoLogarithm]

    @property
    def recoding(self) -> Recoding:
        return Recoding.of(dict.fromkeys(self.logs, LOG), self.rare)


def preparation_for(
    rowset: RowSet,
    constraints: Constraints,
    most: int,
    fixed: frozenset[str] = frozenset(),
    aim: str = EXPLAIN,
) -> Preparation:
    """Columns in `fixed` keep their scale and their levels."""
    return rowset.cache.get(
        ("preparation", *decisive(constraints), most, fixed, aim),
        lambda: _Preparer(rowset, constraints, most, fixed, aim).run(),
    )


def _prepared(rows: RowSet, logs: Collection[str], rare: Mapping[str, Mapping[str, int]]) -> RowSet:
    return rows.recoded(Recoding.of(dict.fromkeys(logs, LOG), rare))


class _Preparer:
    """Tries the scales in a sample of a tall table, and reads all of it only for the result."""

    def __init__(
        self, rowset: RowSet, constraints: Constraints, most: int, fixed: frozenset[str], aim: str
    ) -> None:
        self._search = SEARCHES[aim]
        self._rowset, self._constraints, self._most = rowset, constraints, most
        self._sample, self._response = sampled(rowset), rowset.outcome.observed.name
        free = [n for n in rowset.names if n not in fixed and n not in constraints.excluded]
        skews = skews_to_remove(list(map(self._sample.variable, free)), skew.FEATURE_SKEW)
        if LOG in rowset.family.response_scales and self._response not in fixed:
            skews |= skews_to_remove([self._sample.outcome.observed], skew.RESPONSE_SKEW)
        self._skews: dict[str, Skew] = {}
        # Each feature's scale is judged once, so that the rounds come to an end.
        self._judged: set[str] = set()
        self._unloggable: dict[str, NoLogarithm] = {}
        for name, found in skews.items():
            variable = rowset.design.by_name.get(name, rowset.outcome.observed)
            if not (rows := impossible_rows(variable)):
                self._skews[name] = found
            elif found.before > skew.PLAIN_SKEW:
                self._unloggable[name] = NoLogarithm(found, rows, float(variable.values.min()))
        # The levels of the variable of interest are what the person asks about.
        merged = map(rowset.variable, without(free, filter(None, [constraints.focus])))
        rare = {one.name: rare_levels(one, rowset.outcome.sampling) for one in merged}
        self._rare = {name: levels for name, levels in rare.items() if levels}

    @one_thread()
    def run(self) -> Preparation:
        if not (self._skews or self._rare or self._unloggable):
            return Preparation({}, {}, {})
        rows, logs = self._first_rows()
        rare, needed = self._rare, set[str]()
        # Leaving the other columns as they were can change the set, so it is looked at again.
        for turn in range(_MOST_ROUNDS):
            found = self._search(rows, self._constraints, self._most)
            used, before = {self._response, *found.names}, (logs, rare)
            logs = {name: evidence for name, evidence in logs.items() if name in used}
            logs |= self._for_features(found)
            # A category that is chosen only while its rare levels stand apart stays merged.
            needed |= used.intersection(self._rare).difference(rare)
            rare = {name: levels for name, levels in self._rare.items() if name in used | needed}
            is_settled = (logs, rare) == before and (turn or not self._skews)
            if is_settled or not (logs or self._rare or self._unloggable):
                break
            rows = _prepared(self._rowset, logs, rare)
        return Preparation(logs, rare, {n: one for n, one in self._unloggable.items() if n in used})

    def _first_rows(self) -> tuple[RowSet, dict[str, LogEvidence]]:
        """With every merge and every promising logarithm. Only the response's is settled."""
        if not self._skews:
            return _prepared(self._rowset, (), self._rare), {}
        rows = self._with_promising_logs([])
        if self._response in self._skews:
            logged = self._with_promising_logs([self._response])
            if evidence := self._for_response(rows, logged):
                return logged, {self._response: evidence}
        return rows, {}

    def _with_promising_logs(self, response: list[str]) -> RowSet:
        """Each skewed feature starts on the scale on which it goes better with the response."""
        names = [name for name in self._skews if name != self._response]
        if names:
            design = self._sample.design.only(names).rescaled(dict.fromkeys(response, LOG))
            own = RowSet(design).relevance
            logged = RowSet(design.rescaled(dict.fromkeys(names, LOG))).relevance
            names = [name for name, gain in zip(names, logged - own, strict=True) if gain > 0]
        return _prepared(self._sample, [*response, *names], self._rare)

    def _for_response(self, plain: RowSet, logged: RowSet) -> LogEvidence | None:
        """By the leave-one-out errors of each scale's own best straight model."""
        if not (names := straight_features(logged, self._constraints, self._most)):
            return None
        outcome, rows = plain.outcome, plain.row_count
        # As shares of the largest value, whose square may not be a number.
        peak, weights = outcome.observed.values.max(), outcome.row_weights
        values = outcome.observed.values / peak
        own = _left_out(plain, straight_features(plain, self._constraints, self._most)) / peak
        logs = _left_out(logged, names) - np.log(peak)

        def squares(errors: Floats) -> float:
            return max(float(weights @ errors**2), _EXACT * rows)

        ratio = squares(values - own) / squares(np.log(values) - logs)
        fall = float(rows * np.log(ratio) - 2 * weights @ np.log(values))
        if fall < max(RESPONSE_FALL, RESPONSE_FALL_PER_ROW * rows):
            return None
        means = np.exp(logs.clip(np.log(values.min()), 0.0))
        means *= (weights @ values) / (weights @ means)
        total = squares(values - weights @ values / rows)
        before, after = (
            1 - squares(values - fit.clip(values.min(), 1.0)) / total for fit in (own, means)
        )
        if after < before - RESPONSE_COST * fall / rows:
            return None
        return LogEvidence(self._skews[self._response], fall, rows, (before, after))

    def _for_features(self, found: Explanation) -> dict[str, LogEvidence]:
        """Each new skewed member on both scales, beside the others and their shapes."""
        new = [name for name in without(found.names, self._judged) if name in self._skews]
        self._judged.update(new)
        logs = {}
        for name in new:
            model = sampled(found.rowset).with_shapes(found.all_shapes)
            design = model.design.only(model.and_shapes(found.names))
            own = self._sample.variable(name)
            twin = replace(own.on_scale(LOG), name=_unused_name(design))
            others = [variable for variable in design.variables if variable.name != name]
            both = Design.of(design.outcome, [own, twin, *others], design.row_numbers)
            # Its own shapes are left out, since a curve would mend either scale.
            shapes = [t for t in design.terms if t.is_shape and name not in t.features]
            rows = RowSet(both.with_terms(shapes), self._rowset.seed)
            rest, objective = np.arange(2, len(rows.names)), rows.objective
            if not rows.qr.can_fit(np.append(0, rest)):
                continue
            left = np.array([objective.refit(np.append(first, rest)) for first in (0, 1)])
            if (fall := float(-np.diff(objective.loss(left))[0])) >= FEATURE_FALL:
                shares = tuple(objective.shown(left).tolist())
                skew = self._skews[name]
                logs[name] = LogEvidence(skew, fall, rows.row_count, shares, objective.measure)
        return logs


def _unused_name(design: Design) -> str:
    return max(design.names, key=len) + "′"


def _left_out(rows: RowSet, terms: Names) -> Floats:
    """Each row's least squares prediction from the other rows."""
    solution, values = Solution.of(rows.qr, rows.positions(terms)), rows.outcome.observed.values
    basis = orthonormal_matrix(rows.design.only(terms), solution) / np.sqrt(rows.qr.rows)
    weights = rows.outcome.row_weights
    leverages = weights * np.einsum("ij,ij->i", basis, basis)
    mean = np.average(values, weights=weights)
    residuals = values - mean - basis @ (weights * (values - mean) @ basis)
    return np.asarray(values - residuals / (1 - leverages).clip(min=_LEAST_ROOM))
