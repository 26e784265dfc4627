import hashlib
from collections import Counter

import numpy as np
import pytest
import statsmodels.api as sm

from sample_data import wide


@pytest.fixture(scope="module")
def frame():
    return wide.generate()


def test_every_feature_is_in_one_of_eight_groups(frame):
    assert frame.shape == (500, 2001)
    assert list(frame.columns) == [wide.RESPONSE, *wide.groups()]
    assert list(Counter(wide.groups().values()).values()) == [250] * 8
    assert (frame > 0).all(axis=None)


def test_the_values_never_change(frame):
    """Saved studies refer to this table, so a change here needs a new sample name."""
    content = frame.to_numpy().astype("<f8").tobytes() + "|".join(frame.columns).encode()
    assert hashlib.sha256(content).hexdigest()[:16] == "fd3144d212b2bad4"


def test_the_true_features_have_their_stated_effects(frame):
    true = frame[list(wide.TRUE_FEATURES)]
    fit = sm.OLS(frame[wide.RESPONSE], sm.add_constant(true / true.std())).fit()
    assert fit.params.iloc[1:].to_dict() == pytest.approx(wide.EFFECTS, abs=0.06)
    assert np.sqrt(fit.scale) == pytest.approx(wide.NOISE, abs=0.04)


def test_the_true_features_lead_once_each_cluster_keeps_its_most_relevant(frame):
    strength = np.abs(np.corrcoef(frame.to_numpy().T))
    kept = []
    for column in np.argsort(-strength[0])[1:]:
        if (strength[column, kept] <= 0.5).all():
            kept.append(column)
    assert len(kept) == 80
    assert set(frame.columns[kept[:7]]) == set(wide.TRUE_FEATURES)
