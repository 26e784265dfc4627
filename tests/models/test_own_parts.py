import numpy as np
import pandas as pd
import pytest

import workbench as wb
from tests.support.tables import noise
from workbench.models.least_squares.own_parts import OwnParts


def r2(frame, names):
    columns = pd.get_dummies(frame[["y", *names]]).assign(y=1).to_numpy(float)
    fitted = columns @ np.linalg.lstsq(columns, frame["y"], rcond=1e-11)[0]
    return fitted.var() / frame["y"].var(ddof=0)


@pytest.mark.parametrize("seed", range(6))
def test_costs_stay_those_of_a_refit_as_features_go_in_any_order(seed):
    random, frame = np.random.default_rng(seed), noise(150, list("abcdy"), seed)
    frame["sum"], frame["near"] = frame["a"] + frame["b"], frame["c"] + 1e-4 * frame["d"] ** 2
    frame["town"] = random.choice(list("pqrstu"), 150)
    frame["region"] = frame["town"].map(dict(zip("pqrstu", "NNSSWW", strict=True)))
    frame["soil"], frame["crop"] = random.choice(list("xyz"), (2, 150))
    frame["y"] += frame["a"] + frame["c"] + frame["town"].eq("p") + frame["soil"].eq("x")
    analysis = wb.Study.start(frame, "y").analysis
    left, parts = list(analysis.names), OwnParts.of(analysis.solve(analysis.names))
    assert len(left) == 10
    for name in random.permutation(left).tolist():
        places = analysis.design.positions(left)
        expected = [r2(frame, left) - r2(frame, [n for n in left if n != gone]) for gone in left]
        assert parts.costs()[places] == pytest.approx(expected, abs=1e-9)
        left.remove(name)
        parts = parts.without(analysis.design.position[name], analysis.design.positions(left))
