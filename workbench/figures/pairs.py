"""The gapped matrix of the kept features, a window at a time when they are many."""

import numpy as np
import pandas as pd

from charts.figure import Figure
from charts.gapped_matrix import gapped_matrix
from charts.overview import overview
from workbench.layouts.seriation import gapped_positions, seriate
from workbench.messages.wording import vif_text
from workbench.models.least_squares.strength import signed_strength, strength_matrix
from workbench.selection import StudyState
from workbench.selection.analysis import Analysis
from workbench.selection.rowset import Names
from workbench.selection.settings import VIF_LIMIT, WIDE

_OVERVIEW_BINS = 100


def seriated(analysis: Analysis, names: Names) -> tuple[Names, np.ndarray]:
    """The names in the matrix's order, and the strength between each and the next."""

    def compute() -> tuple[Names, np.ndarray]:
        by_name, like = sorted(names), None
        # Following the direction of the full matrix keeps the picture from flipping after a drop.
        if len(names) < len(analysis.names) <= 10 * WIDE:
            place = {name: i for i, name in enumerate(seriated(analysis, analysis.names)[0])}
            like = [place[name] for name in by_name]
        strength = strength_matrix(analysis.qr, analysis.positions(by_name))
        order = list(seriate(strength, like).order)
        return tuple(by_name[i] for i in order), strength[order[:-1], order[1:]]

    kind = "full order" if names == analysis.names else "order"
    return analysis.cache.get((kind, names), compute)


def window(study: StudyState, first: int | None, pair: tuple[str, str] | None) -> tuple[int, Names]:
    """The features on show: from place `first`, or else around the pair, which is always in."""
    order = seriated(study.analysis, study.kept_names)[0]
    last_start = max(len(order) - WIDE, 0)
    if first is not None or pair is None:
        start = min(first or 0, last_start)
        return start, order[start : start + WIDE]
    start = int(np.clip(order.index(pair[0]) - WIDE // 2, 0, last_start))
    shown = order[start : start + WIDE]
    if pair[1] not in shown:
        shown = (pair[1], *shown) if order.index(pair[1]) < start else (*shown, pair[1])
    return start, shown


def matrix_figure(study: StudyState, shown: Names, pair: tuple[str, str] | None = None) -> Figure:
    positions = study.analysis.positions(shown)
    signed = signed_strength(study.analysis.qr, positions, positions)
    features = study.feature_table().loc[list(shown)].reset_index()
    features["start"] = gapped_positions(np.abs(signed))
    features["vif_text"] = features["vif"].map(vif_text)
    return gapped_matrix(features, signed, study.rules.max_correlation, VIF_LIMIT, pair)


def overview_figure(study: StudyState, start: int) -> Figure:
    neighbours = seriated(study.analysis, study.kept_names)[1]
    strengths = np.append(neighbours, neighbours[-1])
    edges = np.unique(np.linspace(0, len(strengths), _OVERVIEW_BINS + 1).astype(int))
    means = np.add.reduceat(strengths, edges[:-1]) / np.diff(edges)
    bins = pd.DataFrame({"first": edges[:-1], "end": edges[1:], "strength": means})
    return overview(bins, (start, start + WIDE))
