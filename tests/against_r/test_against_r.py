"""Every family and design against R. make_results.py recorded the numbers, so R is not needed."""

import json
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import workbench as wb
from tests.against_r.cases import CASES, OUTSIDE_CASES, OUTSIDE_RESULTS, RESULTS, Case, checksum

ALL_CASES = CASES | OUTSIDE_CASES
R = {
    name: results
    for path in (RESULTS, OUTSIDE_RESULTS)
    for name, results in json.loads(path.read_text(encoding="utf-8"))["cases"].items()
}
TOLERANCE = 1e-9
# Both sides take turns between θ and the slopes, which converges more slowly than Newton's method.
NEGATIVE_BINOMIAL_TOLERANCE = 1e-6


@dataclass(frozen=True)
class Fitted:
    case: Case
    study: wb.Study
    # The first imputation, where there are any.
    table: pd.DataFrame
    ours: dict
    r: dict

    @property
    def tolerance(self):
        is_slow = self.case.options["family"] == "negative_binomial"
        return NEGATIVE_BINOMIAL_TOLERANCE if is_slow else TOLERANCE

    @property
    def terms(self):
        """With the intercept or the thresholds first, as in R."""
        model = self.ours["after"]
        intercept = {
            "term": "(Intercept)",
            "estimate": model["intercept"],
            "se": model["intercept_se"],
            "ci": model["intercept_ci"],
        }
        first = [] if model["intercept"] is None else [intercept]
        return pd.DataFrame([*first, *model.get("thresholds", []), *model["terms"]])


def fit(name, *folder):
    case = ALL_CASES[name]
    table = case.table(*folder)
    study = case.study(table)
    tables = case.tables_for_r(table, study)
    assert checksum(tables) == R[name]["checksum"], (
        "R saw other values in this table or its imputations. If that is meant, "
        "run python -m tests.against_r.make_results"
    )
    ours = study.compare(level=case.level, hc3=case.hc3).to_dict()
    return Fitted(case, study, tables[0], ours, R[name])


def assert_intervals(found, expected, tolerance):
    """Rows of an estimate and its two ends. Any can be near 0, so the width also sets the scale."""
    found, expected = np.array(found, dtype=float), np.array(expected)
    widths = expected[:, 2:] - expected[:, 1:2]
    assert_allclose(found / widths, expected / widths, rtol=tolerance, atol=tolerance)


def assert_p_values(found, expected, tolerance):
    """By their logarithms, since a far tail magnifies the last digits of its statistic."""
    found, expected = (np.log(np.maximum(p, 1e-300)) for p in (found, expected))
    assert_allclose(found, expected, rtol=tolerance, atol=10 * tolerance)


def columns(table, *names):
    return np.column_stack([table[name] for name in names])


def check_terms(fitted):
    terms, expected, tolerance = fitted.terms, fitted.r["terms"], fitted.tolerance
    assert list(terms["term"]) == expected["term"]
    assert_allclose(terms["se"], expected["se"], rtol=tolerance)
    found = np.column_stack([terms["estimate"], terms["ci"].tolist()])
    assert_intervals(found, columns(expected, "estimate", "low", "high"), tolerance)
    # The JSON has no p value for an intercept.
    has_p = terms["term"] != "(Intercept)"
    assert_p_values(terms["p"][has_p], np.array(expected["p"])[has_p], tolerance)


def check_measures(fitted):
    model, expected = fitted.ours["after"], fitted.r["measures"]
    assert model["rows"] == fitted.r["rows"]
    assert {key: model[key] for key in expected} == pytest.approx(expected, rel=fitted.tolerance)


def check_vifs(fitted):
    found = {term["feature"]: term["vif"] for term in fitted.ours["after"]["terms"]}
    assert_allclose([found[name] for name in fitted.study.kept], fitted.r["vifs"], rtol=TOLERANCE)


def check_predictions(fitted):
    expected = fitted.r["predictions"]
    found = fitted.study.predict(fitted.table.dropna()[: fitted.case.predicted_rows])
    for column, values in expected.items():
        assert_allclose(found[column], values, rtol=fitted.tolerance, err_msg=column)


def check_effects(fitted):
    found, expected = pd.DataFrame(fitted.ours["effects"]), fitted.r["effects"]
    assert found[["feature", "from", "to"]].to_numpy().tolist() == fitted.r["contrasts"]
    assert ("ratio" in found) == ("ratio" in expected)
    for names in (("effect", "low", "high"), ("ratio", "ratio_low", "ratio_high")):
        if names[0] in expected:
            assert_intervals(columns(found, *names), columns(expected, *names), fitted.tolerance)


def check_knots(fitted):
    assert_allclose(fitted.ours["shapes"][0]["knots"], fitted.r["knots"], rtol=TOLERANCE)


def check_shape_tests(fitted):
    found = [shape["p"] for shape in fitted.ours["shapes"]]
    assert_p_values(found, fitted.r["shape_p"], fitted.tolerance)


def check_peers(fitted):
    for peer, tolerance in fitted.case.peers.items():
        for key, values in fitted.r["peers"][peer].items():
            assert_allclose(fitted.terms[key], values, rtol=tolerance, err_msg=f"{peer}: {key}")


def check_within_simulation_error(fitted):
    terms, expected = fitted.terms, fitted.r["terms"]
    assert fitted.ours["after"]["rows"] == fitted.r["rows"] == len(fitted.table)
    assert np.abs((terms["estimate"] - expected["estimate"]) / terms["se"]).max() < 0.25
    assert_allclose(terms["se"], expected["se"], rtol=0.08)


# By the part of R's results that each needs. results.R says why some cases lack a part.
CHECKS = {
    "terms": check_terms,
    "measures": check_measures,
    "vifs": check_vifs,
    "predictions": check_predictions,
    "effects": check_effects,
    "knots": check_knots,
    "shape_p": check_shape_tests,
    "peers": check_peers,
}


def assert_agrees(fitted):
    if fitted.case.mice_imputes:
        check_within_simulation_error(fitted)
        return
    assert {"terms", "measures", "predictions", "effects"} <= fitted.r.keys()
    for part, check in CHECKS.items():
        if part in fitted.r:
            check(fitted)


def test_r_has_results_for_these_cases_and_no_others():
    assert list(R) == list(ALL_CASES)
    assert all(set(R[name].get("peers", ())) == set(c.peers) for name, c in ALL_CASES.items())


@pytest.mark.parametrize("name", CASES)
def test_synthetic_tables_and_samples(name):
    assert_agrees(fit(name))


@pytest.mark.parametrize("name", OUTSIDE_CASES)
def test_public_tables(name, reference_data):
    fitted = fit(name, reference_data)
    assert_agrees(fitted)
    if not fitted.case.mice_imputes:
        # No estimate here is so near 0 that it needs its interval for a scale.
        tolerance = max(fitted.tolerance, 1e-8)
        assert_allclose(fitted.terms["estimate"], fitted.r["terms"]["estimate"], rtol=tolerance)
