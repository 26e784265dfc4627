"""Importance scores that, unlike relevance, also see curves and interactions."""

import numpy as np

from workbench.models.arrays import Floats
from workbench.models.design import Design
from workbench.runtime.subsample import seeded_sample

MOST_ROWS = 5000
# Permuting costs one prediction for each feature and repeat.
MOST_BOOSTED_FEATURES = 100


def _sample(design: Design, seed: int) -> tuple[Floats, Floats, np.ndarray]:
    rows = seeded_sample(design.rows, MOST_ROWS, seed)
    values = np.column_stack([variable.values[rows] for variable in design.variables]).astype(float)
    categorical = np.array([bool(variable.levels) for variable in design.variables])
    return values, design.response.values[rows], categorical


def mutual_information(design: Design, seed: int) -> Floats:
    from sklearn.feature_selection import mutual_info_classif, mutual_info_regression

    values, response, categorical = _sample(design, seed)
    score = mutual_info_classif if design.response.levels else mutual_info_regression
    return np.asarray(score(values, response, discrete_features=categorical, random_state=seed))


def boosted_permutation(design: Design, seed: int) -> Floats:
    """The held-out R², or accuracy, that a boosted model loses when each feature is shuffled."""
    from sklearn.inspection import permutation_importance
    from sklearn.model_selection import train_test_split
    from threadpoolctl import threadpool_limits

    values, response, categorical = _sample(design, seed)
    train, test, train_response, test_response = train_test_split(
        values, response, test_size=0.3, random_state=seed
    )
    model = design.outcome.family.stand_in.target(design.response).boosting(
        max_iter=60,
        max_leaf_nodes=8,
        min_samples_leaf=int(np.clip(len(train) // 10, 2, 20)),
        categorical_features=categorical,
        random_state=seed,
    )
    # OpenMP's spinning threads crawl when the cores are shared.
    with threadpool_limits(1, user_api="openmp"):
        model.fit(train, train_response)
        losses = permutation_importance(model, test, test_response, n_repeats=3, random_state=seed)
    return np.asarray(losses.importances_mean.clip(min=0.0))
