from itertools import permutations, product

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from sklearn.datasets import load_breast_cancer, load_diabetes

import workbench as wb
from workbench.layouts.arranged_radviz import RadvizPicture
from workbench.layouts.radviz import RadvizMoments


@pytest.fixture(scope="module")
def diabetes():
    return load_diabetes(return_X_y=True, as_frame=True, scaled=False)


def pulls(frame, order, flipped):
    unit = ((frame - frame.min()) / (frame.max() - frame.min())).fillna(0)
    return np.column_stack([1 - unit[name] if name in flipped else unit[name] for name in order])


def regression(pulled, response):
    """Radviz from its definition, and statsmodels on the points."""
    circle = np.exp(2j * np.pi * np.arange(pulled.shape[1]) / pulled.shape[1])
    totals = pulled.sum(axis=1)
    points = pulled @ circle / np.where(totals > 0, totals, 1)
    design = np.column_stack([np.ones(len(points)), points.real, points.imag])
    return sm.OLS(np.asarray(response, float), design).fit()


def test_few_features_get_the_best_of_all_flips_and_orders(diabetes):
    frame, response = diabetes[0][["sex", "bmi", "bp", "s3", "s5"]], diabetes[1]
    best = max(
        regression(pulls(frame, ["sex", *rest], frame.columns[list(flips)]), response).rsquared
        for rest in permutations(frame.columns[1:])
        for flips in product([False, True], repeat=5)
    )
    assert wb.arrange_radviz(frame, response).r2 == pytest.approx(best, abs=1e-10)


@pytest.mark.parametrize(("rows", "count"), [(60, 3), (300, 12), (25_000, 8)])
def test_r2_is_that_of_the_named_arrangement_on_all_rows(rows, count):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(rows, count))).add_prefix("x.")
    response = frame @ rng.uniform(0.5, 1, count) + rng.normal(size=rows)
    found = wb.arrange_radviz(frame, response)
    assert sorted(found.order) == sorted(frame.columns)
    assert found.r2 == pytest.approx(
        regression(pulls(frame, found.order, found.flipped), response).rsquared, abs=1e-10
    )
    # Every feature rises with the response, so without flips they cancel.
    plain, linear = RadvizMoments.of(frame, response), sm.OLS(response, sm.add_constant(frame))
    assert plain.plane(plain.best_order()).r2 < 0.5 * found.r2
    assert found.r2 > 0.8 * linear.fit().rsquared
    assert wb.arrange_radviz(frame, response) == found


def test_many_features_do_better_than_any_order_found_without_flips():
    values, response = load_breast_cancer(return_X_y=True)
    plain, found = RadvizMoments.of(values, response), wb.arrange_radviz(values, response)
    assert sorted(found.order) == list(range(30))
    assert found.r2 > plain.plane(plain.best_order()).r2


def test_an_outcome_too_rare_for_a_sample_still_arranges_the_anchors():
    values = np.random.default_rng(0).normal(size=(200_000, 4))
    totals = values.sum(axis=1)
    rare = totals >= np.sort(totals)[-8]
    linear = sm.OLS(rare.astype(float), sm.add_constant(values)).fit()
    assert wb.arrange_radviz(values, rare).r2 > 0.8 * linear.rsquared


def test_a_constant_column_is_never_flipped(diabetes):
    frame = diabetes[0][["bmi", "s5"]].assign(same=3.0)
    found = wb.arrange_radviz(frame, diabetes[1])
    assert "same" in found.order
    assert "same" not in found.flipped


@pytest.mark.parametrize(
    ("values", "response"),
    [
        (np.empty((0, 2)), []),
        (np.empty((3, 0)), [1, 2, 4]),
        (np.ones((3, 4)), [1, 2, 4]),
        (np.ones((3, 1)), [1, 2, 4]),
        (np.eye(3), [5, 5, 5]),
    ],
)
def test_with_nothing_to_show_the_columns_stay_as_they_are(values, response):
    found = wb.arrange_radviz(values, response)
    assert (found.order, found.flipped, found.r2) == (list(range(values.shape[1])), [], 0)
    picture = RadvizPicture.of(values, response, found.order)
    assert not picture.contributions.any()
    assert len(picture.against) == 0


def test_two_features_that_rise_together_get_one_flip():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(200, 2)), columns=["a", "b"])
    found = wb.arrange_radviz(frame, frame["a"] + frame["b"])
    assert len(found.flipped) == 1
    assert found.r2 > 0.85


@pytest.mark.parametrize(
    ("frame", "response", "message"),
    [
        (pd.DataFrame(np.eye(2), columns=["a", "a"]), [1, 2], 'Two columns are named "a"'),
        (pd.DataFrame({"a": [1, 2], "b": ["x", "y"]}), [1, 2], 'needs numbers, but "b"'),
        (np.eye(3), [1, 2], "3 rows, but the response 2"),
        (np.eye(2), [1, np.nan], "response has missing"),
        (np.eye(2), ["yes", "no"], "response must hold only numbers"),
    ],
)
def test_bad_input_is_explained(frame, response, message):
    with pytest.raises(wb.WorkbenchError, match=message):
        wb.arrange_radviz(frame, response)


def test_a_picture_agrees_with_the_regression_on_its_points(diabetes):
    order, flipped, rows = ["s5", "age", "s3", "bmi", "bp"], ["bmi", "s3"], [9, 4, 300]
    frame, response = diabetes[0][sorted(order)], diabetes[1]
    picture = RadvizPicture.of(frame, response, order, flipped, rows)
    pulled = pulls(frame, order, flipped)
    fit = regression(pulled, response)
    assert picture.pulls == pytest.approx(pulled[rows])
    assert picture.points == pytest.approx(fit.model.exog[rows, 1:])
    assert picture.expected == pytest.approx(fit.fittedvalues)
    angles = 2 * np.pi * np.arange(5) / 5 - np.arctan2(fit.params[2], fit.params[1])
    assert picture.plane.alignment == pytest.approx(np.cos(angles))
    for anchor, contribution in enumerate(picture.contributions):
        held = np.where(np.arange(5) == anchor, pulled.mean(axis=0), pulled)
        assert contribution == pytest.approx(fit.rsquared - regression(held, response).rsquared)


def test_planted_rows_go_against_the_gradient_and_the_worst_comes_first():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.normal(size=(300, 4)), columns=list("abcd"))
    response = (frame["a"] + frame["b"] + frame["c"]).to_numpy(copy=True)
    lowest, high, highest = np.argsort(response)[[0, -20, -1]]
    response[[lowest, high]] *= -1
    response[highest] *= 2  # Far off, but on its own side.
    found = wb.arrange_radviz(frame, response)
    picture = RadvizPicture.of(frame, response, found.order, found.flipped)
    assert picture.against.tolist() == [lowest, high]
    assert found.order[picture.contributions.argmin()] == "d"


def test_an_arrangement_of_other_columns_is_refused():
    frame = pd.DataFrame(np.eye(2), columns=["a", "b"])
    with pytest.raises(wb.WorkbenchError, match="each of the 2 columns once"):
        RadvizPicture.of(frame, [1, 2], ["a", "a"])
    with pytest.raises(wb.WorkbenchError, match='"c" is to be flipped'):
        RadvizPicture.of(frame, [1, 2], ["a", "b"], ["c"])
