import numpy as np
import pytest
from scipy.special import expit, softmax

from tests.sequences.examples import events_of, uneven
from workbench.sequences import network
from workbench.sequences.encoding import encode
from workbench.sequences.permutation import nearest_events


@pytest.fixture(scope="module")
def inputs():
    return encode(events_of(uneven()), np.arange(100))


@pytest.fixture(scope="module")
def weights(inputs):
    random = np.random.default_rng(0)
    start = network.initial_weights(inputs.width, 0.3, random)
    return {name: random.normal(0, 0.3, w.shape).astype("float32") for name, w in start.items()}


def textbook(weights, events):
    """One unpadded sequence through the LSTM and the paper's equation 1."""
    hidden = cell = np.zeros(network.HIDDEN)
    states = []
    for event in events:
        gates = event @ weights["input"] + hidden @ weights["recurrent"] + weights["gate_bias"]
        i, f, o, g = gates.reshape(4, -1)
        cell = expit(f) * cell + expit(i) * np.tanh(g)
        hidden = expit(o) * np.tanh(cell)
        states.append(hidden)
    states = np.array(states)
    scores = np.tanh(states @ weights["attention"] + weights["attention_bias"]) @ weights["score"]
    attention = softmax(scores)
    return attention @ states @ weights["output"] + weights["output_bias"], attention


@pytest.mark.parametrize("steps", [6, 11])
def test_a_padded_batch_equals_the_textbook_on_each_sequence(inputs, weights, steps):
    batch, real = inputs.padded(np.arange(10), size=16, steps=steps)
    batch[~real] = 99
    log_odds, attention, _ = map(np.asarray, network._predict(weights, batch, real))
    assert not attention[~real].any()
    for id in range(10):
        expected_odds, expected_attention = textbook(weights, batch[id, real[id]])
        assert log_odds[id] == pytest.approx(expected_odds, abs=1e-5)
        assert attention[id, real[id]] == pytest.approx(expected_attention, abs=1e-5)


def test_compiled_code_is_dropped_as_new_shapes_arrive(monkeypatch):
    cleared = []
    # Counted rather than run, since the other tests would have to compile again.
    monkeypatch.setattr(network.jax, "clear_caches", lambda: cleared.append(len(network._shapes)))
    monkeypatch.setattr(network, "_shapes", set())
    for steps in [1, 2, 3, 3, 1, 4, 5, 6, 7]:
        network._make_room_for((steps, 20))
    assert cleared == [3, 3]


def test_a_shuffle_borrows_the_donor_s_event_nearest_in_time():
    # Id 0 has steps 0 to 4 (events 0 to 4), and id 1 has steps 1 and 4 (events 5 and 6).
    sequence, step = np.repeat([0, 1], [5, 2]), np.array([0, 1, 2, 3, 4, 1, 4])
    donors = nearest_events(sequence, step, 1 - sequence, step)
    assert donors.tolist() == [5, 5, 5, 6, 6, 1, 4]
