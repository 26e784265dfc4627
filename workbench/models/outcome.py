"""The response, with all that says how it was observed."""

from dataclasses import dataclass, replace

import numpy as np

from workbench.models.arrays import Floats, Indices
from workbench.models.variables import Variable
from workbench.runtime.caching import cached_property

_PARTS = ("observed", "status", "exposure", "weights", "clusters")


@dataclass(frozen=True, eq=False)
class Outcome:
    """`family` is a key of `families.FAMILIES`. Of two levels, the second is the event."""

    observed: Variable
    family: str
    # For a censored time: whether the event happened then.
    status: Variable | None = None
    exposure: Variable | None = None
    # Sampling weights: how many of the population each row stands for, on any scale.
    weights: Variable | None = None
    # Codes of the groups within which rows are not independent.
    clusters: Variable | None = None

    @cached_property
    def response(self) -> Variable:
        """What features are correlated with: the response, its rate, or a risk score."""
        name, values = self.observed.name, self.observed.values
        if self.status:
            scores = _log_rank_scores(values, self.status.values, self.row_weights)
            return Variable(name, scores, title=f"the risk score of {name}")
        if self.exposure:
            return Variable(
                name, values / self.exposure.values, title=f"{name} per {self.exposure.name}"
            )
        return self.observed

    @property
    def event(self) -> str | None:
        """Of a yes/no response."""
        levels = self.observed.levels
        return levels[1] if len(levels) == 2 else None

    @property
    def is_relative(self) -> bool:
        """Whether the model's scale is a logarithm, so that differences are read as ratios."""
        return (not self.observed.scale.keeps_units) or self.status is not None

    @property
    def needs_sandwich(self) -> bool:
        return self.weights is not None or self.clusters is not None

    @property
    def has_variation(self) -> bool:
        return bool(np.ptp(self.response.values) > 0)

    @cached_property
    def row_weights(self) -> Floats:
        """With a mean of 1."""
        if self.weights is None:
            return np.broadcast_to(1.0, len(self.observed.values))
        return np.asarray(self.weights.values / self.weights.values.mean())

    @cached_property
    def offset(self) -> Floats:
        """Added to each row's linear predictor."""
        if self.exposure is None:
            return np.broadcast_to(0.0, len(self.observed.values))
        return np.asarray(np.log(self.exposure.values))

    @cached_property
    def groups(self) -> Indices:
        """Each row's independent unit, numbered from 0: its cluster, or else itself."""
        if self.clusters is None:
            return np.arange(len(self.observed.values))
        return np.unique(self.clusters.values, return_inverse=True)[1]

    @property
    def group_count(self) -> int:
        return len(self.observed.values) if self.clusters is None else int(self.groups.max()) + 1

    def by_group(self, rows: Floats) -> Floats:
        """The sums of each group's rows."""
        if self.clusters is None:
            return rows
        sums = np.zeros((self.group_count, *rows.shape[1:]))
        np.add.at(sums, self.groups, rows)
        return sums

    def take(self, rows: Indices) -> "Outcome":
        parts = {name: getattr(self, name) for name in _PARTS}
        return replace(
            self, **{name: part and part.take(rows, rows) for name, part in parts.items()}
        )

    def folds(self, count: int, seed: int) -> list[Indices]:
        """The rows of each fold: whole groups, or else rows with their levels spread evenly."""
        order = np.random.RandomState(seed).permutation(self.group_count)
        count, kinds = min(count, len(order)), self.status or self.observed
        if self.clusters:
            return [
                np.flatnonzero(np.isin(self.groups, order[fold::count])) for fold in range(count)
            ]
        if kinds.levels:
            order = order[np.argsort(kinds.values[order], kind="stable")]
        return [np.sort(order[fold::count]) for fold in range(count)]

    def resample(self, random: np.random.RandomState) -> Indices:
        """Whole groups, drawn with replacement."""
        count = self.group_count
        times = np.bincount(random.randint(count, size=count), minlength=count)
        return np.repeat(np.arange(len(self.groups)), times[self.groups])


def _log_rank_scores(times: Floats, events: Floats, weights: Floats) -> Floats:
    """1 for an event, less the Nelson-Aalen hazard up to the row's time. High means early."""
    stages = np.unique(times, return_inverse=True)[1]
    at_risk = np.cumsum(np.bincount(stages, weights)[::-1])[::-1]
    return np.asarray(events - np.cumsum(np.bincount(stages, weights * events) / at_risk)[stages])
