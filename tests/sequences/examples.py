"""Small tables that the tests share."""

import numpy as np
import pandas as pd

from workbench.sequences.attention import Attention
from workbench.sequences.events import read_events
from workbench.sequences.paths import trace_paths
from workbench.sequences.roles import Roles
from workbench.tables import as_table


def tiny():
    """Two positive ids (A, and the shorter B) and one negative (C), with their own attention."""
    rows = [
        ("A", 1, "x", 0, 0.5, 1),
        ("A", 2, "y", 1, 0.1, 1),
        ("A", 3, "x", 0, 0.4, 1),
        ("B", 1, "x", 0, 0.2, 1),
        ("B", 2, "y", 0, 0.8, 1),
        ("C", 1, "y", 1, 0.1, 0),
        ("C", 2, "x", 0, 0.6, 0),
        ("C", 3, "x", 0, 0.3, 0),
    ]
    return pd.DataFrame(rows, columns=["id", "t", "kind", "count", "weight", "label"])


def uneven(ids=120, seed=0):
    """Ids of 2 to 6 rows. A high first `signal` goes with the label."""
    random = np.random.default_rng(seed)
    lengths = random.integers(2, 7, ids)
    frame = pd.DataFrame(
        {
            "id": np.repeat([f"p{n}" for n in range(ids)], lengths),
            "t": np.concatenate([np.arange(length) for length in lengths]),
            "signal": random.normal(size=lengths.sum()),
            "noise": random.normal(size=lengths.sum()),
            "kind": random.choice(["a", "b", "c"], lengths.sum()),
        }
    )
    frame["label"] = (frame.groupby("id")["signal"].transform("first") > 0.4).astype(int)
    frame.loc[random.random(len(frame)) < 0.1, ["noise", "kind"]] = np.nan
    return frame


def events_of(frame, **roles):
    return read_events(as_table(frame), Roles("id", "t", "label", **roles))


def row_paths(view, names):
    from charts.sequence_grid import RowPaths
    from workbench.ui.sequences.paths_panel import class_panels

    rows = [class_panels(view, trace_paths(view, name)) for name in names]
    return RowPaths(rows, view.step_labels, "t")


def own_attention(frame):
    return Attention.untrained(events_of(frame, attention="weight"))
