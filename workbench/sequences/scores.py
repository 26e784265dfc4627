"""How well predictions do on the held-out ids, and whether that is enough to interpret."""

from dataclasses import dataclass

import numpy as np

from workbench.sequences.arrays import Flags, Floats

WEAK_AUC = 0.65
FEWEST_HELD_OUT = 10
_Z = 1.959963984540054

Interval = tuple[float, float]


@dataclass(frozen=True)
class Score:
    accuracy: float
    auc: float
    auc_interval: Interval
    loss: float


@dataclass(frozen=True)
class Evaluation:
    lstm: Score
    logistic: Score
    majority: Score
    # The LSTM's AUC minus the logistic model's, paired by id.
    lead_interval: Interval
    positives: int
    negatives: int

    @property
    def weakness(self) -> str | None:
        """Why the model should not be interpreted, if there is a reason."""
        low, high = self.lstm.auc_interval
        if self.lstm.auc < WEAK_AUC or low <= 0.5:
            return (
                f"This model is too weak to interpret. On ids it never saw, its AUC is "
                f"{self.lstm.auc:.2f} (95% interval {low:.2f} to {high:.2f}), where 0.5 is a coin "
                "toss. What follows may be noise: do not report it. More ids or other attributes "
                "may help."
            )
        if (fewest := min(self.positives, self.negatives)) < FEWEST_HELD_OUT:
            return (
                f"Only {fewest} held-out ids are in the smaller class: too few to tell whether "
                "this model is too weak to interpret. Treat what follows as a hint, not a finding."
            )
        return None


def log_losses(log_odds: Floats, positive: Flags) -> Floats:
    return np.logaddexp(0, np.where(positive, -log_odds, log_odds))


def evaluate(positive: Flags, lstm: Floats, logistic: Floats, positive_share: float) -> Evaluation:
    """`lstm` and `logistic` are log-odds. `positive_share` is that of the training ids."""
    prior = np.full(len(positive), np.log(positive_share / (1 - positive_share)))
    ours, theirs = _placements(lstm, positive), _placements(logistic, positive)
    return Evaluation(
        lstm=score(lstm, positive),
        logistic=score(logistic, positive),
        majority=score(prior, positive),
        lead_interval=_delong_interval(ours[0] - theirs[0], ours[1] - theirs[1]),
        positives=int(positive.sum()),
        negatives=int((~positive).sum()),
    )


def score(log_odds: Floats, positive: Flags) -> Score:
    placements = _placements(log_odds, positive)
    low, high = _delong_interval(*placements)
    return Score(
        accuracy=float(np.mean((log_odds > 0) == positive)),
        auc=float(placements[0].mean()),
        auc_interval=(max(low, 0.0), min(high, 1.0)),
        loss=float(log_losses(log_odds, positive).mean()),
    )


def _placements(scores: Floats, positive: Flags) -> tuple[Floats, Floats]:
    """For each id of each class, the share of the other class that it is ranked rightly against."""

    def share_below(values: Floats, others: Floats) -> Floats:
        others = np.sort(others)
        below = np.searchsorted(others, values, "left") + np.searchsorted(others, values, "right")
        return below / (2.0 * len(others))

    highs, lows = scores[positive], scores[~positive]
    return share_below(highs, lows), 1 - share_below(lows, highs)


def _delong_interval(of_positives: Floats, of_negatives: Floats) -> Interval:
    variance = sum(part.var(ddof=1) / len(part) for part in (of_positives, of_negatives))
    centre, margin = float(of_positives.mean()), _Z * float(np.sqrt(variance))
    return centre - margin, centre + margin
