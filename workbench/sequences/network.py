"""An LSTM with attention. This is the only module that imports JAX."""

import threading
from functools import partial
from typing import Any, NamedTuple

import jax
import jax.numpy as jnp
import numpy as np
import optax

from workbench.sequences.arrays import Flags, Floats, Ints
from workbench.sequences.encoding import TIME_INPUTS, Inputs

HIDDEN = 32
ATTENTION = 16
BATCH = 64
LEARNING_RATE = 0.01
INPUT_PENALTY = 0.002
MEMORY_PENALTY = 0.1
AVERAGING = 0.95
_MOST_SHAPES = 3

Weights = dict[str, Any]
# One flat vector compiles faster than eight arrays.
_OPTIMISER = optax.flatten(
    optax.chain(optax.clip_by_global_norm(1.0), optax.adamw(LEARNING_RATE, weight_decay=0.05))
)
# Compiling is half the wait, and a network this small gains nothing from deeper optimisation.
_compiled = partial(jax.jit, compiler_options={"xla_backend_optimization_level": 1})
_shapes: set[tuple[int, int]] = set()
_shapes_lock = threading.Lock()


class State(NamedTuple):
    weights: Weights
    # A running average of the weights. It is what predicts, since it jitters far less.
    averaged: Weights
    optimiser: Any


def initial_weights(width: int, positive_share: float, random: np.random.Generator) -> Weights:
    def matrix(rows: int, columns: int, scale: float = 1.0) -> Floats:
        return random.normal(0, scale / np.sqrt(rows), (rows, columns))

    gates = np.zeros((4, HIDDEN))
    # Starting forgetful keeps a state about its own event. With a long memory, attention settles
    # on the last step whenever the events that mattered took place.
    gates[1] = -2.0
    weights = {
        "input": matrix(width, 4 * HIDDEN, 0.5),
        "recurrent": matrix(HIDDEN, 4 * HIDDEN, 0.1),
        "gate_bias": gates.ravel(),
        "attention": matrix(HIDDEN, ATTENTION),
        "attention_bias": np.zeros(ATTENTION),
        "score": matrix(ATTENTION, 1)[:, 0],
        "output": matrix(HIDDEN, 1)[:, 0],
        "output_bias": np.log(positive_share / (1 - positive_share)),
    }
    return {name: np.asarray(value, dtype=np.float32) for name, value in weights.items()}


def forward(weights: Weights, batch: Any, real: Any) -> tuple[jax.Array, jax.Array, jax.Array]:
    """Each sequence's log-odds, its attention over time, and how much the cells remember.

    Padding comes after the events, so it cannot reach their states.
    """

    def advance(carried: Any, drive: jax.Array) -> tuple[Any, Any]:
        hidden, cell = carried
        admit, keep, emit, news = jnp.split(drive + hidden @ weights["recurrent"], 4, axis=-1)
        kept = jax.nn.sigmoid(keep)
        cell = kept * cell + jax.nn.sigmoid(admit) * jnp.tanh(news)
        hidden = jax.nn.sigmoid(emit) * jnp.tanh(cell)
        return (hidden, cell), (hidden, kept)

    drives = jnp.swapaxes(batch, 0, 1) @ weights["input"] + weights["gate_bias"]
    blank = jnp.zeros((batch.shape[0], HIDDEN))
    _, (states, kept) = jax.lax.scan(advance, (blank, blank), drives)
    scores = jnp.tanh(states @ weights["attention"] + weights["attention_bias"]) @ weights["score"]
    attention = jax.nn.softmax(jnp.where(real.T, scores, -1e30), axis=0) * real.T
    context = jnp.sum(attention[:, :, jnp.newaxis] * states, axis=0)
    memory = jnp.mean(kept.mean(axis=-1), where=real.T)
    return context @ weights["output"] + weights["output_bias"], attention.T, memory


_predict = _compiled(forward)


@_compiled
def _learn(state: State, batch: Any, real: Any, positive: Any) -> State:
    def loss(weights: Weights) -> Any:
        log_odds, _, memory = forward(weights, batch, real)
        misfit = jnp.mean(optax.sigmoid_binary_cross_entropy(log_odds, positive), where=real[:, 0])
        # A group lasso on each input but the time step, so that noise is not learned by heart.
        sizes = jnp.sqrt(jnp.sum(weights["input"][:-TIME_INPUTS] ** 2, axis=1) + 1e-6)
        # Memory has a small price. Where it is free, an event is carried forward and attention
        # lands on a later step than the one that mattered.
        memory += 0.1 * jnp.sum(weights["recurrent"] ** 2)
        return misfit + INPUT_PENALTY * jnp.sum(sizes) + MEMORY_PENALTY * memory

    gradient = jax.grad(loss)(state.weights)
    updates, optimiser = _OPTIMISER.update(gradient, state.optimiser, state.weights)
    weights = optax.apply_updates(state.weights, updates)
    return State(
        weights, optax.incremental_update(weights, state.averaged, 1 - AVERAGING), optimiser
    )


_start_optimiser = jax.jit(_OPTIMISER.init)


class Network:
    """Runs every batch at one shape, so that a table is compiled for only once."""

    def __init__(self, inputs: Inputs, positive_share: float, random: np.random.Generator) -> None:
        self._steps = int(inputs.lengths.max())
        _make_room_for((self._steps, inputs.width))
        weights = initial_weights(inputs.width, positive_share, random)
        self._state = jax.device_put(State(weights, weights, _start_optimiser(weights)))

    @property
    def weights(self) -> Weights:
        return dict(jax.device_get(self._state.averaged))

    def learn(self, inputs: Inputs, ids: Ints, positive: Flags) -> None:
        """One step on at most BATCH ids."""
        targets = np.zeros(BATCH, dtype=np.float32)
        targets[: len(ids)] = positive[ids]
        batch, real = inputs.padded(ids, BATCH, self._steps)
        self._state = _learn(self._state, batch, real, targets)
        # Otherwise batches would queue up in memory, and Stop would have to wait for them.
        self._state.weights["output_bias"].block_until_ready()

    def predict(self, weights: Weights, inputs: Inputs, ids: Ints) -> tuple[Floats, Floats]:
        """The log-odds of each of `ids`, and the attention of each of their events."""
        log_odds, attention = [], []
        weights = jax.device_put(weights)
        for start in range(0, len(ids), BATCH):
            part = ids[start : start + BATCH]
            batch, real = inputs.padded(part, BATCH, self._steps)
            scores, shares, _ = jax.device_get(_predict(weights, batch, real))
            log_odds.append(scores[: len(part)])
            attention.append(shares[real])
        return np.concatenate(log_odds, dtype=float), np.concatenate(attention, dtype=float)


def _make_room_for(shape: tuple[int, int]) -> None:
    """JAX keeps what it compiled for every shape it has met, which a server cannot afford."""
    with _shapes_lock:
        if shape not in _shapes and len(_shapes) >= _MOST_SHAPES:
            jax.clear_caches()  # type: ignore[no-untyped-call]
            _shapes.clear()
        _shapes.add(shape)
