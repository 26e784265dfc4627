"""Prove the best subsets, deciding one feature at a time for many partial subsets at once.

A node is a partial subset with the QR triangle of the undecided columns and the response, after
the chosen ones are projected out. Its last pivot, squared, is the misfit with every undecided
feature taken: nothing below the node does better. Only orthogonal steps touch the triangles.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from workbench.models.arrays import Floats, Indices
from workbench.models.least_squares.qr import triangular
from workbench.models.search.leaders import Leaders
from workbench.models.search.neighbours import Neighbours
from workbench.models.search.problem import Features, Problem
from workbench.models.search.triangles import best_single_misfit, drop_columns, take_columns

BATCH_NUMBERS = 1_500_000
# Numbers reflected. Visiting all 2^25 subsets of single columns takes 0.6e9; only many wide
# blocks can exceed this.
WORK_BUDGET = 1_200_000_000
LOOK_AHEAD_FROM = 3  # undecided features


@dataclass(frozen=True)
class Nodes:
    """The node is the last axis, so that each step is one long, contiguous operation."""

    triangles: Floats
    chosen: Indices  # one bit for each feature
    terms: Indices

    def where(self, keep: NDArray[np.bool_]) -> Self:
        if keep.all():
            return self
        index = np.flatnonzero(keep)
        return type(self)(self.triangles.take(index, axis=2), self.chosen[index], self.terms[index])


def prove(problem: Problem, leaders: Leaders) -> bool:
    """Add every subset that beats the leaders. False if the budget ran out first.

    The problem must be `on_own_span`.
    """
    order = _strongest_first(problem)
    ordered = np.column_stack([problem.columns[:, problem.columns_of(order)], problem.response])
    root = np.zeros((ordered.shape[1], ordered.shape[1], 1))
    root[: len(ordered) - 1, :, 0] = triangular(ordered[:-1])
    root[-1, -1] = ordered[-1, -1]
    to_beat = np.full(2 * len(order) + 2, -np.inf)
    for size in range(1, leaders.max_size + 1):
        to_beat[size] = leaders.to_beat(size)

    waiting = [(0, Nodes(root, np.zeros(1, np.intp), np.zeros(1, np.intp)))]
    work = 0
    while waiting and work < WORK_BUDGET:
        depth, nodes = waiting.pop()
        feature, later = order[depth], order[depth + 1 :]
        width = int(problem.widths[feature])
        work += nodes.triangles.size * (width + 1)
        taken = Nodes(
            take_columns(nodes.triangles, width), nodes.chosen | 1 << feature, nodes.terms + width
        ).where(nodes.terms + width <= problem.max_terms)
        _report(taken, leaders, to_beat)
        if not later:
            continue
        left = Nodes(drop_columns(nodes.triangles, width), nodes.chosen, nodes.terms)
        widths = problem.widths[list(later)]
        children = [
            child.where(
                _may_lead(child, widths, to_beat)
                & (child.terms <= problem.max_terms - widths.min())
            )
            for child in (left, taken)
        ]
        if sum(child.triangles.size for child in children) <= BATCH_NUMBERS:
            children = [_joined(children)]
        waiting += [(depth + 1, child) for child in children if len(child.chosen)]
    return not waiting


def _strongest_first(problem: Problem) -> Features:
    """Forward selection's order. Deciding first what matters most makes the bound bite early."""
    neighbours = Neighbours(replace(problem, max_terms=len(problem.owner)))
    order: Features = ()
    for _ in problem.widths:
        order += (int(neighbours.misfits(order, exchange=False).argmin()),)
    return order


def _may_lead(nodes: Nodes, widths: Indices, to_beat: Floats) -> NDArray[np.bool_]:
    """Whether adding some of the undecided features, of these widths, could beat a leader."""
    sizes = np.bitwise_count(nodes.chosen)
    # Most nodes are near the end, where it pays to try each single addition outright.
    nearest = 2 if 1 < len(widths) <= LOOK_AHEAD_FROM and widths.max() == 1 else 1
    easiest = sliding_window_view(to_beat[nearest:], len(widths) - nearest + 1).max(axis=1)
    hopeful: NDArray[np.bool_] = nodes.triangles[-1, -1] ** 2 < easiest[sizes]
    if nearest == 2:
        hopeful |= best_single_misfit(nodes.triangles) < to_beat[1:][sizes]
    return hopeful


def _report(nodes: Nodes, leaders: Leaders, to_beat: Floats) -> None:
    residuals = nodes.triangles[:, -1]
    misfits, sizes = np.einsum("in,in->n", residuals, residuals), np.bitwise_count(nodes.chosen)
    better = np.flatnonzero(misfits < to_beat[sizes])
    for node in better[np.argsort(misfits[better], kind="stable")]:
        size, bits = int(sizes[node]), int(nodes.chosen[node])
        if misfits[node] < to_beat[size]:
            features = tuple(f for f in range(bits.bit_length()) if bits >> f & 1)
            leaders.add(features, float(misfits[node]))
            to_beat[size] = leaders.to_beat(size)


def _joined(batches: list[Nodes]) -> Nodes:
    return Nodes(
        np.concatenate([nodes.triangles for nodes in batches], axis=2),
        np.concatenate([nodes.chosen for nodes in batches]),
        np.concatenate([nodes.terms for nodes in batches]),
    )
