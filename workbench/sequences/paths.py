"""T-partite graphs: the levels that sequences pass through, from one time step to another."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from workbench.sequences.arrays import Ints
from workbench.sequences.slices import Slice


@dataclass(frozen=True, eq=False)
class Paths:
    """`negative` and `positive` are the shares of each class's ids, in percent.

    lanes: primary, secondary (level labels; the second is empty for one attribute)
    nodes: step, lane, negative, positive
    edges: step, lane, to_step, to_lane, negative, positive
    """

    lanes: pd.DataFrame
    nodes: pd.DataFrame
    edges: pd.DataFrame


def trace_paths(view: Slice, primary: str, secondary: str | None = None) -> Paths:
    """An edge joins an id's consecutive surviving events, so it can skip time steps."""
    outer = view.levels[primary]
    codes = outer.codes.astype(np.intp)
    inner_labels: tuple[str, ...] = ("",)
    if secondary is not None:
        inner = view.levels[secondary]
        codes, inner_labels = codes * len(inner.labels) + inner.codes, inner.labels
    # Lanes come from all events, so that a level stays in its place from one slice to the next.
    # One attribute has a lane for every level, as in the grid.
    occupied = np.flatnonzero(np.bincount(codes)) if secondary else np.arange(len(outer.labels))
    lanes = pd.DataFrame(
        [
            (outer.labels[a], inner_labels[b])
            for a, b in (divmod(c, len(inner_labels)) for c in occupied)
        ],
        columns=["primary", "secondary"],
    )
    lane = np.searchsorted(occupied, codes[view.index])
    start = np.flatnonzero(np.diff(view.sequence) == 0)
    nodes = {"step": view.step, "lane": lane}
    edges = {
        "step": view.step[start],
        "lane": lane[start],
        "to_step": view.step[start + 1],
        "to_lane": lane[start + 1],
    }
    return Paths(lanes, _shares(view, nodes, view.side), _shares(view, edges, view.side[start]))


def _shares(view: Slice, keys: dict[str, Ints], side: Ints) -> pd.DataFrame:
    shape = [int(key.max(initial=0)) + 1 for key in keys.values()]
    found, which = np.unique(np.ravel_multi_index([*keys.values()], shape), return_inverse=True)
    frame = pd.DataFrame(dict(zip(keys, np.unravel_index(found, shape), strict=True)))
    for index, name in enumerate(("negative", "positive")):
        counts = np.bincount(which[side == index], minlength=len(found))
        frame[name] = 100 * counts / view.class_sizes[index]
    return frame
