"""Kaplan and Meier's estimate of the share that is still free of the event."""

from dataclasses import dataclass

import numpy as np

from workbench.models.arrays import Floats, Indices


@dataclass(frozen=True, eq=False)
class FollowUp:
    times: Floats
    # 1 where the event happened at the row's time.
    events: Floats
    # When each row came to be at risk, unless all were from 0.
    entries: Floats | None
    # Whether other kinds of event count as censoring.
    has_rivals: bool

    @property
    def end(self) -> float:
        return float(self.times.max())


def hazards_of(
    times: Floats, events: Floats, weights: Floats, entries: Floats | None = None
) -> tuple[Floats, Indices, Floats]:
    """The distinct times, each row's place among them, and the share that has the event at each."""
    distinct, stages = np.unique(times, return_inverse=True)
    at_risk = np.cumsum(np.bincount(stages, weights)[::-1])[::-1]
    if entries is not None:
        missed = np.searchsorted(distinct, entries, "right")
        waiting = np.cumsum(np.bincount(missed, weights, len(distinct) + 1)[::-1])[::-1]
        at_risk = at_risk - waiting[1:]
    return distinct, stages, np.bincount(stages, weights * events) / at_risk


def kaplan_meier(
    times: Floats, events: Floats, weights: Floats, at: Floats, entries: Floats | None = None
) -> Floats:
    """S(t) = Π (1 - d / n) over the times up to t, for each t in `at`. NaN past the last row."""
    distinct, _, hazards = hazards_of(times, events, weights, entries)
    surviving = np.append(1.0, np.cumprod(1 - hazards))
    return np.where(at <= distinct[-1], surviving[np.searchsorted(distinct, at, "right")], np.nan)


def median_time(
    times: Floats, events: Floats, weights: Floats, entries: Floats | None = None
) -> float:
    """NaN if the curve never falls to a half. Where it rests there, the middle of that stretch."""
    distinct, _, hazards = hazards_of(times, events, weights, entries)
    surviving = np.cumprod(1 - hazards)
    reached, passed = (distinct[surviving < 0.5 + margin] for margin in (1e-9, -1e-9))
    if not len(reached):
        return np.nan
    return float(reached[0] + (passed[0] if len(passed) else distinct[-1])) / 2
