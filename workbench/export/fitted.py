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
    found, outcome, eta = validate(study), fit.outcome, fit.linear_predictor()
    columns: dict[str, object] = {"row": study.row_numbers}
    if levels := outcome.classes:
        columns["observed"] = np.array(levels, dtype=object)[outcome.observed.values]
        for title, own in ("fitted", eta), ("held-out", found.predicted):
            columns |= {
                f"{title} chance of {name}": one
                for name, one in zip(levels, fit.family.mean(own.T), strict=True)
            }
    elif fit.family.mean_readout(outcome) is None:
        residuals = fit.family.likelihood(fit.design).row_derivatives(fit.coefficients, eta)[0]
        columns |= {
            "fitted ratio": np.exp(eta - outcome.offset),
            "held-out ratio": np.exp(found.predicted - outcome.offset),
        }
        columns["residual"] = residuals / outcome.row_weights
        if not (why_no_horizon(outcome) or np.isnan(found.score)):
            at = horizon_of(study)
            columns[f"fitted risk by {said(at)}"] = -np.expm1(
                -Baseline.of(fit).total(at) * np.exp(eta)
            )
            columns[f"held-out risk by {said(at)}"] = held_out_risks(found, at)
    else:
        observed, fitted = observed_means(outcome), fitted_means(fit, fit.design)
        columns |= {"observed": observed, "fitted": fitted, "residual": observed - fitted}
        columns |= {"held-out": found.means, "held-out residual": observed - found.means}
    return pd.DataFrame(columns)
