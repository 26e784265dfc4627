"""Factors the same rows again on other scales, or with shapes, by reading only what is new."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import partial

import numpy as np

from workbench.models.arrays import Floats
from workbench.models.blas import one_thread
from workbench.models.design import Design
from workbench.models.least_squares.qr import DesignQR, triangular
from workbench.runtime.caching import ResultCache, cached_property
from workbench.runtime.memory import room_for

# With fewer columns a new factor is as quick, and with more cells Q is too large to keep.
_FEWEST_COLUMNS, _MOST_CELLS = 80, 1_200_000
_ROUNDING = 1e-13


@dataclass(frozen=True, eq=False)
class _Columns:
    # In the basis Q.
    inside: Floats
    # In a basis of all that lies beyond Q. None where nothing does.
    outside: Floats | None = None


class Span:
    """Keeps the Q of a design's QR factoring, as the reflections I - V T V' that make it."""

    def __init__(self, design: Design) -> None:
        self._design, self._cache = design, ResultCache()

    @classmethod
    def if_worthwhile(cls, design: Design) -> "Span | None":
        columns, outcome = len(design.labels), design.outcome
        is_middling = _FEWEST_COLUMNS <= columns <= min(design.rows / 3, _MOST_CELLS / design.rows)
        is_plain = outcome.sampling.searches_scales and not design.imputations
        is_plain &= not outcome.family.stand_in.terms(outcome.observed)
        return cls(design) if is_middling and is_plain else None

    @one_thread()
    def factor(self, design: Design) -> DesignQR:
        """`design` has the same rows."""
        with room_for(48 * design.rows * len(self._design.labels), "The study"):
            _, known = self._parts
            parts = [known[None]]
            for name in (*design.names, None):
                read = partial(self._read, design, name)
                key = "columns", design.identity(name)
                parts.append(known.get(key) or self._cache.get(key, read, most=len(known)))
            stack = np.hstack([part.inside for part in parts])
            is_new = np.repeat(
                [part.outside is not None for part in parts], [p.inside.shape[1] for p in parts]
            )
            if beyond := [part.outside for part in parts if part.outside is not None]:
                more = np.zeros((min(is_new.sum(), design.rows), len(is_new)))
                more[:, is_new] = triangular(np.hstack(beyond))
                stack = np.vstack([stack, more])
            return DesignQR.of_pieces(design, [stack], design.outcome.sampling.size)

    @cached_property
    def _parts(self) -> tuple[tuple[Floats, Floats], dict[Hashable, _Columns]]:
        design = self._design
        packed, sizes = np.linalg.qr(np.vstack(list(design.pieces())), mode="raw")
        normals, count = packed.T, len(sizes)
        triangle = np.triu(normals[:count])
        normals[:count] = np.tril(normals[:count], -1) + np.eye(count)
        mixing = np.linalg.inv(np.eye(count) + sizes[:, None] * np.triu(normals.T @ normals, 1))
        keys = None, *(("columns", design.identity(name)) for name in (*design.names, None))
        blocks = np.split(triangle, np.cumsum([1, *design.widths]), axis=1)
        return (normals, mixing * sizes), dict(zip(keys, map(_Columns, blocks), strict=True))

    def _read(self, design: Design, name: str | None) -> _Columns:
        """A term's columns, or the response."""
        (normals, mixing), _ = self._parts
        if name is not None and name in design.by_name and design.variable(name).levels:
            return self._merged(design, name)
        matrix = np.vstack(list(design.only([] if name is None else [name]).pieces()))
        columns = matrix[:, -1:] if name is None else matrix[:, 1:-1]
        turned = columns - normals @ (mixing.T @ (normals.T @ columns))
        inside, outside = np.split(turned, [len(mixing)])
        is_inside = np.abs(outside).max(axis=0) <= _ROUNDING * np.abs(columns).max(axis=0)
        return _Columns(inside, None if is_inside.all() else outside)

    def _merged(self, design: Design, name: str) -> _Columns:
        """The indicator of merged levels is the sum of theirs."""
        _, known = self._parts
        old, term, ones = self._design.term(name), design.term(name), known[None].inside
        own = known["columns", self._design.identity(name)].inside + ones * old.centres
        own = np.hstack([ones - own.sum(axis=1, keepdims=True), own])
        codes = np.zeros(old.width + 1, np.intp)
        codes[self._design.variable(name).values] = design.variable(name).values
        inside = own @ term.raw_columns({name: codes}) - ones * term.centres
        # A level that has no row, or all of them, would be left as rounding error.
        return _Columns(inside * ((term.centres > 0) & (term.centres < 1)))
