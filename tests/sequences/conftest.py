import pytest

from sample_data.churn import churn
from workbench import sequences
from workbench.sequences import split


@pytest.fixture
def one_fold(monkeypatch):
    """Small tables are trained like large ones, in a tenth of the time."""
    monkeypatch.setattr(split, "_MANY_IDS", 0)
    monkeypatch.setattr(split, "_MANY_PER_CLASS", 0)


@pytest.fixture(scope="session")
def sample():
    return churn()


@pytest.fixture(scope="session")
def sample_models(sample):
    return [
        sequences.train(sample, id="customer", time="month", label="churned", seed=seed)
        for seed in range(3)
    ]
