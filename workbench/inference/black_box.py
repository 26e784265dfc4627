"""What a forest, or gradient boosting, on all the features would gain on the same folds."""

import math
from dataclasses import dataclass, replace

import numpy as np

from workbench.errors import WorkbenchError
from workbench.inference.validation import Validation, error_of, validate
from workbench.models.arrays import Floats, Indices
from workbench.models.design import Design
from workbench.models.outcome import Outcome
from workbench.runtime.memory import room_for
from workbench.runtime.progress import report_progress
from workbench.runtime.subsample import seeded_sample
from workbench.selection import StudyState
from workbench.selection.rowset import Names, without

# A forest needs no tuning in few rows, and boosting is better and far quicker in many.
_MOST_FOR_A_FOREST, _TREES = 2000, 100
LARGE_GAIN = 0.03
_MOST_SHUFFLED, _ROWS_SHUFFLED, _MOST_NAMED = 40, 3000, 3


@dataclass(frozen=True)
class BlackBox:
    name: str
    score: float
    # Over the selected model, with its 95% interval.
    gain: float
    low: float
    high: float
    # Where the gain is large: the dropped features that it leans on.
    leans_on: Names

    @property
    def is_large(self) -> bool:
        return self.low > 0 and self.gain >= LARGE_GAIN


def black_box(study: StudyState) -> BlackBox:
    found, outcome = validate(study), study.outcome
    if study.options.within:
        raise WorkbenchError(
            "A black box cannot compare rows within their groups, so it has no like score."
        )
    if math.isnan(found.score):
        raise WorkbenchError(
            "The rows are too few to validate this model, so nothing can be compared."
        )
    return study.analysis.cache.get(("black box", found), lambda: _compared(study, found, outcome))


def _compared(study: StudyState, found: Validation, outcome: Outcome) -> BlackBox:
    key = "black box's predictions", len(found.held)
    name, predicted, first = study.analysis.cache.get(key, lambda: _held_out(study, found), most=1)
    (score, theirs), (_, ours) = (
        outcome.family.held_out(outcome, one) for one in (predicted, found.predicted)
    )
    gain, half = score - found.score, 1.96 * error_of(outcome, theirs - ours)
    result = BlackBox(name, score, gain, gain - half, gain + half, ())
    return (
        replace(result, leans_on=_leaned_on(study, first, found.held[0][0]))
        if result.is_large
        else result
    )


class _Learner:
    """Learns what the family's mean is about, and answers as its linear predictor would."""

    def __init__(self, design: Design, train: Indices, seed: int) -> None:
        self._design, self._train, outcome = design, train, design.outcome
        self._target = target = outcome.family.target(outcome)
        is_forest = design.rows <= _MOST_FOR_A_FOREST
        self.name = "a random forest" if is_forest else "gradient boosting"
        if is_forest:
            share = 1 / 3 if len(design.names) < 300 else "sqrt"
            self._model = target.forest(
                n_estimators=_TREES, min_samples_leaf=3, max_features=share, random_state=seed
            )
        else:
            are_levels = [2 < len(variable.levels) < 256 for variable in design.variables]
            self._model = target.boosting(
                categorical_features=are_levels, early_stopping=True, random_state=seed
            )
        weights = (outcome.row_weights * target.sizes)[train]
        features = self.features(train)
        # Boosting finds the edges of its bins by a sort for each, once it is given weights.
        self._edges = {} if is_forest else _bin_edges(design, features, seed)
        shares = weights / weights.mean() if np.ptp(weights) else None
        self._model.fit(self._binned(features), target.values[train], sample_weight=shares)

    def _binned(self, features: Floats) -> Floats:
        binned = np.array(features, order="F")
        for place, edges in self._edges.items():
            binned[:, place] = np.searchsorted(edges, binned[:, place])
        return binned

    def features(self, rows: Indices) -> Floats:
        return np.column_stack(
            [v.take(rows, self._train).values for v in self._design.variables]
        ).astype(float)

    def predicted(self, features: Floats, rows: Indices) -> Floats:
        offset = self._design.outcome.offset[rows]
        return self._target.predictor(self._model, self._binned(features), self._train, offset)


def _bin_edges(design: Design, features: Floats, seed: int) -> dict[int, Floats]:
    """By the place of each column of numbers."""
    sample, shares = features[seeded_sample(len(features), 20_000, seed)], np.arange(1, 255) / 255
    return {
        place: np.unique(np.quantile(sample[:, place], shares))
        for place, variable in enumerate(design.variables)
        if not variable.levels
    }


def _held_out(study: StudyState, found: Validation) -> tuple[str, Floats, _Learner]:
    from threadpoolctl import threadpool_limits

    design, predicted = study.analysis.design, np.empty_like(found.predicted)
    learners: list[_Learner] = []
    # OpenMP's spinning threads crawl when the cores are shared.
    with (
        room_for(30 * design.rows * len(design.names) + 2e7, "The black box"),
        threadpool_limits(1, "openmp"),
    ):
        for done, (test, _) in enumerate(found.held, 1):
            learner = _Learner(design, np.delete(np.arange(design.rows), test), study.options.seed)
            predicted[test] = learner.predicted(learner.features(test), test)
            learners = learners or [learner]
            report_progress(done / len(found.held))
    return learners[0].name, predicted, learners[0]


def _leaned_on(study: StudyState, learner: _Learner, test: Indices) -> Names:
    """By how far its predictions move when a feature is shuffled, beside the largest move."""
    seed = study.options.seed
    rows = test[seeded_sample(len(test), _ROWS_SHUFFLED, seed)]
    features, order = learner.features(rows), np.random.default_rng(seed).permutation(len(rows))
    plain, moves = learner.predicted(features, rows), {}
    for name in dict.fromkeys(
        [*study.kept_names, *study.analysis.most_relevant(study.features)[:_MOST_SHUFFLED]]
    ):
        shuffled, place = features.copy(), study.analysis.position[name]
        shuffled[:, place] = features[order, place]
        moves[name] = float(np.mean((learner.predicted(shuffled, rows) - plain) ** 2))
    ranked = without(sorted(moves, key=lambda name: -moves[name]), study.kept_names)
    return tuple(name for name in ranked if moves[name] > 0.05 * max(moves.values()))[:_MOST_NAMED]
