"""`fitted.csv`: each row's fitted value, its prediction when held out, and the residuals."""

import numpy as np
import pandas as pd

from workbench.inference.comparison import Comparison
from workbench.inference.performance import (
    held_out_risks,
    horizon_of,
    observed_means,
    why_no_horizon,
)
from workbench.inference.prediction import fitted_means
from workbench.inference.validation import validate
from workbench.models.families.baseline import Baseline
from workbench.results.naming import said


def fitted_frame(comparison: Comparison) -> pd.DataFrame:
    study, fit = comparison.study, comparison.after.fit
    found, outcome = validate(study), fit.outcome
    columns: dict[str, object] = {"row": study.row_numbers}
    columns |= fit.family.row_columns(fit, found.predicted)
    if fit.family.mean_readout(outcome):
        observed, fitted = observed_means(outcome), fitted_means(fit, fit.design)
        columns |= {"observed": observed, "fitted": fitted, "residual": observed - fitted}
        columns |= {"held-out": found.means, "held-out residual": observed - found.means}
    if not (why_no_horizon(outcome) or np.isnan(found.score)):
        at = horizon_of(study)
        hazards = Baseline.of(fit).total(at) * np.exp(fit.linear_predictor())
        columns[f"fitted risk by {said(at)}"] = -np.expm1(-hazards)
        columns[f"held-out risk by {said(at)}"] = held_out_risks(found, at)
    return pd.DataFrame(columns)
