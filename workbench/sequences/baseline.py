"""The simple model: logistic regression on each id's mean, last value and trend."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from workbench.models.blas import one_thread
from workbench.sequences.arrays import Flags, Floats, Ints
from workbench.sequences.encoding import normal_scores
from workbench.sequences.events import Events
from workbench.sequences.scores import log_losses
from workbench.sequences.summaries import summarise

_INVERSE_PENALTIES = (0.001, 0.01, 0.03, 0.1, 0.3, 3.0)
_INNER_FOLDS = 4
# The owner of a column that describes the record, not an attribute's values.
_NOBODY = -1


@dataclass(frozen=True, eq=False)
class Baseline:
    # Id by column: what each summary adds to the log-odds, and whether the id has that summary.
    terms: Floats
    known: Flags
    # The index of the attribute whose values each column summarises.
    owners: Ints
    log_odds: Floats

    def borrowing(self, attribute: int, ids: Ints, donors: Ints) -> Floats:
        """The log-odds of `ids` with their donors' summaries of one attribute."""
        columns = self.owners == attribute
        terms, known = self.terms[:, columns], self.known[:, columns]
        change = (terms[donors] - terms[ids]) * known[ids]
        return np.asarray(self.log_odds[ids] + change.sum(axis=1))


def fit_baseline(events: Events, training: Ints) -> Baseline:
    """The ridge penalty is chosen by cross-validation among the training ids."""
    from sklearn.linear_model import LogisticRegression
    from sklearn.model_selection import StratifiedKFold

    owners, columns = zip(*_columns(events, training), strict=True)
    summaries = np.column_stack(columns)
    design = np.nan_to_num(summaries)
    seen, positive = design[training], events.positive[training]
    inner = StratifiedKFold(_INNER_FOLDS, shuffle=True, random_state=0).split(seen, positive)
    losses = np.zeros(len(_INVERSE_PENALTIES))
    with one_thread():
        for learn, test in inner:
            model = LogisticRegression(max_iter=1000, tol=1e-3, warm_start=True)
            for at, inverse in enumerate(_INVERSE_PENALTIES):
                model.set_params(C=inverse).fit(seen[learn], positive[learn])
                losses[at] += log_losses(model.decision_function(seen[test]), positive[test]).sum()
        model = LogisticRegression(C=_INVERSE_PENALTIES[losses.argmin()], max_iter=1000)
        terms = design * model.fit(seen, positive).coef_[0]
    return Baseline(terms, ~np.isnan(summaries), np.array(owners), model.decision_function(design))


def _columns(events: Events, training: Ints) -> Iterator[tuple[int, Floats]]:
    def scaled(values: Floats) -> Floats:
        sample = values[training]
        scores = normal_scores(values, sample[~np.isnan(sample)])
        return np.where(np.isnan(values), np.nan, scores)

    # The network can see how long a record is and where its blanks are, so its rival may too.
    yield _NOBODY, scaled(events.lengths.astype(float))
    yield _NOBODY, 1.0 * (events.lengths == 1)
    for owner, (name, attribute) in enumerate(events.attributes.items()):
        if (blank := np.isnan(attribute.values)).any():
            yield _NOBODY, scaled(np.bincount(events.sequence, blank) / events.lengths)
        for _, values in summarise(events, [name], None):
            if isinstance(values, pd.Categorical):
                for code in range(len(values.categories)):
                    yield owner, np.where(values.codes < 0, np.nan, values.codes == code)
            else:
                yield owner, scaled(values)
