"""Several linear predictors, through coefficients, tests and effects, beside statsmodels."""

import numpy as np
import pytest
import statsmodels.api as sm

import workbench as wb
from tests.support.tables import noise
from workbench.inference.averaging import Averager
from workbench.inference.coefficients import model_of
from workbench.messages.text import Text
from workbench.models.block_test import wald_test
from workbench.models.families.readout import Readout

FRAME = noise(400, "ab")
ETAS = np.array([np.zeros(400), 1 + FRAME["a"], FRAME["b"] - FRAME["a"]])
FRAME["y"] = (np.random.default_rng(1).gumbel(size=ETAS.shape) + ETAS).argmax(axis=0)
PEER = sm.MNLogit(FRAME["y"], sm.add_constant(FRAME[["a", "b"]])).fit(disp=0)


@pytest.fixture(scope="module")
def fit():
    return wb.Study.start(FRAME, "y", family="multinomial").analysis.fit(("a", "b"))


def test_each_block_has_its_own_named_coefficients(fit):
    model = model_of(fit, 0.95)
    assert [term.term for term in model.terms] == ["1: a", "1: b", "2: a", "2: b"]
    for found, rows in ((model.intercepts, slice(1)), (model.terms, slice(1, None))):
        expected = [one.iloc[rows].to_numpy().ravel("F") for one in (PEER.params, PEER.bse)]
        np.testing.assert_allclose([(t.estimate, t.se) for t in found], np.transpose(expected))
    np.testing.assert_allclose(
        fit.linear_predictor(), sm.add_constant(FRAME[["a", "b"]]) @ PEER.params, atol=1e-12
    )


def test_a_feature_is_tested_in_all_blocks_at_once(fit):
    both = PEER.wald_test(np.eye(6)[[2, 5]], cov_p=PEER.cov_params().to_numpy(), scalar=True)
    assert wald_test(fit, ["b"]).statistic == pytest.approx(both.statistic)


def test_an_effect_follows_the_family_s_jacobian(fit):
    third = [Readout(Text(), mix=(0.0, 0.0, 1.0))]
    high, low = (Averager(fit, 0).readouts({"a": value}, third)[0] for value in (1.0, 0.0))

    def difference(flat):
        rows = (sm.add_constant(FRAME[["a", "b"]]).assign(a=value) for value in (1.0, 0.0))
        first, second = (PEER.model.predict(flat.reshape(2, 3).T, one.to_numpy()) for one in rows)
        return (first - second)[:, 2].mean()

    flat = PEER.params.to_numpy().ravel("F")
    slopes = (
        np.array([difference(flat + s) - difference(flat - s) for s in 1e-6 * np.eye(6)]) / 2e-6
    )
    assert (high - low).value == pytest.approx(difference(flat))
    error = fit.combine((high - low).gradient[None])[1][0]
    assert error == pytest.approx(np.sqrt(slopes @ PEER.cov_params().to_numpy() @ slopes), rel=1e-6)
