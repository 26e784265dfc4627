"""Cross-validation that repeats the selection, and all that learns from rows, in each fold."""

import math
from dataclasses import dataclass

import numpy as np

from workbench.errors import WorkbenchError
from workbench.inference.estimate import finite
from workbench.inference.prediction import mean_factor
from workbench.models.arrays import Floats, Indices
from workbench.models.blas import one_thread
from workbench.models.families.base import Score
from workbench.runtime.memory import room_for
from workbench.runtime.progress import report_progress
from workbench.selection.decisions import recoding_of
from workbench.selection.procedure import Procedure
from workbench.selection.rowset import RowSet
from workbench.selection.rules import Situation
from workbench.selection.state import StudyState

_FOLDS, _FOLDS_WHEN_SLOW = 10, 5
_TALL, _MANY_COLUMNS = 100_000, 150


@dataclass(frozen=True, eq=False)
class Validation:
    """NaN stands for too few rows."""

    measure: Score
    score: float
    error: float
    all_features: float
    folds: int
    procedure: Procedure
    # As in "whole groups". Empty for single rows.
    taken_whole: str
    had_blanks: bool
    # Each row's linear predictors, from the fold that held it out.
    predicted: Floats

    @property
    def interval(self) -> tuple[float, float]:
        """95%, and symmetric in log(1 - score), so that it never passes 1."""
        gap = 1 - self.score
        if not gap > 0:
            return self.score, self.score
        factor = math.exp(1.96 * self.error / gap)
        return max(1 - gap * factor, self.measure.lowest), 1 - gap / factor

    def to_dict(self) -> dict[str, str | float | None]:
        low, high = self.interval
        numbers = {"score": self.score, "low": low, "high": high, "all_features": self.all_features}
        return {"measure": self.measure.key} | {k: finite(value) for k, value in numbers.items()}


def validate(study: StudyState) -> Validation:
    procedure = Procedure.of(study)
    return study.analysis.cache.get(("validation", procedure), lambda: _validated(study, procedure))


def mistakes(study: StudyState, found: Validation) -> Indices:
    """observed x likeliest: how many held-out rows have each pair of outcomes."""
    observed, count = study.outcome.observed.values, len(study.outcome.observed.levels)
    likeliest = study.family.mean(found.predicted.T).argmax(axis=0)
    return study.outcome.sampling.count(count * observed + likeliest, count**2).reshape(count, -1)


@one_thread()
def _validated(study: StudyState, procedure: Procedure) -> Validation:
    """Folds start from the plain rows. Their predictions are scored on the study's own scale."""
    rowset, design, family = study.analysis, study.plain.design, study.family
    is_slow = design.rows >= _TALL or (procedure.has_aim and len(design.labels) > _MANY_COLUMNS)
    folds = design.outcome.folds(_FOLDS_WHEN_SLOW if is_slow else _FOLDS, rowset.seed)
    known = rowset.cache.peek(("validation of all",))
    several = (design.outcome.predictor_count,) * design.outcome.is_unordered
    selected, everything = np.full((2, design.rows, *several), np.nan)
    for done, test in enumerate(folds, 1):
        train = np.delete(np.arange(design.rows), test)
        with room_for(rowset.bytes_to_repeat, "Validation"):
            taught = design.take(train)
            if not taught.outcome.has_variation:
                break
            fold = RowSet(taught, rowset.seed)
            selected[test] = _predicted(procedure.run(fold), study, test, train)
            if known is None:
                rival = Situation(fold, fold.names).after(study.recodings)
                everything[test] = _predicted(rival, study, test, train)
        report_progress(done / len(folds))

    def scored(predicted: Floats) -> tuple[float, float]:
        if np.isnan(predicted).any():
            return math.nan, math.nan
        score, influence = family.held_out(study.outcome, predicted)
        parts = design.outcome.sampling.by_unit(influence)
        return score, float(np.sqrt(parts @ parts * len(parts) / (len(parts) - 1)))

    all_features = rowset.cache.get(("validation of all",), lambda: scored(everything)[0])
    return Validation(
        family.score,
        *scored(selected),
        all_features,
        len(folds),
        procedure,
        design.outcome.sampling.taken_whole,
        any(v.filled is not None for v in design.variables),
        selected,
    )


def _predicted(
    chosen: Situation, study: StudyState, test: Indices, train: Indices
) -> Floats | float:
    """A level that the fold never saw has no estimate, and is predicted as the reference."""
    rowset = chosen.rowset.with_shapes(chosen.shapes)
    names = rowset.and_shapes(chosen.kept)
    solution = rowset.solve(names)
    try:
        fit = rowset.family.fit(rowset.design.only(names), solution) if solution else None
    except WorkbenchError:  # it did not converge
        return math.nan
    if fit is None:
        return math.nan
    held_out = study.plain.design.only(fit.design.by_name).take(test, taught_by=train)
    recoding = recoding_of(chosen.recodings).possible_in(chosen.plain.design)
    predicted = fit.linear_predictor(recoding.of_design(held_out))
    own, wanted = fit.outcome.observed, study.outcome.observed.scale
    if own.scale == wanted:
        return predicted
    means = own.scale.inverse(predicted) * mean_factor(fit)
    return wanted.forward(means.clip(own.in_own_units.min(), own.in_own_units.max()))
