"""Cross-validation that repeats the selection, and all that learns from rows, in each fold."""

import math
from contextlib import ExitStack, closing
from dataclasses import dataclass

import numpy as np

from workbench.errors import WorkbenchError
from workbench.inference.estimate import finite
from workbench.inference.prediction import fitted_means, mean_factor
from workbench.models.arrays import Floats, Indices
from workbench.models.blas import one_thread
from workbench.models.design import Design
from workbench.models.families.base import Score
from workbench.models.families.baseline import Baseline
from workbench.models.fit import Fit
from workbench.models.outcome import Outcome
from workbench.models.shrinkage import shrunken_fit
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
    # The same as a mean in the response's own units, where the family has one.
    means: Floats
    # Each fold's rows and, for a time to an event, its baseline hazard.
    held: tuple[tuple[Indices, Baseline | None], ...]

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
    return study.analysis.cache.get(
        ("validation", procedure, study.is_shrunken), lambda: _validated(study, procedure)
    )


def error_of(outcome: Outcome, influence: Floats) -> float:
    """Of a figure on which the rows have these influences."""
    parts = outcome.sampling.by_unit(influence)
    return float(np.sqrt(parts @ parts * len(parts) / (len(parts) - 1)))


@one_thread()
def _validated(study: StudyState, procedure: Procedure) -> Validation:
    """Folds start from the plain rows. Their predictions are scored on the study's own scale."""
    rowset, design, family = study.analysis, study.plain.design, study.family
    is_slow = design.rows >= _TALL or (procedure.has_aim and len(design.labels) > _MANY_COLUMNS)
    folds = design.outcome.folds(_FOLDS_WHEN_SLOW if is_slow else _FOLDS, rowset.seed)
    known = rowset.cache.peek(("validation of all",))
    selected, everything = np.full(
        (2, design.rows, design.outcome.predictor_count), np.nan
    ).squeeze()
    means, held = np.full(design.rows, np.nan), []
    for done, test in enumerate(folds, 1):
        train = np.delete(np.arange(design.rows), test)
        with room_for(rowset.bytes_to_repeat, "Validation"), ExitStack() as stack:
            taught = design.take(train)
            if not taught.outcome.has_variation:
                break
            fold = stack.enter_context(closing(RowSet(taught, rowset.seed)))
            if fitted := _fitted(procedure.run(fold), study, test, train, study.is_shrunken):
                selected[test], means[test] = _predicted(*fitted, study), fitted_means(*fitted)
                held.append(
                    (test, None if family.why_no_risks(taught.outcome) else Baseline.of(fitted[0]))
                )
            if known is None:
                rival = Situation(fold, fold.names).after(study.recodings)
                if fitted := _fitted(rival, study, test, train, shrunken=False):
                    everything[test] = _predicted(*fitted, study)
        report_progress(done / len(folds))

    def scored(predicted: Floats) -> tuple[float, float]:
        if np.isnan(predicted).any():
            return math.nan, math.nan
        score, influence = family.held_out(study.outcome, predicted)
        return score, error_of(design.outcome, influence)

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
        means,
        tuple(held),
    )


def _fitted(
    chosen: Situation, study: StudyState, test: Indices, train: Indices, shrunken: bool
) -> tuple[Fit, Design] | None:
    """A fold's fit and its held-out rows. A level that it never saw is taken as the reference."""
    rowset = chosen.rowset.with_shapes(chosen.shapes)
    names = rowset.and_shapes(chosen.kept)
    fitter = shrunken_fit if shrunken and names else rowset.family.fit
    try:
        if (solution := rowset.solve(names)) is None:
            return None
        fit = fitter(rowset.design.only(names), solution)
    except WorkbenchError:  # it did not converge
        return None
    held_out = study.plain.design.only(fit.design.by_name).take(test, taught_by=train)
    return fit, recoding_of(chosen.recodings).possible_in(chosen.plain.design).of_design(held_out)


def _predicted(fit: Fit, rows: Design, study: StudyState) -> Floats:
    predicted = fit.linear_predictor(rows)
    own, wanted = fit.outcome.observed, study.outcome.observed.scale
    if own.scale == wanted:
        return predicted
    means = own.scale.inverse(predicted) * mean_factor(fit)
    return wanted.forward(means.clip(own.in_own_units.min(), own.in_own_units.max()))
