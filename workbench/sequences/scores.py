"""How well predictions do on the held-out ids, and whether that is enough to interpret."""

from dataclasses import dataclass

import numpy as np

from workbench.sequences.arrays import Flags, Floats

WEAK_AUC = 0.65
FEWEST_HELD_OUT = 10
_SUSPICIOUS_AUC = 0.995
_Z = 1.959963984540054

Interval = tuple[float, float]


@dataclass(frozen=True)
class Score:
    accuracy: float
    auc: float
    auc_interval: Interval
    loss: float

    def __str__(self) -> str:
        return "AUC of {:.2f} (95% interval {:.2f} to {:.2f})".format(self.auc, *self.auc_interval)


@dataclass(frozen=True)
class Evaluation:
    lstm: Score
    logistic: Score
    # The mean of those two models' log-odds, which the shuffling check uses.
    both: Score
    majority: Score
    # The LSTM's AUC minus the logistic model's, paired by id.
    lead_interval: Interval
    positives: int
    negatives: int

    @property
    def predicts(self) -> bool:
        """Whether the two models together clearly beat a coin toss."""
        return self.both.auc_interval[0] > 0.5

    @property
    def network_is_weak(self) -> bool:
        return self.lstm.auc < WEAK_AUC or self.lstm.auc_interval[0] <= 0.5

    @property
    def verdict(self) -> tuple[str, str]:
        """Whether the network beats the simple model, and the figures that say so."""
        low, high = self.lead_interval
        if not self.predicts and max(s.auc_interval[0] for s in (self.lstm, self.logistic)) <= 0.5:
            headline = "Neither model clearly beats a coin toss"
        elif low > 0:
            headline = "The network beats the simple model"
        elif high < 0:
            headline = "The simple model beats the network"
        else:
            headline = "The network does not clearly beat the simple model"
        return headline, (
            f"on {self.positives + self.negatives:,} held-out ids, the network's AUC is "
            f"{self.lstm.auc:.2f} against {self.logistic.auc:.2f} (difference "
            f"{self.lstm.auc - self.logistic.auc:+.2f}, 95% interval {low:+.2f} to {high:+.2f})"
        )

    @property
    def weakness(self) -> str | None:
        """Why the model should not be interpreted, if there is a reason."""
        if not self.predicts:
            return (
                "The models are too weak to interpret. On ids they never saw, together they have "
                f"an {self.both}, where 0.5 is a coin toss. Nothing is confirmed, and what follows "
                "may be noise: do not report it. More ids or other attributes may help."
            )
        if self.network_is_weak:
            return (
                f"The network is too weak to interpret: on ids it never saw, it has an {self.lstm}"
                ", where 0.5 is a coin toss. Read nothing into where its attention lies. The "
                "ranking also rests on the simple model."
            )
        if (fewest := min(self.positives, self.negatives)) < FEWEST_HELD_OUT:
            return (
                f"Only {fewest} held-out ids are in the smaller class: too few to tell whether "
                "this model is too weak to interpret. Treat what follows as a hint, not a finding."
            )
        return None

    @property
    def caution(self) -> str | None:
        if self.weakness:
            return self.weakness
        if max(self.lstm.auc, self.logistic.auc) >= _SUSPICIOUS_AUC:
            return (
                "The outcome is predicted almost perfectly. Check that no attribute is the "
                "outcome in disguise."
            )
        return None


def log_losses(log_odds: Floats, positive: Flags) -> Floats:
    return np.logaddexp(0, np.where(positive, -log_odds, log_odds))


def combined(lstm: Floats, logistic: Floats) -> Floats:
    """Few ids can be too few for the network, and order means nothing to the simple model."""
    return (lstm + logistic) / 2


def evaluate(positive: Flags, lstm: Floats, logistic: Floats, positive_share: float) -> Evaluation:
    """`lstm` and `logistic` are log-odds. `positive_share` is that of the training ids."""
    prior = np.full(len(positive), np.log(positive_share / (1 - positive_share)))
    ours, theirs = _placements(lstm, positive), _placements(logistic, positive)
    return Evaluation(
        lstm=score(lstm, positive),
        logistic=score(logistic, positive),
        both=score(combined(lstm, logistic), positive),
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
