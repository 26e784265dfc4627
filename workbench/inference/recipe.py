"""The final model as plain facts, from which a script in any language can fit it again."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from workbench.inference.adjustment import Adjustment
from workbench.inference.coefficient_estimates import to_report
from workbench.inference.comparison import ALL, Comparison
from workbench.inference.correction import Correction
from workbench.inference.interval_advice import widening_of
from workbench.inference.model import Model
from workbench.models.shapes import Curve, Interaction, Shape
from workbench.selection.preparation.codings import Coding


@dataclass(frozen=True)
class Particulars:
    """What a script cannot find out for itself about one set of rows."""

    # Positions among the slopes, as a redundant term may have its twin's name.
    redundant: list[int]
    # The terms with no finite estimate, and those with no error.
    unbounded: list[str]
    without_error: list[str]
    # By feature: imputations x blanks, on the feature's scale.
    imputed: Mapping[str, list[list[float]]]

    @classmethod
    def of(cls, model: Model) -> "Particulars":
        fitted = [term for term in (*model.intercepts, *model.terms) if not term.redundant]
        variables = model.fit.design.variables
        return cls(
            [
                place
                for place, term in enumerate(model.terms[: len(model.fit.design.labels)])
                if term.redundant
            ],
            [term.term for term in fitted if math.isnan(term.estimate)],
            [term.term for term in fitted if math.isnan(term.se)],
            {v.name: v.imputed.tolist() for v in variables if v.imputed is not None},
        )


@dataclass(frozen=True)
class Recipe:
    family: str
    family_values: Mapping[str, object]
    # What exp(coefficient) is called, if coefficients are read that way.
    ratio: str
    has_thresholds: bool
    # The key of the transform that predictions are taken back from.
    predicted_scale: str
    sampling: str
    is_robust: bool
    has_noisy_errors: bool
    has_profile: bool
    # The scripts fit the same terms without the shrinkage, and say so.
    is_shrunken: bool
    # The codings that the study's own rows and new rows follow. The response's comes first.
    outcome: tuple[Coding, ...]
    features: tuple[Coding, ...]
    # Columns, by their options.
    roles: Mapping[str, str]
    shapes: tuple[Shape, ...]
    knots: Mapping[str, list[float]]
    origins: Mapping[str, float]
    level: float
    adjustment: Adjustment | None
    # How many times wider than the ordinary one each corrected interval is, intercepts first.
    corrections: list[float | None]
    # By the names of `Comparison.models`.
    row_sets: Mapping[str, Particulars]

    @classmethod
    def of(cls, comparison: Comparison) -> "Recipe":
        study, fit = comparison.study, comparison.after.fit
        family, outcome, terms = fit.family, fit.outcome, fit.design.terms
        codings, scale = study.analysis.prepared.codings, family.coefficient_scale
        products = [term for term in terms if isinstance(term, Interaction)]
        refitted = {name: one for name, one in comparison.models.items() if name != ALL}
        return cls(
            family=family.script or family.name,
            family_values=family.recipe_values(outcome) | outcome.sampling.recipe_values(),
            ratio=scale.name * scale.is_ratio,
            has_thresholds=fit.blocks[0].has_thresholds,
            predicted_scale=family.readout(outcome).transform.key,
            sampling=outcome.sampling.name,
            is_robust=fit.errors.is_robust,
            has_noisy_errors=outcome.sampling.has_noisy_errors,
            has_profile=fit.profile is not None,
            is_shrunken=fit.shrinkage is not None,
            outcome=tuple(codings[part.name] for part in outcome.parts if part.name in codings),
            features=tuple(codings[name] for name in study.kept_names),
            roles=study.options.roles
            | ({"slope": slope} if (slope := study.options.slope) else {}),
            shapes=tuple(study.shapes),
            knots={t.features[0]: t.knots.tolist() for t in terms if isinstance(t, Curve)},
            origins={n: at for t in products for n, at in zip(t.features, t.origins, strict=True)},
            level=comparison.reporting.level,
            adjustment=comparison.adjustment,
            corrections=_corrections(comparison),
            row_sets={name: Particulars.of(model) for name, model in refitted.items()},
        )


def _corrections(comparison: Comparison) -> list[float | None]:
    if not isinstance(comparison.widening, Correction):
        return []
    model = comparison.after
    fitted = [term for term in (*model.intercepts, *model.terms) if not term.redundant]
    if (fit := model.fit).profile:
        weights = np.vstack([fit.intercept_weights, fit.slope_weights])
        usual = fit.critical(comparison.reporting.level, weights) * fit.combine(weights)[1]
        wider = (comparison.widening.half_widths(fit, weights) / usual).tolist()
        return [
            w if widening_of(comparison, model, t.feature) else 1.0
            for w, t in zip(wider, fitted, strict=True)
        ]
    ends = [(term, to_report(comparison, model, term)[0]) for term in fitted]
    return [
        (high - low) / (term.ci[1] - term.ci[0]) if low < high else None
        for term, (low, high) in ends
    ]
