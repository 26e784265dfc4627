import numpy as np
from sklearn.datasets import load_diabetes

from sample_data import catalogue


def test_diabetes_is_scikit_learns_with_or_without_its_files(monkeypatch):
    expected = np.column_stack(load_diabetes(scaled=False, return_X_y=True))
    np.testing.assert_array_equal(catalogue.SAMPLES["diabetes"].load(), expected)
    monkeypatch.setattr(catalogue, "find_spec", lambda name: None)
    np.testing.assert_array_equal(catalogue.SAMPLES["diabetes"].load(), expected)
