"""The curves and interactions that earn their place beside a set of features.

A forward search by score tests. A shape must pass Bonferroni's bound over all that were tried, and
also a test with sandwich variance, which a few odd rows or an unequal spread cannot satisfy.
Rows of high leverage can satisfy both, so it must also hold without them.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from workbench.models.arrays import Flags, Floats
from workbench.models.blas import one_thread
from workbench.models.families.newton import information, maximise
from workbench.models.search.leverage import LEAST_LEFT, high_leverage
from workbench.models.search.shape_columns import ShapeColumns, side_by_side
from workbench.models.shapes import Shape, objection
from workbench.runtime.memory import room_for
from workbench.runtime.slicing import slices

MOST_SHAPES = 6
# Each outcome multiplies the work twice over.
MOST_OUTCOMES = 6
# For the curves, and again for the interactions. In few rows a borderline shape does harm more
# often than good, so the level falls with the cube of the rows below this many.
_LEVEL, _ENOUGH_ROWS = 0.02, 400
_ROBUST_LEVEL = _BEND_LEVEL = _PLANNED_LEVEL = 0.05
# A shape must add this much to the share explained.
_WORTH = 0.001
_MOST_COLUMNS, _MOST_PAIRED, _FEWEST_IN_CELL, _ROWS_PER_COLUMN = 12, 12, 5, 5
_OUTSIDERS_TRIED = 5
_RIDGE = 1e-3
_TESTED_AT_ONCE = 8


@dataclass(frozen=True)
class FoundShape:
    shape: Shape
    # To the share explained, beside the shapes before it.
    gain: float
    p: float


@dataclass(frozen=True)
class ShapeLimits:
    most: int = MOST_SHAPES
    most_interactions: int = MOST_SHAPES
    # A shape that would add less to the share explained is passed over for the next.
    # The first is for a curve, and the second for an interaction.
    worthwhile: tuple[float, float] = 0.0, 0.0
    # Curves that the table itself proposes. No search found them, so a plain test is enough.
    planned: frozenset[Shape] = frozenset()
    least_left: float = LEAST_LEFT


@dataclass(frozen=True, eq=False)
class _Candidate:
    columns: Floats
    # How many shapes of its kind had a chance to do as well.
    rivals: int
    # For a feature that the model lacks, whose straight line is the first column: the p value
    # that its bend must reach beside that line.
    bend_level: float | None = None


@dataclass(frozen=True, eq=False)
class _ScoreTest:
    shape: Shape
    p: float
    # The statistic, less BIC's charge for its columns.
    evidence: float
    # Of the shape's columns on the model's.
    slopes: Floats
    # The fall in deviance that it promises, and what turns that into the statistic.
    fall: float
    scale: float


class ShapeSearch:
    def __init__(
        self,
        columns: ShapeColumns,
        features: Sequence[str],
        shapes: Sequence[Shape],
        limits: ShapeLimits | None = None,
    ) -> None:
        self._limits = limits or ShapeLimits()
        design, self._columns = columns.design, columns
        self._design, self._features, self._shapes = design, sorted(features), shapes
        self._likelihood = columns.likelihood
        self._null = self._likelihood.null_deviance
        blocks = [*map(columns.own, self._features), *map(columns.shaped, shapes)]
        self._base = side_by_side([np.ones((design.rows, 1)), *blocks])
        self._start = self._likelihood.start()
        self._copies = len(self._likelihood.blocks)
        self._is_possible = design.outcome.sampling.searches_rows and self._copies < MOST_OUTCOMES
        if self._is_possible:
            self._refit([])

    @one_thread()
    def run(self, outsiders: Sequence[str], refused: Collection[Shape]) -> list[FoundShape]:
        """`outsiders` are features that may join the model together with their curve."""
        if not self._is_possible:
            return []
        with room_for(
            8 * len(self._matrix) * self._copies * 400, "Searching for curves and interactions"
        ):
            candidates = self._insiders(refused) | self._outsiders(outsiders, refused)
            found = self._forward(candidates)
            while stand_in := self._stand_in([one.shape for one in found], candidates):
                del candidates[stand_in]
                self._refit([])
                found = self._forward(candidates)
        return found

    @one_thread()
    def bent(self, names: Sequence[str]) -> list[str]:
        """Those of these features that would earn a curve, each tried alone."""
        tried = self._outsiders(names, ()).items() if self._is_possible else {}.items()
        return [shape[0] for shape, candidate in tried if self._best({shape: candidate})]

    def _forward(self, candidates: dict[Shape, _Candidate]) -> list[FoundShape]:
        found: list[FoundShape] = []
        left, taken = dict(candidates), []
        while len(found) + len(self._shapes) < self._limits.most and (best := self._best(left)):
            before, (shape, p) = self._deviance, best
            taken.append(left.pop(shape))
            self._refit(taken)
            explained = self._likelihood.explained(np.array([before, self._deviance]))
            if (gain := float(explained[1] - explained[0])) < _WORTH:
                break
            found.append(FoundShape(shape, gain, p))
            if sum(len(one.shape) > 1 for one in found) >= self._limits.most_interactions:
                left = {shape: one for shape, one in left.items() if len(shape) == 1}
        return found

    def _stand_in(self, shapes: list[Shape], candidates: dict[Shape, _Candidate]) -> Shape | None:
        """A curve that adds nothing once a later interaction is there, and so only mimicked it."""
        for place, shape in enumerate(shapes):
            if len(shape) == 1 and any(len(later) > 1 for later in shapes[place:]):
                self._refit([candidates[other] for other in shapes if other != shape])
                if all(test.p > _LEVEL for test in self._score_tests({shape: candidates[shape]})):
                    return shape
        return None

    def _refit(self, taken: Sequence[_Candidate]) -> None:
        matrix = side_by_side([self._base, *(one.columns for one in taken)])
        found = maximise(matrix, self._likelihood, self._start, _RIDGE, tolerance=1e-3)
        self._deviance = self._likelihood.deviance(found.parameters, found.eta)
        if not taken:
            self._start = found.parameters
        self._near = near = self._likelihood.linearised(found.parameters, found.eta)
        self._matrix, self._scores, self._weights = near.spread(matrix), near.scores, near.weights

    def _insiders(self, refused: Collection[Shape]) -> dict[Shape, _Candidate]:
        design, found = self._design, dict[Shape, _Candidate]()
        for size in (1, 2) if len(self._features) <= _MOST_PAIRED else (1,):
            shapes = [
                shape
                for shape in combinations(self._features, size)
                if design.widths[design.positions(shape)].prod() <= _MOST_COLUMNS
                and not objection(design, shape, _FEWEST_IN_CELL)
            ]
            new = [shape for shape in shapes if shape not in refused and shape not in self._shapes]
            found |= {shape: _Candidate(self._columns.shaped(shape), len(shapes)) for shape in new}
        return found

    def _outsiders(
        self, names: Sequence[str], refused: Collection[Shape]
    ) -> dict[Shape, _Candidate]:
        """The few whose squares follow the residuals best."""
        design = self._design
        scores = self._near.by_row(self._matrix[:, : self._copies] * self._scores[:, None])
        numbers = [n for n in sorted(names) if not (design.variable(n).levels or (n,) in refused)]
        sizes = (np.linalg.norm(some.T @ scores, axis=1) for some in self._columns.bends(numbers))
        pulls = dict(zip(numbers, (float(one) for part in sizes for one in part), strict=True))
        leading = sorted(pulls, key=lambda name: -round(pulls[name], 8))[:_OUTSIDERS_TRIED]
        leading += [name for name in pulls if (name,) in self._limits.planned]
        return {
            (name,): _Candidate(
                np.hstack([self._columns.own(name), self._columns.shaped((name,))]),
                2 * len(pulls),
                bend_level=_BEND_LEVEL / len(pulls),
            )
            for name in leading
            if not objection(design, (name,))
        }

    def _best(self, candidates: dict[Shape, _Candidate]) -> tuple[Shape, float] | None:
        """The strongest curve that passes both tests, or else interaction, with its p value."""
        from scipy.special import chdtrc

        outcome = self._design.outcome
        passed = [
            test
            for test in self._score_tests(candidates)
            if test.p < self._level(test.shape, candidates[test.shape])
            and self._is_worthwhile(test.shape, test.fall)
        ]
        # Curves go first, because a bend that is left out looks like an interaction.
        for test in sorted(passed, key=lambda one: (len(one.shape), -one.evidence, one.shape)):
            candidate = candidates[test.shape]
            own = self._near.spread(candidate.columns) - self._matrix @ test.slopes
            parts = outcome.sampling.by_unit(self._near.by_row(own * self._scores[:, None]))
            # With groups or weights the first test is too lenient, so this one bears the bound.
            is_bounded = outcome.sampling.needs_sandwich and not self._is_planned(test.shape)
            level = _ROBUST_LEVEL / (candidate.rivals if is_bounded else 1)
            statistic, rank = _quadratic_form(parts.sum(axis=0), parts.T @ parts, floor=0.0)
            if not rank or chdtrc(rank, statistic) >= level:
                continue
            odd = high_leverage(side_by_side([self._matrix, own]) * np.sqrt(self._weights[:, None]))
            if not odd.any() or self._holds_without(odd, test, candidate):
                return test.shape, test.p
        return None

    def _is_planned(self, shape: Shape) -> bool:
        return shape in self._limits.planned and shape[0] in self._features

    def _level(self, shape: Shape, candidate: _Candidate) -> float:
        if self._is_planned(shape):
            return _PLANNED_LEVEL
        return _LEVEL * min(self._design.rows / _ENOUGH_ROWS, 1) ** 3 / candidate.rivals

    def _is_worthwhile(self, shape: Shape, fall: float) -> bool:
        before, after = self._likelihood.explained(self._deviance - np.array([0.0, fall]))
        return self._is_planned(shape) or bool(
            after - before >= self._limits.worthwhile[len(shape) - 1]
        )

    def _holds_without(self, odd: Flags, test: _ScoreTest, candidate: _Candidate) -> bool:
        """Whether the other rows give enough of the statistic, or pass the test by themselves."""
        matrix, columns = self._matrix, self._near.spread(candidate.columns)
        scores, weights = self._scores * ~odd, self._weights * ~odd
        weighted = columns * weights[:, None]
        shared = matrix.T @ weighted
        slopes = np.linalg.pinv(information(matrix, weights), 1e-12, hermitian=True) @ shared
        fall, rank = _quadratic_form(
            scores @ columns - scores @ matrix @ slopes,
            columns.T @ weighted - shared.T @ slopes,
            floor=1e-8 * len(matrix),
        )
        p = self._p_value(test.scale * fall, rank, len(matrix) - matrix.shape[1] - rank)
        passes = p < self._level(test.shape, candidate) and self._is_worthwhile(test.shape, fall)
        return passes or fall >= self._limits.least_left * test.fall

    def _score_tests(self, candidates: dict[Shape, _Candidate]) -> list[_ScoreTest]:
        """Each beside the model as it stands, but for those that it has no room or need for."""
        matrix, rows, tests = self._matrix, self._design.rows, list[_ScoreTest]()
        if not candidates or self._deviance < 1e-9 * self._null:
            return tests
        inverse = np.linalg.pinv(information(matrix, self._weights), 1e-12, hermitian=True)
        pull = self._scores @ matrix
        for shape, columns, shared, own in self._products(candidates):
            if (matrix.shape[1] + len(own)) * _ROWS_PER_COLUMN > rows:
                continue
            slopes = inverse @ shared
            variance = own - shared.T @ slopes
            score = self._scores @ columns - pull @ slopes
            statistic, rank = _quadratic_form(score, variance, floor=1e-8 * rows)
            if not rank:
                continue
            df = rows - matrix.shape[1] - rank
            scale = self._likelihood.precision(self._deviance - statistic, df)
            p = self._p_value(scale * statistic, rank, df)
            if level := candidates[shape].bend_level:
                # A straight effect alone would pass the joint test, and be called a curve.
                first = slice(self._copies)
                line, used = _quadratic_form(
                    score[first], variance[first, first], floor=1e-8 * rows
                )
                if self._p_value(scale * (statistic - line), rank - used, df) >= level:
                    continue
            evidence = round(scale * statistic - rank * np.log(rows), 6)
            tests.append(_ScoreTest(shape, p, evidence, slopes, statistic, scale))
        return tests

    def _p_value(self, statistic: float, rank: int, df: int) -> float:
        return self._likelihood.p_value(statistic, rank, df) if rank and statistic > 0 else 1.0

    def _products(
        self, candidates: dict[Shape, _Candidate]
    ) -> Iterator[tuple[Shape, Floats, Floats, Floats]]:
        """Each candidate's columns Z, with X'WZ and Z'WZ. Several share one pass over X."""
        shapes = list(candidates)
        for some in slices(len(shapes), _TESTED_AT_ONCE):
            blocks = [self._near.spread(candidates[shape].columns) for shape in shapes[some]]
            weighted = side_by_side(blocks)
            weighted *= self._weights[:, None]
            shared, end = self._matrix.T @ weighted, 0
            for shape, block in zip(shapes[some], blocks, strict=True):
                start, end = end, end + block.shape[1]
                yield shape, block, shared[:, start:end], block.T @ weighted[:, start:end]


def _quadratic_form(score: Floats, variance: Floats, floor: float) -> tuple[float, int]:
    """score' variance⁻ score, and the variance's rank."""
    sizes, directions = np.linalg.eigh(variance)
    real = sizes > max(floor, 1e-12 * sizes.max())
    return float(np.sum((score @ directions)[real] ** 2 / sizes[real])), int(real.sum())
