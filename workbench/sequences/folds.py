"""Both models on one split: what they learn, and what they say of its held-out ids."""

from dataclasses import dataclass

import numpy as np

from workbench.sequences.arrays import Floats, Ints
from workbench.sequences.baseline import fit_baseline
from workbench.sequences.encoding import Inputs, encode
from workbench.sequences.events import Events
from workbench.sequences.fitting import Fit, Monitor, epochs_to_keep, fit
from workbench.sequences.permutation import loss_rises
from workbench.sequences.split import Split


@dataclass(frozen=True, eq=False)
class Fold:
    held_out: Ints
    fit: Fit
    # Each event's share of its id's attention, by epoch. Only the first fold keeps several.
    shares: dict[int, Floats]
    # These have a row for each held-out id.
    lstm: Floats
    logistic: Floats
    rises: Floats


def train_fold(
    events: Events, split: Split, random: np.random.Generator, monitor: Monitor, most_epochs: int
) -> Fold | None:
    """None if it was stopped with nothing to keep. Only the first fold is kept when half done."""
    from workbench.sequences.network import Network

    learning, shuffling = random.spawn(2)
    inputs, is_first = encode(events, split.training), monitor.fold == 1
    network = Network(inputs, float(events.positive[split.fitting].mean()), learning)
    fitted = fit(network, inputs, events.positive, split, learning, monitor, most_epochs)
    if not fitted.curve or (fitted.interrupted and not is_first):
        return None

    def predict(these: Inputs, epoch: int = fitted.best_epoch) -> tuple[Floats, Floats]:
        return network.predict(fitted.weights[epoch], these, np.arange(len(these.lengths)))

    monitor.report("Shuffling each attribute among the held-out ids", 0.9)
    kept = epochs_to_keep(fitted.best_epoch, len(fitted.curve)) if is_first else [fitted.best_epoch]
    baseline, held_out = fit_baseline(events, split.training), split.held_out
    return Fold(
        held_out=held_out,
        fit=fitted,
        shares={epoch: predict(inputs, epoch)[1] for epoch in kept},
        lstm=predict(inputs.only(held_out))[0],
        logistic=baseline.log_odds[held_out],
        rises=loss_rises(events, inputs, held_out, lambda x: predict(x)[0], baseline, shuffling),
    )
