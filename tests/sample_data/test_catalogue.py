import numpy as np
import pytest
from sklearn.datasets import load_diabetes

from sample_data import catalogue
from workbench.storage.source import Source
from workbench.tables import fingerprint


def test_diabetes_is_scikit_learns_with_or_without_its_files(monkeypatch):
    expected = np.column_stack(load_diabetes(scaled=False, return_X_y=True))
    np.testing.assert_array_equal(catalogue.SAMPLES["diabetes"].load(), expected)
    monkeypatch.setattr(catalogue, "find_spec", lambda name: None)
    np.testing.assert_array_equal(catalogue.SAMPLES["diabetes"].load(), expected)


# Study files hold these fingerprints, so a sample's values may never change.
RELEASED = {
    "diabetes": "d2cb6032306a22029d45fd8cd3e7b1a9a01d44efd2727bab457fca3d24713da0",
    "cars": "f445e1f3d7fe70380dac50fbdf0fb3a6d0e2d8891d168bc96df3eec616429343",
    "breast-cancer": "800839019dde8c5a2129b99d9ed00171c2a787fe005aef1e87ff4612c29c0524",
    "wide": "061ac271798753d2223adafef80c2dc941c384087ed390e5a4a7ac06d091f19a",
    "seedlings": "0a464739340d69ca8eae670ad248c8156769769cf42e249c43111956673f21d7",
    "ticks": "77d3d203401fd6e966dcedac3fa84f13e3b33d2dfecf064d6ff2f4a64e027364",
    "election": "659fde92a97c1af5dc1f75f06b81853972565934c04af92c58bedeeff3367830",
    "trial": "d03777ef6044f59c7f9274aac660a1dafc13ad1aaec075af7add827b6ade31db",
}


@pytest.mark.parametrize("name", RELEASED)
def test_saved_studies_still_find_their_sample(name):
    assert fingerprint(Source.of_sample(name).read({})) == RELEASED[name]
