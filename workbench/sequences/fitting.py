"""The training loop, with early stopping."""

import importlib.util
import platform
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from workbench.errors import WorkbenchError
from workbench.sequences.arrays import Flags, Ints
from workbench.sequences.encoding import Inputs
from workbench.sequences.scores import log_losses
from workbench.sequences.split import Split

if TYPE_CHECKING:
    from workbench.sequences.network import Network

MOST_EPOCHS = 100
INSTALL_COMMAND = "pip install jax optax"
# Stop after this many epochs without a gain, but never after fewer updates than this.
_PATIENCE_EPOCHS, _PATIENCE_UPDATES = 10, 200
_SMALLEST_GAIN = 1e-4
_CURVE_IDS = 512


@dataclass(frozen=True)
class Epoch:
    number: int
    fitting_loss: float
    stopping_loss: float


@dataclass(eq=False)
class Monitor:
    """Lets another thread follow the training. A subclass can end it."""

    stage: str = "Waiting to start"
    # That of the first fold.
    curve: list[Epoch] = field(default_factory=list)
    fold: int = 1
    folds: int = 1
    # From 0 to 1, over all folds.
    progress: float = 0.0

    def report(self, stage: str, share_of_fold: float) -> None:
        self.stage = stage if self.folds == 1 else f"Fold {self.fold} of {self.folds}. {stage}"
        self.progress = (self.fold - 1 + share_of_fold) / self.folds

    def reason_to_stop(self) -> str | None:
        """Asked before each batch. The best epoch so far is kept."""
        return None


@dataclass(frozen=True, eq=False)
class Fit:
    weights: dict[int, dict[str, Any]]
    curve: tuple[Epoch, ...]
    best_epoch: int
    # Why training ended before it had settled, if it did.
    cut_short: str | None
    interrupted: bool = False


def jax_is_installed() -> bool:
    return all(importlib.util.find_spec(name) for name in ("jax", "optax"))


def require_jax() -> None:
    if not jax_is_installed():
        if (platform.system(), platform.machine()) == ("Darwin", "x86_64"):
            raise WorkbenchError(
                "Training needs JAX, which is not made for a Mac with an Intel processor, or for "
                "an Intel build of Python. Train on another computer."
            )
        raise WorkbenchError(
            "Training needs JAX and optax, the optional extra 'sequences', which is not installed. "
            f"Run '{INSTALL_COMMAND}' where Feature Workbench is installed, and start it again."
        )


def fit(
    network: "Network",
    inputs: Inputs,
    positive: Flags,
    split: Split,
    random: np.random.Generator,
    monitor: Monitor,
    most_epochs: int,
) -> Fit:
    from workbench.sequences.network import BATCH

    def loss(ids: Ints) -> float:
        log_odds, _ = network.predict(weights[number], inputs, ids)
        return float(log_losses(log_odds, positive[ids]).mean())

    batches = -(-len(split.fitting) // BATCH)
    patience = max(_PATIENCE_EPOCHS, min(_PATIENCE_UPDATES // batches, most_epochs // 2))
    curve_ids = random.permutation(split.fitting)[:_CURVE_IDS]
    weights: dict[int, dict[str, Any]] = {}
    curve: list[Epoch] = []
    best, lowest = 1, np.inf
    if is_drawn := monitor.fold == 1:
        monitor.curve = curve
    for number in range(1, most_epochs + 1):
        for ids in np.array_split(random.permutation(split.fitting), batches):
            if reason := monitor.reason_to_stop():
                return Fit(weights, tuple(curve), best, reason, interrupted=True)
            network.learn(inputs, ids, positive)
        weights[number] = network.weights
        # The loss on the fitting ids decides nothing, and would take a third of the time.
        epoch = Epoch(number, loss(curve_ids) if is_drawn else np.nan, loss(split.stopping))
        curve.append(epoch)
        monitor.report(
            f"Training: epoch {number} of at most {most_epochs}", 0.9 * number / most_epochs
        )
        if epoch.stopping_loss < lowest - _SMALLEST_GAIN:
            best, lowest = number, epoch.stopping_loss
        if number - best >= patience:
            return Fit(weights, tuple(curve), best, None)
    improving = most_epochs - best < _PATIENCE_EPOCHS
    reason = f"it reached its last epoch, {most_epochs}" if improving else None
    return Fit(weights, tuple(curve), best, reason)


def epochs_to_keep(best: int, last: int) -> list[int]:
    """The first, the best, the last, and a few between: closer together early, as change is."""
    return sorted({best, *(int(epoch) for epoch in np.geomspace(1, last, 5).round())})
