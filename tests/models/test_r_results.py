"""Every family and design against R, on public tables. r_results.R made the numbers."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

import workbench as wb

R = json.loads(Path(__file__).with_name("r_results.json").read_text())
RATINGS = ["Too Little", "About Right", "Too Much"]
TEACHING = ["gender", "beauty", "division"]
# The table, the response, the features, the options, and how closely R's optimiser settles.
CASES = {
    "poisson": ("bioChemists", "art", None, {"family": "poisson"}, 1e-8),
    "negative_binomial": ("bioChemists", "art", None, {"family": "negative_binomial"}, 1e-6),
    "exposure": (
        "Insurance",
        "Claims",
        ["District"],
        {"family": "poisson", "exposure": "Holders"},
        1e-8,
    ),
    "ordinal": ("WVS", "poverty", None, {"family": "ordinal", "order": RATINGS}, 1e-3),
    "cox": ("gbsg", "rfstime", None, {"family": "cox", "status": "status"}, 1e-8),
    "weighted cox": (
        "gbsg",
        "rfstime",
        ["size", "nodes", "hormon"],
        {"family": "cox", "status": "status", "weights": "age"},
        1e-8,
    ),
    "groups": ("TeachingRatings", "eval", TEACHING, {"cluster": "prof"}, 1e-8),
    # R takes the root of each group's hat matrix before the working weights, and we take it after.
    "logistic groups": ("TeachingRatings", "liked", TEACHING, {"cluster": "prof"}, 5e-4),
    "weights": ("TeachingRatings", "eval", TEACHING, {"weights": "students"}, 1e-8),
    "logistic weights": ("TeachingRatings", "liked", TEACHING, {"weights": "students"}, 1e-7),
}


@pytest.fixture
def table(reference_data):
    def load(name):
        frame = pd.read_csv(reference_data / "designs" / f"{name}.csv")
        if name == "gbsg":
            return frame.drop(columns="pid").assign(rfstime=np.ceil(frame["rfstime"] / 30))
        return frame.assign(liked=frame["eval"] > 4) if "eval" in frame else frame

    return load


@pytest.mark.parametrize("case", CASES)
def test_estimates_errors_and_likelihoods(case, table):
    name, response, features, options, tolerance = CASES[case]
    frame = table(name)
    roles = [options[key] for key in ("exposure", "status", "cluster", "weights") if key in options]
    frame = frame[[*features, response, *roles]] if features else frame
    model, expected = wb.Study.start(frame, response, **options).compare().after, R[case]
    found = model.to_dict() | {
        key: [getattr(term, key) for term in (*model.intercepts, *model.terms)]
        for key in ("estimate", "se", "p")
    }
    for key, values in expected.items():
        np.testing.assert_allclose(found[key], values, rtol=tolerance, err_msg=key)


def test_pooled_results_are_those_of_mice_within_simulation_error(table):
    model = wb.Study.start(table("airquality"), "Temp", impute=100).compare().after
    estimates, errors = np.transpose(
        [(t.estimate, t.se) for t in (*model.intercepts, *model.terms)]
    )
    assert model.rows == 153
    assert np.abs((estimates - R["imputed"]["estimate"]) / errors).max() < 0.25
    np.testing.assert_allclose(errors, R["imputed"]["se"], rtol=0.08)


@pytest.mark.parametrize(("kind", "response"), [("lm", "eval"), ("glm", "liked")])
def test_shapes_fit_and_predict_as_r_does_with_the_same_knots(kind, response, table):
    frame, expected = (
        table("TeachingRatings")[["gender", "beauty", "age", response]],
        R[f"shapes {kind}"],
    )
    study = wb.Study.start(frame, response).curve("age").interact("gender", "beauty")
    assert study.compare().after.to_dict()["log_likelihood"] == pytest.approx(
        expected["log_likelihood"][0], rel=1e-9
    )
    critical = stats.t.ppf(0.975, len(frame) - 7) if kind == "lm" else stats.norm.ppf(0.975)
    ends = np.array(expected["estimate"])[:, None] + np.outer(
        expected["se"], [0, -critical, critical]
    )
    found = study.predict(frame[:12])[["prediction", "low", "high"]]
    np.testing.assert_allclose(found, ends if kind == "lm" else special.expit(ends), rtol=1e-7)
