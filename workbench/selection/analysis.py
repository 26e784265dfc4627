"""All that is computed from the rows, shared by every version of one study."""

import secrets
from collections.abc import Sequence

import numpy as np

from workbench.caching import ResultCache, cached_property
from workbench.memory import room_for
from workbench.models.design import Design, Floats, Indices
from workbench.models.families.linear import fit_linear
from workbench.models.families.logistic import LogisticFit, report_logistic
from workbench.models.least_squares import strength
from workbench.models.least_squares.qr import DesignQR
from workbench.models.least_squares.solution import Solution
from workbench.models.results import Model
from workbench.models.validation import Folds, Scores, logistic_scores
from workbench.selection.preparation.rows import Prepared, prepare, prepare_confirmation
from workbench.selection.settings import Options, Reporting
from workbench.tables import Table, fingerprint

Names = tuple[str, ...]
# Strengths that agree this far are tied, so that rounding never decides between two features.
TIE_DIGITS = 10


class Fitter:
    """Fits subsets of one design by name, and remembers the latest."""

    def __init__(self, design: Design) -> None:
        self.design = design
        self.qr = DesignQR.of(design)
        self.cache = ResultCache()

    def solve(self, names: Names) -> Solution | None:
        """None when there are too many terms for the rows."""

        def compute() -> Solution | None:
            features = self.design.positions(names)
            return Solution.of(self.qr, features) if self.qr.can_fit(features) else None

        return self.cache.get(("solution", names), compute, most=6)

    def r2(self, names: Names) -> float | None:
        solution = self.solve(names)
        return None if solution is None else solution.r2

    def logistic(self, solution: Solution) -> LogisticFit:
        def compute() -> LogisticFit:
            with room_for(self.design.rows * (33 * solution.rank + 100), "The logistic model"):
                return LogisticFit.of(self.design, solution)

        return self.cache.get(("logistic", solution.features.tobytes()), compute, most=3)

    def model(
        self, names: Names, reporting: Reporting, adjustment: float | None = None
    ) -> Model | None:
        def compute() -> Model | None:
            solution = self.solve(names)
            if solution is None:
                return None
            if self.design.binary:
                fit = self.logistic(solution)
                return report_logistic(self.design, solution, fit, reporting.level)
            return fit_linear(self.design, solution, reporting.level, reporting.robust, adjustment)

        key = "model", names, reporting.level, reporting.robust, adjustment
        return self.cache.get(key, compute)


class Analysis(Fitter):
    """The rows are read once, here. Later clicks work on the factor."""

    def __init__(self, table: Table, response: str, options: Options) -> None:
        self.table, self.options = table, options
        with room_for(8 * table.frame.size + 50 * len(table.frame), "The study"):
            self.prepared = prepare(table, response, options)
        super().__init__(self.prepared.design)
        self.names = self.design.names
        self.relevance = strength.relevance(self.qr)
        self.correlation = strength.correlation(self.qr)
        self.token = secrets.token_hex(8)

    @cached_property
    def fingerprint(self) -> str:
        return fingerprint(self.table)

    @cached_property
    def by_name(self) -> Indices:
        return np.array(sorted(range(len(self.names)), key=self.names.__getitem__))

    @cached_property
    def rank(self) -> Indices:
        """Each feature's place in falling order of relevance, from 0."""
        return np.argsort(falling(self.relevance, self.by_name))

    def relevance_of(self, name: str) -> float:
        return float(self.relevance[self.design.position[name]])

    def most_relevant(self, names: Sequence[str]) -> list[str]:
        return sorted(names, key=lambda name: self.rank[self.design.position[name]])

    def in_table_order(self, names: Sequence[str]) -> Names:
        return tuple(sorted(names, key=self.design.position.__getitem__))

    def named(self, features: Sequence[int] | Indices) -> Names:
        return tuple(self.names[feature] for feature in features)

    def strength_between(self, first: str, second: str) -> float:
        """Signed where both are single terms."""

        def compute() -> float:
            rows, columns = self.design.positions([first]), self.design.positions([second])
            return float(strength.signed_strength(self.qr, rows, columns)[0, 0])

        return self.cache.get(("strength", first, second), compute, most=2 * len(self.names))

    @cached_property
    def folds(self) -> Folds:
        return Folds.of(self.design, self.qr, self.options.seed)

    def linear_scores(self, names: Names) -> Scores:
        features = self.design.positions(names)
        return self.cache.get(("scores", names), lambda: self.folds.scores(features), most=16)

    def scores(self, names: Names) -> Scores:
        """Cross-validated, for the kind of model that the response gets."""
        solution = self.solve(names)
        if solution is None:
            return Scores()
        if not self.design.binary:
            return self.linear_scores(names)
        return self.cache.get(
            ("logistic scores", names),
            lambda: logistic_scores(self.design, solution, self.options.seed),
        )

    def confirmation(self, names: Names) -> tuple[Fitter, Prepared]:
        """The locked rows, for these features. Nothing reads them before the person asks."""

        def compute() -> tuple[Fitter, Prepared]:
            locked = prepare_confirmation(self.table, self.options, self.prepared, names)
            return Fitter(locked.design), locked

        return self.cache.get(("confirmation", names), compute, most=1)


def falling(scores: Floats, by_name: Indices) -> Indices:
    """Features from the highest score to the lowest, ties by name."""
    return by_name[np.argsort(-scores[by_name].round(TIE_DIGITS), kind="stable")]
