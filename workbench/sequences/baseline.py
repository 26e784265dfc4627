"""The simple rival: logistic regression on each id's mean, last value and trend."""

import numpy as np
import pandas as pd

from workbench.sequences.arrays import Floats
from workbench.sequences.encoding import normal_scores
from workbench.sequences.events import Events
from workbench.sequences.scores import log_losses
from workbench.sequences.split import Split
from workbench.sequences.summaries import summarise

_INVERSE_PENALTIES = (0.003, 0.03, 0.3, 3.0)


def logistic_log_odds(events: Events, split: Split) -> Floats:
    """For the held-out ids. The ridge penalty is chosen on the ids that stop the LSTM."""
    from sklearn.linear_model import LogisticRegression

    design, positive = _design(events, split), events.positive
    fitting = design[split.fitting], positive[split.fitting]
    fits = [LogisticRegression(C=c, max_iter=1000).fit(*fitting) for c in _INVERSE_PENALTIES]
    losses = [
        log_losses(fit.decision_function(design[split.stopping]), positive[split.stopping]).mean()
        for fit in fits
    ]
    return np.asarray(fits[np.argmin(losses)].decision_function(design[split.held_out]), float)


def _design(events: Events, split: Split) -> Floats:
    columns = []
    training = np.isin(np.arange(len(events.ids)), split.training)
    summaries = [values for _, values in summarise(events, list(events.attributes), None)]
    # The LSTM can see how long a sequence is, so its rival may too.
    for values in [*summaries, events.lengths.astype(float)]:
        if isinstance(values, pd.Categorical):
            columns += [values.codes == code for code in range(len(values.categories))]
            continue
        known = ~np.isnan(values)
        scaled = np.zeros(len(values))
        scaled[known] = normal_scores(values[known], values[known & training])
        columns += [scaled] if known.all() else [scaled, ~known]
    return np.stack(columns, axis=1, dtype=np.float32)
