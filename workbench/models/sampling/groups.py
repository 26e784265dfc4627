"""Groups, such as subjects or schools, that are independent while their rows are not."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar, Self

import numpy as np

from workbench.messages import references
from workbench.messages.text import Cited, Name, Text
from workbench.messages.wording import counted
from workbench.models.arrays import Floats, Indices
from workbench.models.design import Design
from workbench.models.fit import Fit, lengths
from workbench.models.least_squares.qr import DesignQR
from workbench.models.least_squares.solution import Solution
from workbench.models.sampling.base import ALONE, Meat, Sampling
from workbench.models.sampling.errors import Errors
from workbench.models.sampling.sandwich import least_squares_sandwich
from workbench.models.variables import Variable
from workbench.runtime.caching import cached_property
from workbench.runtime.memory import more_room

# Past this many groups the correction is too small to matter, and G / (G - 1) stands for it.
MOST_CORRECTED = 2000
_MOST_CELLS = 8_000_000
_FEW_GROUPS = 10
_CLUSTER_ROBUST = Errors("cluster-robust", references.LIANG_1986)
_CR2 = Cited("CR2, with Satterthwaite's degrees of freedom", references.BELL_2002, "; {}")


@dataclass(frozen=True, eq=False)
class Groups(Sampling):
    # A code for each row's group.
    labels: Variable

    name: ClassVar[str] = "groups"
    unit, taken_whole, has_noisy_errors = "group", "whole groups", True

    @cached_property
    def units(self) -> Indices:
        return np.unique(self.labels.values, return_inverse=True)[1]

    @cached_property
    def unit_count(self) -> int:
        return int(self.units.max()) + 1

    def by_unit(self, rows: Floats) -> Floats:
        return sums_by(self.units, rows, self.unit_count)

    def unit_means(self, pieces: Iterable[tuple[slice, Floats]], weights: Floats) -> Floats:
        count = self.unit_count
        sums = sum(
            sums_by(self.units[at], piece * weights[at, None], count) for at, piece in pieces
        )
        return np.asarray(sums / np.bincount(self.units, weights).clip(min=1e-300)[:, None])

    @property
    def needs_sandwich(self) -> bool:
        return True

    def take(self, rows: Indices) -> Self:
        return replace(super().take(rows), labels=self.labels.take(rows, rows))

    def errors(self, of_family: Errors) -> Errors:
        return _CLUSTER_ROBUST

    def meat(self, scores: Floats, roots: Floats, back: Floats, df: float, is_exact: bool) -> Meat:
        """Bell and McCaffrey's CR2: a group's score times (I - M)^(-1/2), for its share M."""
        sums, count = self.by_unit(scores), self.unit_count
        if count > MOST_CORRECTED:
            return Meat(sums * np.sqrt(count / (count - 1)), scores[:0], count - 1.0)
        more_room(40 * count * roots.shape[-1] ** 2, "Computing robust errors")
        ends = np.cumsum(np.bincount(self.units))[:-1]
        layered = np.split(roots[..., np.argsort(self.units), :], ends, axis=-2)
        parts = (part.reshape(-1, part.shape[-1]) for part in layered)
        shares, axes = np.linalg.eigh(np.array([part.T @ part for part in parts]))
        is_free = shares < 1 - ALONE
        stretch = np.where(is_free, 1 - shares, np.inf) ** -0.5
        return Meat(
            np.einsum("gij,gj,gkj,gk->gi", axes, stretch, axes, sums, optimize=True),
            axes.transpose(0, 2, 1)[~is_free],
            count - 1.0,
            partial(_satterthwaite, back, axes, shares.clip(min=0.0), stretch),
        )

    def least_squares_errors(self, fit: Fit) -> Fit:
        return least_squares_sandwich(fit)

    def folds(self, count: int, seed: int, kinds: Variable | None) -> list[Indices]:
        order, count = self.shuffled_units(seed), min(count, self.unit_count)
        return [np.flatnonzero(np.isin(self.units, order[fold::count])) for fold in range(count)]

    def design_effects(self, design: Design, qr: DesignQR) -> Floats:
        effects = super().design_effects(design, qr)
        return (
            effects if self.unit_count == self.rows else effects * moulton(design, qr, self.units)
        )

    def joint_test(self, statistic: float, count: int, df: float) -> tuple[float, float]:
        """Hotelling's correction: the covariance itself rests on few groups."""
        return statistic * (df - count + 1) / df, df - count + 1

    def intervals(self, fit: Fit) -> Text:
        groups = Text(f" for the {self.unit_count:,} groups of ", Name(self.labels.name))
        if fit.degrees is None:
            return Text(super().intervals(fit), groups)
        adapted = fit.family.cr2_source
        return Text("t intervals", fit.errors.mention, groups, " (", adapted, _CR2, ")")

    def counts(self) -> dict[str, int]:
        return {"Groups": self.unit_count}

    def arrangement(self) -> Text:
        return Text(f" in {counted(self.unit_count, 'group')} of ", Name(self.labels.name))

    def doubts(self) -> dict[str, str]:
        finding = (
            f"'{self.labels.name}' has only {self.unit_count} groups. With fewer than "
            f"{_FEW_GROUPS}, intervals are wide and only approximate."
        )
        return {"few groups": finding} if self.unit_count < _FEW_GROUPS else {}

    def data_notes(self) -> list[str]:
        note = (
            f"The rows form {self.unit_count:,} groups by '{self.labels.name}'. Errors allow for "
            "rows being alike within a group, and folds and resamples take whole groups."
        )
        return [note, *super().data_notes()]


