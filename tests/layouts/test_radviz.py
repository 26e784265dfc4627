import runpy
import sys
from itertools import combinations, permutations
from pathlib import Path
from unittest.mock import MagicMock

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from sklearn.datasets import load_breast_cancer, load_diabetes

from workbench.errors import WorkbenchError
from workbench.layouts.radviz import RadvizMoments, anchors, radviz, scale_to_unit


@pytest.fixture
def pandas_radviz(monkeypatch):
    """The points that pandas' own code scatters, with stand-ins for all that needs matplotlib."""
    backend = "pandas.plotting._matplotlib"
    for name in ("matplotlib", "matplotlib.pyplot", f"{backend}.style", f"{backend}.tools"):
        monkeypatch.setitem(sys.modules, name, MagicMock())
    source = Path(pd.plotting.__file__).parent / "_matplotlib" / "misc.py"
    draw = runpy.run_path(str(source))["radviz"]

    def points(frame):
        axes = MagicMock()
        draw(frame.assign(kind=0), "kind", ax=axes)
        return np.column_stack(axes.scatter.call_args.args)

    return points


@pytest.fixture(scope="module")
def diabetes():
    return load_diabetes(return_X_y=True, as_frame=True, scaled=False)


@pytest.mark.parametrize("count", [2, 3, 10])
def test_positions_agree_with_pandas(pandas_radviz, diabetes, count):
    frame = diabetes[0].iloc[:, -count:]
    assert np.abs(radviz(frame) - pandas_radviz(frame)).max() < 1e-12


def test_a_row_at_every_minimum_is_at_the_centre_and_a_constant_pulls_nothing():
    rows = [[1, 5, 0, 7], [3, 5, 0, 7], [1, 5, 2, 7], [3, 5, 1, 7]]
    # The last row weighs 1 at (1, 0) and 1/2 at (-1, 0).
    assert radviz(rows) == pytest.approx(np.array([[0, 0], [1, 0], [-1, 0], [1 / 3, 0]]))
    assert scale_to_unit(rows)[-1].tolist() == [1, 0, 0.5, 0]


def test_chosen_rows_keep_the_scaling_of_the_whole_table(diabetes):
    assert radviz(diabetes[0], rows=[7, 2]) == pytest.approx(radviz(diabetes[0])[[7, 2]])
    with pytest.raises(WorkbenchError, match="from 0 to 441"):
        radviz(diabetes[0], rows=[442])


def test_few_features_and_rows():
    assert anchors(4) == pytest.approx(np.array([[1, 0], [0, 1], [-1, 0], [0, -1]]))
    assert radviz([]).shape == radviz(np.empty((0, 3))).shape == (0, 2)
    assert radviz(pd.DataFrame(index=range(2))).tolist() == [[0, 0], [0, 0]]
    assert radviz(pd.DataFrame({"yes": [False, True]})).tolist() == [[0, 0], [1, 0]]


@pytest.mark.parametrize(
    ("frame", "message"),
    [
        (pd.DataFrame({"a": [1, 2], "b": ["x", "y"]}), 'needs numbers, but "b"'),
        (pd.DataFrame({"a": [1, 2], "b": pd.array([1, None], dtype="Int64")}), '"b" has missing'),
        ([[1, 2], [np.inf, 3]], "Column 1 has missing or infinite"),
        ([1, 2, 3], "needs a table"),
        (pd.Series([1, 2, 3]), "needs a table"),
    ],
)
def test_bad_tables_are_explained(frame, message):
    with pytest.raises(WorkbenchError, match=message):
        radviz(frame)


def test_the_plane_is_the_regression_on_the_points():
    rng = np.random.default_rng(0)
    values = rng.exponential(size=(30_000, 5))  # several chunks
    values[17] = 0
    response = 1e6 + values @ [2, 0, -1, 0, 0.5] + rng.standard_normal(len(values))
    order = [3, 0, 4, 1, 2]
    fit = sm.OLS(response - 1e6, sm.add_constant(radviz(values[:, order]))).fit()
    direction = fit.params[1:] / np.linalg.norm(fit.params[1:])
    plane = RadvizMoments.of(values, response).plane(order)
    assert plane.r2 == pytest.approx(fit.rsquared, abs=1e-10)
    assert plane.direction == pytest.approx(direction, abs=1e-10)
    assert plane.alignment[order] == pytest.approx(anchors(5) @ direction, abs=1e-10)


@pytest.mark.parametrize("columns", [["bmi"], ["bmi", "bp"]])
def test_points_on_a_line_get_the_regression_along_it(diabetes, columns):
    frame, response = diabetes
    plane = RadvizMoments.of(frame[columns], response).plane()
    assert plane.r2 == pytest.approx(np.corrcoef(radviz(frame[columns])[:, 0], response)[0, 1] ** 2)
    assert np.abs(plane.direction) == pytest.approx([1, 0])


@pytest.mark.parametrize(
    ("values", "response"),
    [(np.empty((3, 0)), [1, 2, 4]), (np.ones((3, 5)), [1, 2, 4]), (np.eye(5), np.ones(5))],
)
def test_no_spread_gives_no_slope(values, response):
    moments = RadvizMoments.of(values, response)
    plane = moments.plane(moments.best_order())
    assert plane.r2 == 0
    assert plane.alignment.tolist() == [0] * values.shape[1]


def test_the_best_order_of_few_features_beats_every_other(diabetes):
    moments = RadvizMoments.of(diabetes[0].iloc[:, :6], diabetes[1])
    best = max(moments.plane(order).r2 for order in permutations(range(6)))
    assert moments.plane(moments.best_order()).r2 == pytest.approx(best, abs=1e-12)


def test_no_swap_improves_the_best_order_of_many_features():
    moments = RadvizMoments.of(*load_breast_cancer(return_X_y=True))
    order = np.array(moments.best_order())
    reached = moments.plane(order).r2
    assert reached > moments.plane().r2
    assert moments.best_order() == tuple(order)
    for one, other in combinations(range(30), 2):
        swapped = order.copy()
        swapped[[one, other]] = order[[other, one]]
        assert moments.plane(swapped).r2 <= reached + 1e-10


def test_a_bad_order_or_response_is_explained():
    with pytest.raises(WorkbenchError, match="each of the 3 features once"):
        RadvizMoments.of(np.eye(3), [1, 2, 3]).plane([0, 1, 1])
    with pytest.raises(WorkbenchError, match="3 rows"):
        RadvizMoments.of(np.eye(3), [1, 2])
