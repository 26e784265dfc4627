"""A comparison as the JSON of `workbench select`."""

from typing import Any

import pandas as pd

from workbench.inference.black_box import black_box
from workbench.inference.coefficient_estimates import joint_p, to_report
from workbench.inference.comparison import Comparison
from workbench.inference.effects import effects_frame, effects_of
from workbench.inference.estimate import finite, finite_pair
from workbench.inference.interval_advice import interval_advice
from workbench.inference.levels import compared_features, contrasts_frame, means_frame
from workbench.inference.model import Model
from workbench.inference.performance import performance
from workbench.inference.term_tests import tests_frame
from workbench.messages.notices import Voice
from workbench.models.block_test import wald_p
from workbench.models.shapes import Curve
from workbench.models.terms import Term
from workbench.models.transforms import LOG
from workbench.models.variables import by_scale
from workbench.results import findings
from workbench.results.tables.levels import why_not_compared
from workbench.runtime.notebook import Displayed


class ComparisonResult(Comparison, Displayed):
    """What `Study.compare` gives."""

    def to_dict(self, *, voice: Voice = Voice.PYTHON) -> dict[str, Any]:
        """The JSON of `workbench select`."""
        study, adjustment = self.study, self.adjustment
        return {
            "response": study.response,
            "rows_used": study.size,
            "kept": study.kept,
            "dropped": [
                {"feature": name, "step": str(why.step), "reason": why.reason}
                for name, why in study.dropped.items()
            ],
            "set_aside": [
                {"column": entry.column, "reason": entry.reason}
                for entry in study.analysis.prepared.set_aside
            ],
            "notes": [
                *filter(None, [findings.nothing_found(study)]),
                *(notice.text(voice) for notice in findings.data_notices(study)),
                *map(str, findings.model_notes(self, voice)),
            ],
            "before": self.before and self._entry(self.before),
            "after": self._entry(self.after),
            "confirmed": self.confirmed and self._entry(self.confirmed),
            "level": self.reporting.level,
            "errors": self.errors,
            "adjustment": adjustment and {"k": adjustment.k, "method": adjustment.method},
            "event": study.outcome.event,
            "focus": study.focused,
            "confounders": list(study.confounders),
            "report": str(interval_advice(self).kind),
            "complete_rows": self.complete and self._entry(self.complete),
            "family": study.family.name,
            "shapes": [self._shape_entry(t) for t in self.after.fit.design.terms if t.is_shape],
            "effects": [effect.to_dict() for effect in effects_of(self)],
            "tests": _records(tests_frame(self)),
            **self._asked_for(),
            **self._of_prediction(),
            "pinned": list(study.pinned),
            "aim": study.aim,
            "logged": by_scale([study.outcome.observed, *study.variables]).get(LOG, []),
        }

    def _of_prediction(self) -> dict[str, Any]:
        study, reporting, found = self.study, self.reporting, dict[str, Any]()
        if reporting.horizon is not None or reporting.cut_off is not None:
            found["performance"] = (held_out := performance(study)) and held_out.to_dict()
        if reporting.black_box:
            found["black_box"] = vars(box := black_box(study)) | {"leans_on": list(box.leans_on)}
        return found

    def _asked_for(self) -> dict[str, Any]:
        feature, by = compared_features(self.study)
        found = {} if by is None else {"effects_by": effects_frame(self, by)}
        if feature is not None and (
            self.reporting.contrasts or not why_not_compared(self, feature)
        ):
            by = None if by == feature else by
            found |= {
                "means": means_frame(self, feature, by),
                "contrasts": contrasts_frame(self, feature, by),
            }
        return {key: _records(frame) for key, frame in found.items()}

    def _entry(self, model: Model) -> dict[str, Any]:
        found = model.to_dict()
        entries = [*found.get("thresholds", ()), *found.get("intercepts", ()), *found["terms"]]
        terms = (*model.intercepts, *model.terms)
        for entry, term in zip(entries, terms[len(terms) - len(entries) :], strict=True):
            interval, p = to_report(self, model, term)
            entry |= {"reported_ci": finite_pair(interval), "reported_p": finite(p)}
        return found

    def _shape_entry(self, term: Term) -> dict[str, Any]:
        return {
            "term": term.name,
            "features": list(term.features),
            "knots": term.knots.tolist() if isinstance(term, Curve) else None,
            "p": finite(wald_p(self.after.fit, [term.name])),
            "reported_p": finite(joint_p(self, self.after, [term.name])),
        }


def _records(frame: pd.DataFrame) -> list[dict[Any, Any]]:
    return [
        {key: finite(cell) if isinstance(cell, float) else cell for key, cell in row.items()}
        for row in frame.to_dict("records")
    ]
