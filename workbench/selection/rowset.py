"""All that can be asked of one set of rows: the study's own, a fold, or a resample."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from workbench.messages.wording import counted
from workbench.models.arrays import Floats, Indices
from workbench.models.design import Design, piece_bytes
from workbench.models.fit import Fit
from workbench.models.least_squares import strength
from workbench.models.least_squares.qr import DesignQR
from workbench.models.least_squares.solution import Solution
from workbench.models.least_squares.span import Span
from workbench.models.pooling import pooled
from workbench.models.recoding import Recoding
from workbench.models.sampling.errors import Errors
from workbench.models.search.objective import Objective
from workbench.models.shapes import Shape, shape_term
from workbench.models.shrinkage import shrunken_fit
from workbench.runtime.caching import ResultCache, cached_property

Names = tuple[str, ...]
# Strengths that agree this far are tied, so that rounding never decides between two features.
TIE_DIGITS = 10


class RowSet:
    """Reads the rows once, into a factor. Then it fits terms by name, and remembers the latest."""

    def __init__(
        self,
        design: Design,
        seed: int = 0,
        qr: DesignQR | None = None,
        parent: "RowSet | None" = None,
    ) -> None:
        """`parent` has the same rows, with other terms or scales."""
        self.design, self.seed, self.names = design, seed, design.names
        self.outcome, self.row_count = design.outcome, design.rows
        self.position, self.positions = design.position, design.positions
        self.variable = design.variable
        self.family = design.outcome.family
        self._qr, self.cache = qr, ResultCache()
        # For results that name their terms by `Design.identity`.
        self.shared: ResultCache = parent.shared if parent else ResultCache()
        self._span: Span | None = parent._span if parent else Span.if_worthwhile(design)

    @cached_property
    def qr(self) -> DesignQR:
        return self._qr or DesignQR.of(self.design)

    def close(self) -> None:
        """Results point back to their rows, so a fold would linger until Python collects cycles."""
        for result in self.cache.clear():
            if isinstance(result, RowSet):
                result.close()

    def solve(self, names: Names) -> Solution | None:
        """None when there are too many terms for the rows."""

        def compute() -> Solution | None:
            features = self.design.positions(names)
            return Solution.of(self.qr, features) if self.qr.can_fit(features) else None

        return self.cache.get(("solution", names), compute, most=6)

    def fit(self, names: Names, robust: bool = False, shrunken: bool = False) -> Fit | None:
        """`robust` asks for HC3 errors. A sampling that needs a sandwich always gets one."""

        def compute() -> Fit | None:
            if (solution := self.solve(names)) is None:
                return None
            design = self.design.only(names)
            if not self.design.imputations:
                return fitted(design, solution)
            copies = map(design.completed, range(design.imputations or 1))
            own = np.arange(len(names))
            fits = [fitted(c, Solution.of(DesignQR.of(c), own)) for c in copies]
            return pooled(fits, design, solution) if fits[1:] else fits[0]

        errors = self.errors(robust)
        is_shrunken = shrunken and bool(names)
        fitted = shrunken_fit if is_shrunken else partial(self._fitted, errors=errors)
        return self.cache.get(("fit", names, errors, is_shrunken), compute)

    def errors(self, robust: bool) -> Errors:
        return self.family.errors(self.outcome.sampling, robust)

    @property
    def has_choice_of_errors(self) -> bool:
        return self.errors(robust=True) != self.errors(robust=False)

    def _fitted(self, design: Design, solution: Solution, errors: Errors) -> Fit:
        fit = self.family.fit(design, solution)
        if errors.is_robust and len(fit.coefficients):
            fit = self.family.with_robust_errors(fit)
        return replace(fit, errors=errors)

    def with_shapes(self, shapes: tuple[Shape, ...], like: "RowSet | None" = None) -> "RowSet":
        """The same rows with these shapes as further terms. `like` lends its knots."""

        def compute() -> RowSet:
            lent = like.design.terms[-len(shapes) :] if like else [None] * len(shapes)
            terms = map(partial(shape_term, self.design), shapes, lent)
            design = self.design.with_terms(terms)
            qr = self._span.factor(design) if self._span else self.qr.extended(design)
            return RowSet(design, self.seed, qr, self)

        return self.cache.get(("with shapes", shapes), compute, most=2) if shapes else self

    def recoded(self, recoding: Recoding) -> "RowSet":
        """The same rows on other scales, or with merged levels."""

        def compute() -> RowSet:
            design = recoding.of_design(self.design)
            qr = self._span.factor(design) if self._span else None
            return RowSet(design, self.seed, qr, self)

        return self.cache.get(("recoded", recoding), compute, most=3) if recoding else self

    def and_shapes(self, features: Names) -> Names:
        """The terms of a model: these features, and then every shape."""
        return (*features, *self.names[len(self.design.by_name) :])

    def r2(self, names: Names) -> float | None:
        solution = self.solve(names)
        return None if solution is None else solution.r2

    @cached_property
    def objective(self) -> Objective:
        return self.family.objective(self.design, self.qr)

    def explained(self, names: Names) -> float | None:
        """The share that `objective.measure` names, by which suggestions state their cost."""
        solution = self.solve(names)
        return None if solution is None else self.objective.explained(solution)

    @cached_property
    def relevance(self) -> Floats:
        return strength.relevance(self.qr)

    @cached_property
    def by_name(self) -> Indices:
        return np.array(sorted(range(len(self.names)), key=self.names.__getitem__))

    @cached_property
    def rank(self) -> Indices:
        """Each feature's place in falling order of relevance, from 0."""
        return np.argsort(falling(self.relevance, self.by_name))

    def relevance_of(self, name: str) -> float:
        return float(self.relevance[self.design.position[name]])

    def most_relevant(self, names: Iterable[str]) -> list[str]:
        return sorted(names, key=lambda name: self.rank[self.design.position[name]])

    def in_table_order(self, names: Iterable[str]) -> Names:
        return tuple(sorted(names, key=self.design.position.__getitem__))

    def named(self, features: Sequence[int] | Indices) -> Names:
        return tuple(self.names[feature] for feature in features)

    def strength_between(self, first: str, second: str) -> float:
        """Signed where both are single terms."""

        def compute() -> float:
            rows, columns = self.design.positions([first]), self.design.positions([second])
            return float(strength.signed_strength(self.qr, rows, columns)[0, 0])

        return self.cache.get(("strength", first, second), compute, most=2 * len(self.names))

    @property
    def bytes_to_repeat(self) -> int:
        """About how much memory the same work needs on other rows."""
        rows, columns = self.design.rows, len(self.design.labels)
        copy, work = 8 * rows * (len(self.names) + 6), 7 * piece_bytes(rows, columns)
        return copy + work + self.family.fit_bytes(rows, columns) + 2000 * columns

    def too_many(self, names: Names) -> str:
        terms = int(self.design.widths[self.design.positions(names)].sum())
        return f"{counted(terms, 'term')} and an intercept need more than {self.design.rows:,} rows"


def falling(scores: Floats, by_name: Indices) -> Indices:
    """Features from the highest score to the lowest, ties by name."""
    return by_name[np.argsort(-scores[by_name].round(TIE_DIGITS), kind="stable")]


def without(kept: Iterable[str], names: Iterable[str]) -> Names:
    gone = set(names)
    return tuple(name for name in kept if name not in gone)
