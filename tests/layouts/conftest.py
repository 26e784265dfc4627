import numpy as np
import pytest
from sklearn.datasets import load_breast_cancer

from sample_data import wide


@pytest.fixture(scope="session")
def cancer_strength():
    return np.abs(np.corrcoef(load_breast_cancer().data.T))


@pytest.fixture(scope="session")
def wide_correlations():
    """|r| of the wide sample's features with the response, and with each other."""
    strength = np.abs(np.corrcoef(wide.generate().to_numpy().T))
    return strength[0, 1:], strength[1:, 1:]
