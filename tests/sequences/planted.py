"""Synthetic tables with a known answer, for the tests and the benchmarks."""

import numpy as np
import pandas as pd

NAMES = [f"x{number}" for number in range(1, 9)]
# How the reading of each planted attribute must begin.
EXPECTED = {
    "level": {"x3": "Higher values go", "x6": "Lower values go"},
    "trend": {"x3": "Rising values go", "x6": "Falling values go"},
    "noise": {},
    "blanks": {},
}


def planted(kind, seed, ids=300, size=0.8):
    """Ids of 4 to 10 visits, 40% of them with the event, and 8 attributes.

    Each attribute is an id's own level, its own slope and each visit's noise. With the event, the
    mean ("level") or the slope ("trend") of x3 is higher, and that of x6 lower, by about `size`
    standard deviations of the ids' observed means or slopes. A trend leaves the means equal.
    With "blanks", x3 is noise that is missing far more often with the event.
    """
    random = np.random.default_rng(seed)
    lengths, event = random.integers(4, 11, ids), random.random(ids) < 0.4
    id = np.repeat(np.arange(ids), lengths)
    visit = np.concatenate([np.arange(length) for length in lengths])
    centred = visit - (lengths[id] - 1) / 2
    frame = pd.DataFrame({"id": id, "t": visit + 1, "label": event[id].astype(int)})
    for name in NAMES:
        level, slope = random.normal(0, 0.9, ids), random.normal(0, 0.1, ids)
        frame[name] = level[id] + slope[id] * centred + random.normal(size=len(id))
    if kind == "blanks":
        frame["x3"] = frame["x3"].mask(random.random(len(id)) < 0.1 + 0.5 * event[id])
    elif kind != "noise":
        shift = size * event[id] * (0.28 * centred if kind == "trend" else 1)
        frame["x3"] += shift
        frame["x6"] -= shift
    return frame


def is_right(kind, ranking):
    """Whether what was planted is confirmed and read rightly, and nothing else is confirmed."""
    confirmed = ranking[ranking["confirmed"]].set_index("attribute")["reading"]
    expected = EXPECTED[kind]
    return set(confirmed.index) == set(expected) and all(
        confirmed[name].startswith(start) for name, start in expected.items()
    )
