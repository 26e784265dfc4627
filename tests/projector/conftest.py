import numpy as np
import pandas as pd
import pytest

from workbench.projector.vectors import make_vectors


@pytest.fixture(scope="session")
def digits():
    from sample_data import embeddings

    sample = embeddings.digits()
    return make_vectors(sample.vectors.to_numpy(), sample.metadata, label_column="digit")


@pytest.fixture
def clusters():
    """Synthetic: three groups of 20 points, far apart in five dimensions."""
    rng = np.random.default_rng(0)
    values = np.repeat(10 * np.eye(3, 5), 20, axis=0) + rng.normal(size=(60, 5))
    groups = np.repeat(["red", "green", "blue"], 20)
    names = [f"{group} {number}" for number, group in enumerate(groups)]
    return make_vectors(values, pd.DataFrame({"name": names, "group": groups}), label_column="name")