def sums_by(codes: Indices, rows: Floats, count: int) -> Floats:
    from scipy.sparse import csc_array

    if rows.ndim == 1:
        return np.bincount(codes, rows, count).astype(float)
    members = csc_array(
        (np.ones(len(codes)), codes, np.arange(len(codes) + 1)), (count, len(codes))
    )
    return np.asarray(members @ rows)


def _satterthwaite(
    back: Floats, axes: Floats, shares: Floats, stretch: Floats, weights: Floats
) -> Floats:
    """(tr Ω)² / tr Ω², where Ω is the covariance of the groups' corrected parts of one estimate."""
    found = np.empty(len(weights))
    step = max(_MOST_CELLS // (8 * shares.size + 1), 1)
    for start in range(0, len(weights), step):
        rows = weights[start : start + step]
        parts = (rows / np.maximum(lengths(rows), 1e-300)[:, None] @ back) @ axes * stretch[:, None]
        own = np.einsum("gci,gi->cg", parts**2, shares)
        shared = ((parts * shares[:, None]) @ axes.transpose(0, 2, 1)).transpose(1, 0, 2)
        removed, cross = np.sum(shared**2, axis=2), shared.transpose(0, 2, 1) @ shared
        squares = np.sum(own**2 - 2 * own * removed, axis=1) + np.sum(cross**2, axis=(1, 2))
        found[start : start + step] = np.sum(own - removed, axis=1) ** 2 / np.maximum(
            squares, 1e-300
        )
    return np.asarray(found.clip(1.0, len(shares) - 1))


def moulton(design: Design, qr: DesignQR, units: Indices) -> Floats:
    """For each term, 1 + (m - 1) ρ_x ρ_e."""
    sizes = np.bincount(units).astype(float)
    sums, squares = np.zeros((len(sizes), len(qr.lengths))), np.zeros(len(qr.lengths))
    for rows in design.slices():
        piece = (design.matrix(rows)[:, 1:] - qr.offsets) / np.where(
            qr.lengths > 0, qr.lengths, np.inf
        )
        np.add.at(sums, units[rows], piece)
        squares += np.einsum("ij,ij->j", piece, piece)
    pairs = sizes @ (sizes - 1) / design.rows

    def alike(between: Floats, total: Floats) -> Floats:
        return np.asarray(((between / np.maximum(total, 1e-300) - 1) / pairs).clip(0.0, 1.0))

    within = alike(np.sum(sums**2, axis=0), squares)
    residual = within[-1]
    # Features that vary within groups can hide how alike a group's residuals are.
    inner = np.flatnonzero(np.maximum.reduceat(within[:-1], qr.starts) < 0.5)
    if 0 < qr.widths[inner].sum() < design.rows / 4:
        fit = Solution.of(qr, inner)
        left = sums[:, -1] - sums[:, fit.columns] @ fit.slopes
        residual = alike(left @ left, squares[-1] * fit.unexplained)
    by_column = 1 + pairs * within[:-1] * residual
    return np.asarray(np.add.reduceat(by_column, qr.starts) / qr.widths)
