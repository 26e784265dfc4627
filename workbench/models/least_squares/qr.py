"""The QR factor of a design: all that a linear model needs, in a size that ignores the rows."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from workbench.models.arrays import Flags, Floats, Indices
from workbench.models.blas import one_thread
from workbench.models.design import LARGE_PIECE, Design, piece_bytes
from workbench.models.least_squares.products import Products
from workbench.runtime.caching import cached_property
from workbench.runtime.memory import room_for

# Rounding leaves exact dependence near 1e-15; NIST's Filip, which is not dependent, has 6e-8.
DEPENDENCE = 1e-9
_SMALL, _TALL = 4096, 200_000
# With no smaller eigenvalue, inner products leave the estimates about nine digits.
_WELL_APART = 1e-6


def triangular(matrix: Floats) -> Floats:
    """R of the QR factoring. Searches factor thousands of small matrices, and `triu` is slow."""
    if matrix.size > _SMALL:
        return np.asarray(np.linalg.qr(matrix, mode="r"), dtype=np.float64)
    packed = np.linalg.qr(matrix, mode="raw")[0].T[: min(matrix.shape)]
    return np.where(_upper(*packed.shape), packed, 0.0)


@lru_cache(maxsize=256)
def _upper(rows: int, columns: int) -> Flags:
    return ~np.tri(rows, columns, -1, dtype=bool)


def compress(pieces: Iterable[Floats]) -> Floats:
    """A matrix with the inner products of the stacked pieces, and no more rows than columns."""
    stack: Floats | None = None
    with one_thread():
        for piece in pieces:
            stack = piece if stack is None else np.vstack([stack, piece])
            if stack.shape[0] > stack.shape[1]:
                stack = triangular(stack)
    assert stack is not None
    return stack


@dataclass(frozen=True, eq=False)
class DesignQR:
    """`unit` has the inner products of the centred, unit-length columns, with the response last.

    With X the centred columns and the response, and D their lengths, unit'unit = D⁻¹X'XD⁻¹. It is
    min(rows, columns + 2) x (columns + 1).
    """

    unit: Floats
    centres: Floats
    # Each column's mean, less its centre.
    offsets: Floats
    # The length of each centred column: its standard deviation times sqrt(rows - 1).
    lengths: Floats
    rows: int
    widths: Indices
    # The degrees of freedom that groups have taken.
    absorbed: int = 0
    # Where the rows have lost their groups' part: the standard deviations from before that.
    spreads: Floats | None = None
    # For outcomes with no order: orthonormal columns that span their indicators, beside `unit`.
    outcomes: Floats | None = None

    @classmethod
    def of(cls, design: Design) -> "DesignQR":
        """Imputed rows are stacked, and together they count as the rows that there are."""
        observed, count = design.outcome.observed, len(design.labels)
        if not (terms := design.outcome.family.stand_in.terms(observed)):
            return cls._of_terms(design)
        wide = replace(design, by_name={**design.by_name, observed.name: observed})
        both = cls._of_terms(wide.with_terms(terms))
        left, sizes, _ = np.linalg.svd(both.unit[:, count:-1], full_matrices=False)
        own = np.append(np.arange(count), -1)
        return cls(
            np.asfortranarray(both.unit[:, own]),
            design.centres,
            both.offsets[own],
            both.lengths[own],
            both.rows,
            design.widths,
            outcomes=left[:, sizes > DEPENDENCE],
        )

    @classmethod
    def _of_terms(cls, design: Design) -> "DesignQR":
        stack = design.stacked()
        pieces = stack.pieces()
        if stack is not design:
            pieces = (piece * np.sqrt(design.rows / stack.rows) for piece in pieces)
        qr = cls.of_pieces(stack, pieces, design.outcome.sampling.size)
        return replace(qr, spreads=design.plain_spreads())

    @classmethod
    def of_pieces(
        cls, design: Design, pieces: Iterable[Floats], rows: int, copies: int = 1
    ) -> "DesignQR":
        """The pieces have `copies` of the ones and of each column, and then the response."""
        layers = copies + (copies > 1)
        size = layers * copies * piece_bytes(design.rows, len(design.labels))
        # In a wide table the terms' own objects count too.
        with room_for(4.2 * size + 2000 * len(design.terms), "The study"):
            stack = compress(pieces)
            if copies > 1:
                others, stack = np.linalg.qr(stack[:, : copies - 1]).Q, stack[:, copies - 1 :]
                stack = stack - others @ (others.T @ stack)
            return replace(cls._from_stack(stack, design, rows), widths=copies * design.widths)

    @classmethod
    def _from_stack(cls, stack: Floats, design: Design, rows: int) -> "DesignQR":
        # Projecting out the column of ones removes what rounding left of the means.
        ones, columns = stack[:, 0], stack[:, 1:]
        offsets = ones @ columns / (ones @ ones)
        before = _lengths(columns)
        centred = columns - np.outer(ones, offsets)
        lengths = _lengths(centred)
        # A resample can leave a term constant. It stays, as a column of zeros.
        lengths[lengths <= DEPENDENCE * before] = 0.0
        unit = centred / np.where(lengths > 0, lengths, np.inf)
        unit = np.asfortranarray(unit)
        return cls(
            unit,
            design.centres,
            offsets,
            lengths,
            rows,
            design.widths,
            design.outcome.sampling.absorbed,
        )

    def extended(self, design: Design) -> "DesignQR":
        """For the same rows with further terms at the end.

        In a tall table only their inner products are read, unless that would lose too many digits.
        """
        is_plain = design.outcome.sampling.searches_scales and not design.imputations
        is_plain &= self.outcomes is None
        if design.rows < _TALL or not is_plain or not self.lengths.all():
            return DesignQR.of(design)
        old, count = len(self.lengths) - 1, len(design.labels)
        new, kept = np.arange(old, count), np.append(np.arange(old), count)
        offsets, lengths = np.zeros(count + 1), np.zeros(count + 1)
        offsets[kept], lengths[kept] = self.offsets, self.lengths
        with one_thread(), np.errstate(all="ignore"):
            pieces = design.pieces(LARGE_PIECE)
            sums = sum((piece.T @ piece[:, 1 + old : -1] for piece in pieces), np.zeros(len(new)))
            offsets[new] = sums[0] / self.rows
            products = sums[1:] - np.outer(offsets, sums[0])
            lengths[new] = np.sqrt(products[new].diagonal())
            products /= np.outer(lengths, lengths[new])
        gram = np.empty((count + 1, count + 1))
        gram[np.ix_(kept, kept)] = self.unit.T @ self.unit
        gram[:, new], gram[new] = products, products.T
        if not np.isfinite(gram).all() or np.linalg.eigvalsh(gram)[0] < _WELL_APART:
            return DesignQR.of(design)
        unit = np.asarray(np.linalg.cholesky(gram).T, dtype=np.float64)
        return DesignQR(unit, design.centres, offsets, lengths, self.rows, design.widths)

    @property
    def means(self) -> Floats:
        return self.centres + self.offsets

    @property
    def response(self) -> Floats:
        return self.unit[:, -1]

    @property
    def responses(self) -> Floats:
        return self.unit[:, -1:] if self.outcomes is None else self.outcomes

    @cached_property
    def joint(self) -> "DesignQR":
        """One regression of all the responses at once, whose R² is the mean of theirs."""
        if self.outcomes is None:
            return self
        count = self.outcomes.shape[1]
        with room_for(3 * count**2 * self.unit.nbytes, "The study"):
            terms = np.kron(self.unit[:, :-1], np.eye(count))
            unit = np.column_stack([terms, self.outcomes.ravel() / np.sqrt(count)])
        lengths = np.append(np.repeat(self.lengths[:-1], count), 1.0)
        zeros = np.zeros(len(lengths))
        rows = count * (self.rows - 1) + 1
        return DesignQR(unit, zeros, zeros, lengths, rows, count * self.widths)

    @property
    def deviations(self) -> Floats:
        own = self.lengths / np.sqrt(self.rows - 1)
        return np.asarray(own if self.spreads is None else self.spreads * (own > 0))

    @cached_property
    def starts(self) -> Indices:
        return np.cumsum(self.widths) - self.widths

    def columns(self, features: Indices) -> Indices:
        """The columns of `unit` that belong to these features."""
        if len(self.widths) == self.unit.shape[1] - 1 and self.widths.all():
            return np.asarray(self.starts[features])
        widths = self.widths[features]
        shifts = self.starts[features] - (np.cumsum(widths) - widths)
        return np.asarray(np.repeat(shifts, widths) + np.arange(widths.sum()))

    def can_fit(self, features: Indices) -> bool:
        """Whether a row is left over, after the terms and the intercept, to estimate the error."""
        return bool(self.widths[features].sum() + 1 + self.absorbed < self.rows)

    @cached_property
    def basis(self) -> Floats:
        """The terms of `unit`, made orthonormal within each feature's block."""
        if (self.widths == 1).all():
            return self.unit[:, :-1]
        with room_for(self.unit.nbytes, "The study"):
            basis = np.zeros_like(self.unit[:, :-1])
            for start, width in zip(self.starts, self.widths, strict=True):
                block = self.unit[:, start : start + width]
                if width > 1:
                    left, sizes, _ = np.linalg.svd(block, full_matrices=False)
                    block = left[:, sizes > DEPENDENCE]
                basis[:, start : start + block.shape[1]] = block
        return basis

    @cached_property
    def ranks(self) -> Indices:
        """How many of each feature's columns in `basis` are not zero. Those come first."""
        varies = np.einsum("ij,ij->j", self.basis, self.basis) > 0.5
        return np.asarray(np.add.reduceat(varies, self.starts))

    @cached_property
    def products(self) -> Products:
        return Products(self.basis)


def _lengths(columns: Floats) -> Floats:
    # Scaled first, because squares overflow from 1e154.
    peaks = np.maximum(columns.max(axis=0), -columns.min(axis=0))
    scaled = columns / np.where(peaks > 0, peaks, 1.0)
    return np.asarray(peaks * np.sqrt(np.einsum("ij,ij->j", scaled, scaled)))
