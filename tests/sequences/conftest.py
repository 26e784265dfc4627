import pytest

from sample_data.churn import churn
from workbench import sequences


@pytest.fixture(scope="session")
def sample():
    return churn()


@pytest.fixture(scope="session")
def sample_models(sample):
    return [
        sequences.train(sample, id="customer", time="month", label="churned", seed=seed)
        for seed in range(3)
    ]
