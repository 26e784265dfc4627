"""The fits of a study: with all features, with the kept ones, and on the confirmation rows."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from workbench.errors import WorkbenchError
from workbench.inference.adjustment import Adjustment
from workbench.inference.coefficients import combined, model_of
from workbench.inference.correction import correction_for
from workbench.inference.feature_block import FeatureBlock
from workbench.inference.model import Coefficient, Model
from workbench.inference.widening import Widening
from workbench.messages.notices import Notice
from workbench.messages.wording import listed
from workbench.models.fit import Fit
from workbench.runtime.caching import cached_property
from workbench.selection.rowset import Names, RowSet
from workbench.selection.settings import WIDE, Reporting
from workbench.selection.state import StudyState

ALL, SELECTED, CONFIRMED = "All features", "Selection", "Confirmation rows"


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    study: StudyState
    before: Model | None
    after: Model
    adjustment: Adjustment | None
    # What the selected model's intervals to report have, if anything can allow for the selection.
    widening: Widening | None
    # The kept features on the confirmation rows, once the person has asked.
    confirmed: Model | None = None
    why_unconfirmed: str = ""

    @classmethod
    def of(cls, study: StudyState) -> Self:
        analysis, kept, reporting = study.analysis, study.kept_names, study.reporting
        fit = selected_fit(study)
        before = _if_it_converges(analysis, study.features, reporting)
        # The adjustment allows for a choice among the candidates, not for a choice of them.
        beyond = (
            study.preselected
            or study.is_shrunken
            or study.withdrawn
            or study.shapes
            or study.has_searched_scales
            or before is None
            or before.is_exact
            or before.fit.unbounded is not None
        )
        adjustment = None if beyond or not kept else Adjustment.of(analysis, kept, reporting.level)
        widening = (
            (correction_for(study, fit) or adjustment)
            if study.is_selected and not fit.shrinkage
            else None
        )
        after = _model(
            study.rowset, study.terms, reporting, adjustment, widening, study.is_shrunken
        )
        assert after is not None
        confirmed, why = None, ""
        if study.look and study.options.holdout:
            try:
                confirmed = _confirmed(study, reporting)
            except WorkbenchError as problem:
                why = str(problem)
        return cls(study, before, after, adjustment, widening, confirmed, why)

    @property
    def reporting(self) -> Reporting:
        return self.study.reporting

    @property
    def confirmation_flaw(self) -> str:
        """Why the confirmation rows are no longer an independent check; empty while they are."""
        study, look = self.study, self.study.look
        if study.locked_late:
            return "The confirmation rows were locked away only after they had been seen"
        if look and (look.reconfigured or set(look.kept) != set(study.terms)):
            return "The study was changed after the look at the confirmation rows"
        return ""

    @property
    def is_confirmed(self) -> bool:
        return self.confirmed is not None and not (self.confirmation_flaw or self.study.is_shrunken)

    @property
    def models(self) -> dict[str, Model]:
        found = {ALL: self.before, SELECTED: self.after, CONFIRMED: self.confirmed}
        return {name: model for name, model in found.items() if model}

    @property
    def reported(self) -> Model:
        return self.confirmed if self.confirmed and self.is_confirmed else self.after

    @property
    def errors(self) -> str:
        return self.after.fit.errors.name

    @cached_property
    def block(self) -> FeatureBlock | None:
        members = self.study.block
        return (
            FeatureBlock.of(self.after.fit, members, self.study.options.seed) if members else None
        )

    def block_terms(self, model: Model) -> list[Coefficient]:
        """The block's one coefficient in this model, if there is a block."""
        weights = self.block.slope_weights(model.fit) if self.block else None
        if self.block is None or weights is None:
            return []
        wider = (self.adjustment, self.widening) if model is self.after else ()
        return [combined(model.fit, self.block.name, weights, self.reporting.level, *wider)]

    def told_terms(self, model: Model) -> list[Coefficient]:
        """Those that mean something one by one."""
        return [
            *self.block_terms(model),
            *(t for t in model.terms if self.study.is_straight(t.feature)),
        ]

    @cached_property
    def misfit(self) -> Notice | None:
        is_plain = self.after.terms and not self.study.is_shrunken
        return self.after.family.misfit(self.after.fit) if is_plain else None

    @cached_property
    def complete(self) -> Model | None:
        """Where blanks were imputed: the same model on the rows that have none."""
        design = self.after.fit.design
        blanks = [v.filled for v in design.variables if v.imputed is not None]
        rows = np.flatnonzero(~np.any(np.array(blanks), axis=0)) if blanks else np.arange(0)
        if len(rows) <= len(design.labels) + 2 or not design.outcome.take(rows).has_variation:
            return None
        rowset = RowSet(design.take(rows)).with_shapes(
            tuple(self.study.shapes), like=self.study.rowset
        )
        return _if_it_converges(rowset, rowset.names, self.reporting)

    def alone(self, name: str) -> Model | None:
        return _if_it_converges(self.study.analysis, (name,), self.reporting)


def selected_fit(study: StudyState) -> Fit:
    if not study.kept_names and not study.found_nothing:
        raise WorkbenchError(
            "No features are left: every one was dropped. Restore at least one to fit a model."
        )
    rowset = study.rowset
    fit = rowset.fit(study.terms, study.reporting.robust, study.is_shrunken)
    if fit is None:
        raise WorkbenchError(
            f"Too many features are kept for a model: {rowset.too_many(study.terms)}. "
            "Drop some, or take the recommendation."
        )
    return fit


def _if_it_converges(rowset: RowSet, names: Names, reporting: Reporting) -> Model | None:
    """For a model that only stands beside the selected one."""
    try:
        return _model(rowset, names, reporting)
    except WorkbenchError:
        return None


def _model(
    rowset: RowSet,
    names: Names,
    reporting: Reporting,
    adjustment: Adjustment | None = None,
    widening: Widening | None = None,
    shrunken: bool = False,
) -> Model | None:
    def compute() -> Model | None:
        fit = rowset.fit(names, reporting.robust, shrunken)
        return model_of(fit, reporting.level, adjustment, widening) if fit else None

    # A table of each feature alone must not push the main models out of the cache.
    kind, most = ("model", 4) if names[1:] else ("model of one", 2 * WIDE)
    key = kind, names, reporting.level, reporting.robust, adjustment, widening, shrunken
    return rowset.cache.get(key, compute, most)


def _confirmed(study: StudyState, reporting: Reporting) -> Model:
    kept = study.kept_names
    locked = study.analysis.confirmation(kept)[0]
    if flat := [name for name in kept if len(locked.design.variable(name).levels) == 1]:
        raise WorkbenchError(f"The confirmation rows hold only one level of {listed(flat)}.")
    locked = locked.with_shapes(tuple(study.shapes), like=study.rowset)
    model = _model(locked, locked.names, reporting)
    if model is None:
        raise WorkbenchError(f"The confirmation rows are too few: {locked.too_many(locked.names)}.")
    return model
