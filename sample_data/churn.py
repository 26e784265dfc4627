"""Synthetic customers, month by month, whose leaving has three planted causes."""

from math import sqrt

import numpy as np
import pandas as pd
from numpy.typing import NDArray

TITLE = "Customer churn (synthetic)"
PLANTED_ATTRIBUTES = ("support_tickets", "usage_hours", "service_visit")
PLANTED_MONTHS = (6, 7, 8)
# Follows usage_hours, so it goes with churn without having any effect on it.
BYSTANDER = "logins"
MONTHS = 12


def churn(customers: int = 2500, seed: int = 0) -> pd.DataFrame:
    """One row per customer and month: an id, a time, 14 attributes and the label `churned`."""
    # RandomState's stream is frozen, and every number is rounded: the table is the same anywhere.
    random = np.random.RandomState(seed)
    shape = (customers, MONTHS)

    def drifting() -> NDArray[np.float64]:
        """A customer's own level plus each month's luck, with variance 1."""
        return 0.4 * random.normal(size=(customers, 1)) + sqrt(0.84) * random.normal(size=shape)

    def monthly(shares: dict[str, float]) -> NDArray[np.str_]:
        return random.choice(list(shares), size=shape, p=list(shares.values()))

    def fixed(values: NDArray[np.generic]) -> NDArray[np.generic]:
        return np.repeat(values[:, np.newaxis], MONTHS, axis=1)

    activity = drifting()
    attributes: dict[str, NDArray[np.generic]] = {
        "age": fixed(random.randint(18, 80, customers)),
        "region": fixed(random.choice(["north", "east", "south", "west"], customers)),
        "plan": fixed(random.choice(["basic", "plus", "family"], customers, p=[0.5, 0.3, 0.2])),
        "bill": np.round(np.exp(3.8 + 0.3 * drifting()), 2),
        "discount": random.choice([0, 5, 10, 20], size=shape, p=[0.7, 0.15, 0.1, 0.05]),
        "payment": monthly({"card": 0.55, "transfer": 0.35, "cash": 0.1}),
        "days_late": np.minimum(random.geometric(0.6, shape) - 1, 7),
        "usage_hours": np.round(np.exp(3.0 + 0.5 * activity), 1),
        "logins": np.round(np.exp(2.6 + 0.4 * (0.6 * activity + 0.8 * drifting()))).astype(int),
        "data_gb": np.round(np.exp(1.5 + 0.8 * drifting()), 1),
        "support_tickets": np.minimum(random.poisson(0.8, shape), 5),
        "service_visit": monthly({"no visit": 0.55, "routine": 0.2, "repair": 0.25}),
        "emails_opened": random.binomial(4, 0.35, shape),
        "satisfaction": monthly({"low": 0.2, "medium": 0.45, "high": 0.35}),
    }

    window = np.isin(np.arange(1, MONTHS + 1), PLANTED_MONTHS)
    push = (
        1.1 * attributes["support_tickets"].astype(float)
        - 0.85 * activity
        + 2.4 * (attributes["service_visit"] == "repair")
    )
    log_odds = push[:, window].sum(axis=1) - 6.3
    churned = random.logistic(size=customers) < log_odds

    frame = pd.DataFrame(
        {
            "customer": np.repeat(np.arange(1001, 1001 + customers), MONTHS),
            "month": np.tile(np.arange(1, MONTHS + 1), customers),
            **{name: values.ravel() for name, values in attributes.items()},
            "churned": np.where(np.repeat(churned, MONTHS), "yes", "no"),
        }
    )
    # Gaps and late joiners are drawn last, and have nothing to do with the label.
    frame["satisfaction"] = frame["satisfaction"].mask(random.rand(len(frame)) < 0.1)
    frame["data_gb"] = frame["data_gb"].mask(random.rand(len(frame)) < 0.03)
    joined = random.choice([1, 2, 3, 4], customers, p=[0.85, 0.05, 0.05, 0.05])
    return frame[frame["month"] >= np.repeat(joined, MONTHS)].reset_index(drop=True)
