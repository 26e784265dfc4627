"""The intervals that allow for the advice, and what a decision by hand does to them."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from scipy import stats

import workbench as wb
from benchmarks.coverage_advice import scenario
from workbench.results.findings import opening_questions
from workbench.selection.settings import EXPLAIN


def table(rows=400, columns=12):
    """Orthogonal features, so that no term is charged for another's doubt."""
    values = np.random.default_rng(3).normal(size=(rows, columns + 1))
    values = np.linalg.qr(values - values.mean(axis=0)).Q * np.sqrt(rows)
    frame = pd.DataFrame(values[:, 1:]).add_prefix("x")
    return frame.assign(y=frame["x0"] + 0.16 * frame["x1"] + values[:, 0])


@pytest.fixture(scope="module")
def study():
    return wb.Study.start(table(), "y").advise()


def terms(study, **settings):
    return {term["term"]: term for term in study.compare(**settings).to_dict()["after"]["terms"]}


def test_a_sure_term_pays_for_two_comparisons_and_a_doubtful_one_for_all(study):
    small = smf.ols("y ~ x0 + x1", table()).fit()
    full = smf.ols("y ~ " + " + ".join(table().columns[:-1]), table()).fit()
    assert study.kept == ["x0", "x1"]
    for name, comparisons in (("x0", 2), ("x1", 12)):
        critical = stats.t.isf((1 - 0.95 ** (1 / comparisons)) / 2, small.df_resid)
        half = critical * small.bse[name] * np.sqrt(full.scale / small.scale)
        expected = [small.params[name] - half, small.params[name] + half]
        assert terms(study)[name]["reported_ci"] == pytest.approx(expected)


@pytest.mark.parametrize("way", ["advise", "recommend"])
def test_the_p_value_is_the_level_at_which_the_interval_touches_zero(way):
    study = getattr(wb.Study.start(table(), "y"), way)()
    level = 1 - terms(study)["x1"]["reported_p"]
    assert terms(study, level=level)["x1"]["reported_ci"][0] == pytest.approx(0, abs=1e-8)


def test_pins_and_single_drops_keep_the_correction_and_another_rule_loses_it(study):
    def report(one):
        return one.compare().to_dict()["report"]

    assert report(study.pin("x5")) == report(study.drop("x1", "too costly")) == "corrected"
    assert report(wb.Study.start(table(), "y").apply_suggestions().advise()) == "adjusted"
    assert terms(study)["x1"]["adjusted_ci"][0] < terms(study)["x1"]["reported_ci"][0]


def test_more_columns_than_rows_asks_for_confirmation_rows_before_any_look():
    frame = pd.DataFrame(np.random.default_rng(4).normal(size=(40, 60))).add_prefix("x")
    start = wb.Study.start(frame.assign(y=3 * frame["x0"] + frame.pop("x59")), "y")
    start = replace(start, rules=replace(start.rules, aim=EXPLAIN))
    ((answer,),) = (notice.answers for notice in opening_questions(start))
    assert (answer.option, answer.advised) == ("holdout", True)
    assert opening_questions(start.advise()) == []
    assert start.advise().compare().to_dict()["report"] == "exploratory"


@pytest.mark.slow
def test_marginal_features_are_covered_where_ordinary_intervals_fail():
    found = scenario("Diabetes", "all marginal", count=80, seed=1)
    assert found["rate"] <= 0.07 < found["ordinary"]
