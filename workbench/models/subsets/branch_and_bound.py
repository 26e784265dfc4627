"""Prove the best subsets, deciding one feature at a time for many partial subsets at once.

A node is a partial subset with the QR triangle of the undecided columns and the response, after
the chosen ones are projected out. Its last pivot, squared, is the misfit with every undecided
feature taken: nothing below the node does better. Only orthogonal steps touch the triangles.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from workbench.models.factor import triangular
from workbench.models.subsets.leaders import Leaders
from workbench.models.subsets.neighbours import Neighbours
from workbench.models.subsets.problem import Features, Floats, Integers, Problem
from workbench.models.subsets.triangles import drop_columns, take_columns

BATCH_NUMBERS = 250_000
WORK_BUDGET = 4_000_000_000


@dataclass(frozen=True)
class Nodes:
    """The node is the last axis, so that each step is one long, contiguous operation."""

    triangles: Floats
    chosen: Integers  # one bit for each feature
    terms: Integers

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
    to_beat = np.full(len(order) + 2, -np.inf)
    for size in range(1, leaders.max_size + 1):
        to_beat[size] = leaders.to_beat(size)

    waiting = [(0, Nodes(root, np.zeros(1, np.intp), np.zeros(1, np.intp)))]
    work = 0
    while waiting and work < WORK_BUDGET:
        depth, nodes = waiting.pop()
        feature, later = order[depth], order[depth + 1 :]
        width = int(problem.widths[feature])
        work += nodes.triangles.size * width
        taken = Nodes(
            take_columns(nodes.triangles, width), nodes.chosen | 1 << feature, nodes.terms + width
        ).where(nodes.terms + width <= problem.max_terms)
        _report(taken, leaders, to_beat)
        if not later:
            continue
        left = Nodes(drop_columns(nodes.triangles, width), nodes.chosen, nodes.terms)
        # hope[k]: the easiest mark among the sizes that a node with k features can still reach.
        hope = np.array([to_beat[k + 1 : k + 1 + len(later)].max() for k in range(depth + 2)])
        most_terms = problem.max_terms - problem.widths[list(later)].min()
        children = [
            child.where(
                (child.triangles[-1, -1] ** 2 < hope[np.bitwise_count(child.chosen)])
                & (child.terms <= most_terms)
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
