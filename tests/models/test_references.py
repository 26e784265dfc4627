"""Against stored results from R, and NIST's certified values."""

import re

import numpy as np
import pandas as pd
import pytest

import workbench as wb
from tests.support.tables import WINE_KEPT, wine
from workbench.inference.checks import diagnose


def regression(reference_data, name):
    return wb.read_table(reference_data / "regression" / name)


@pytest.fixture(params=["wine_all", "wine_selected", "credit", "prostate"])
def case(request, reference_data, reference):
    studies = {
        "wine_all": lambda: wine(reference_data),
        "wine_selected": lambda: wine(reference_data).apply_suggestions(),
        "credit": lambda: wb.Study.start(regression(reference_data, "Credit.csv"), "Balance"),
        "prostate": lambda: wb.Study.start(
            regression(reference_data, "prostate.data"), "lpsa", ignore=["train"]
        ),
    }
    return studies[request.param](), reference[request.param]


def by_r_name(model, field):
    return {re.sub(r"[\[\]]", "", t.term): field(t) for t in (*model.intercepts, *model.terms)}


def close(expected):
    return pytest.approx(expected, rel=1e-9, abs=0)


def test_linear_models_match_r(case):
    study, expected = case
    model = study.compare().after
    assert (study.kept, model.rows) == (expected["features"], expected["rows"])
    for name in ("r2", "adj_r2", "aic", "bic"):
        assert model.to_dict()[name] == close(expected[name])
    assert by_r_name(model, lambda t: t.estimate) == close(expected["estimate"])
    assert by_r_name(model, lambda t: t.se) == close(expected["se"])
    assert by_r_name(model, lambda t: t.ci[0]) == close(expected["ci_low"])
    assert by_r_name(model, lambda t: t.ci[1]) == close(expected["ci_high"])
    assert {term.feature: term.vif for term in model.terms} == close(expected["vif"])


def test_hc3_and_cooks_distance_match_r(case):
    study, expected = case
    assert by_r_name(study.compare(hc3=True).after, lambda t: t.se) == close(expected["se_hc3"])
    assert diagnose(study).rows["cook"].max() == close(expected["max_cooks_distance"])


def test_logistic_model_matches_r(reference_data, reference):
    expected = reference["prostate_logistic"]
    frame = regression(reference_data, "prostate.data").frame
    model = (
        wb.Study.start(frame[["lcavol", "lweight", "age", "lpsa", "svi"]], "svi").compare().after
    )
    assert by_r_name(model, lambda t: t.estimate) == pytest.approx(expected["estimate"], rel=1e-8)
    assert by_r_name(model, lambda t: t.se) == pytest.approx(expected["se"], rel=1e-6)
    assert model.aic == close(expected["aic"])


def test_the_red_wine_study(reference_data):
    result = wine(reference_data).apply_suggestions().compare().to_dict()
    assert result["kept"] == WINE_KEPT
    assert [round(result[model]["r2"], 4) for model in ("before", "after")] == [0.3606, 0.3516]
    assert [(drop["feature"], drop["step"]) for drop in result["dropped"]] == [
        ("residual sugar", "relevance"),
        ("free sulfur dioxide", "relevance"),
        ("pH", "relevance"),
        ("fixed acidity", "pairs"),
        ("citric acid", "pairs"),
    ]


@pytest.mark.parametrize(
    ("name", "digits"),
    [("Longley", 9), ("Norris", 9), ("Pontius", 9), ("Wampler1", 9), ("Filip", 7)],
)
def test_nist_certified_digits(reference_data, name, digits):
    lines = (reference_data / "nist" / f"{name}.dat").read_text().splitlines()
    certified = np.array(
        [float(line.split()[1]) for line in lines[:60] if re.match(r"\s+B\d+\s", line)]
    )
    y, *x = np.loadtxt(lines[60:]).T
    columns = x if len(x) > 1 else [x[0] ** power for power in range(1, len(certified))]
    frame = pd.DataFrame({f"x{i + 1}": column for i, column in enumerate(columns)}).assign(y=y)
    model = wb.Study.start(frame, "y").compare().after
    found = np.array([term.estimate for term in (*model.intercepts, *model.terms)])
    assert np.abs(found / certified - 1).max() < 10.0**-digits


def test_residential_building_has_rank_75(reference_data):
    table = wb.read_table(reference_data / "wild" / "Residential-Building-Data-Set.xlsx")
    model = wb.Study.start(table, "V-9", ignore=["V-10"]).compare().after
    estimated = sum(not np.isnan(term.estimate) for term in model.terms)
    values = table.frame.drop(columns=["V-9", "V-10"]).astype(float)
    assert len(model.terms) == 107
    assert estimated == np.linalg.matrix_rank((values - values.mean()) / values.std(), tol=1e-8)
