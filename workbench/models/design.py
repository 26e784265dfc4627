"""An outcome and its terms on the same rows, read a few rows at a time."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from workbench.models.arrays import Floats, Indices, Rows, Values
from workbench.models.outcome import Outcome
from workbench.models.sampling.base import SharedParts
from workbench.models.terms import Term, own_term
from workbench.models.transforms import Transform
from workbench.models.variables import Variable
from workbench.runtime.caching import cached_property
from workbench.runtime.slicing import slices

# Rows are read in pieces of about this many cells, so that memory does not grow with the table.
_CELLS_PER_PIECE = 60_000
# For work so light that with smaller pieces most of it would be Python's.
LARGE_PIECE = 500_000


@dataclass(frozen=True, eq=False)
class Design:
    """No value is missing. A feature's own term has the feature's name."""

    outcome: Outcome
    by_name: Mapping[str, Variable]
    terms: tuple[Term, ...]
    row_numbers: NDArray[np.int64]

    @classmethod
    def of(
        cls, outcome: Outcome, variables: Sequence[Variable], row_numbers: NDArray[np.int64]
    ) -> "Design":
        terms = tuple(map(own_term, variables))
        return cls(outcome, {v.name: v for v in variables}, terms, row_numbers)

    @property
    def response(self) -> Variable:
        return self.outcome.response

    @property
    def variables(self) -> list[Variable]:
        return list(self.by_name.values())

    @property
    def rows(self) -> int:
        return len(self.row_numbers)

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(term.name for term in self.terms)

    @cached_property
    def position(self) -> dict[str, int]:
        return {name: index for index, name in enumerate(self.names)}

    @cached_property
    def widths(self) -> Indices:
        return np.array([term.width for term in self.terms], dtype=np.intp)

    @cached_property
    def labels(self) -> tuple[str, ...]:
        return tuple(label for term in self.terms for label in term.labels)

    @cached_property
    def centres(self) -> Floats:
        """Of each column, and last of the response."""
        return np.concatenate([*(t.centres for t in self.terms), [self.response.values.mean()]])

    def variable(self, name: str) -> Variable:
        return self.by_name[name]

    def term(self, name: str) -> Term:
        return self.terms[self.position[name]]

    def identity(self, name: str | None) -> Hashable:
        """Of a term, or for None of the response. Equal ones have equal values in the same rows."""
        if name is None:
            return self.outcome.observed.scale
        term = self.term(name)
        variables = map(self.by_name.__getitem__, term.features)
        return name, term.centres.tobytes(), *((one.scale, one.levels) for one in variables)

    def positions(self, names: Iterable[str]) -> Indices:
        return np.array([self.position[name] for name in names], dtype=np.intp)

    def only(self, names: Iterable[str]) -> "Design":
        terms = tuple(map(self.term, names))
        used = {name: self.by_name[name] for term in terms for name in term.features}
        return replace(self, by_name=used, terms=terms)

    def with_terms(self, terms: Iterable[Term]) -> "Design":
        return replace(self, terms=(*self.terms, *terms))

    def rescaled(self, scales: Mapping[str, Transform]) -> "Design":
        """The features' own terms, with these columns on other scales. One may be the response."""

        def moved(variable: Variable) -> Variable:
            return variable.on_scale(scales[variable.name]) if variable.name in scales else variable

        outcome = replace(self.outcome, observed=moved(self.outcome.observed))
        return Design.of(outcome, list(map(moved, self.variables)), self.row_numbers)

    def take(self, rows: Indices, taught_by: Indices | None = None) -> "Design":
        """The features' own terms in these rows, with nothing learnt from any but `taught_by`."""
        teachers = rows if taught_by is None else taught_by
        variables = [variable.take(rows, teachers) for variable in self.variables]
        return Design.of(self.outcome.take(rows), variables, self.row_numbers[rows])

    def values(self, rows: Rows = slice(None)) -> Values:
        return {name: variable.values[rows] for name, variable in self.by_name.items()}

    def encode(self, values: Values, rows: int, spare: int = 0) -> Floats:
        """rows x (1 + columns + spare): a column of ones, then the centred terms."""
        matrix = np.empty((rows, 1 + len(self.labels) + spare), order="F")
        matrix[:, 0] = 1.0
        start = 1
        for term in self.terms:
            end = start + term.width
            term.columns(values, out=matrix[:, start:end])
            start = end
        return matrix

    def matrix(self, rows: Rows = slice(None)) -> Floats:
        """`encode` for these rows, and last the centred response."""
        response = self.response.values[rows] - self.centres[-1]
        matrix = self.encode(self.values(rows), len(response), spare=1)
        matrix[:, -1] = response
        return matrix

    def slices(self, rows: int | None = None, cells: int = _CELLS_PER_PIECE) -> Iterator[slice]:
        return slices(rows or self.rows, _rows_per_piece(len(self.labels), cells))

    @cached_property
    def _shared_parts(self) -> SharedParts | None:
        pieces = ((rows, self.matrix(rows)) for rows in self.slices(cells=LARGE_PIECE))
        return self.outcome.sampling.shared_parts(pieces, self.outcome.row_weights)

    def plain_spreads(self) -> Floats | None:
        """Of the columns and the response as they are, where `pieces` would give others."""
        if self._shared_parts is None:
            return None
        squares = sum(np.sum(self.matrix(rows)[:, 1:] ** 2, axis=0) for rows in self.slices())
        return np.asarray(np.sqrt(squares / max(self.rows - 1, 1)))

    def pieces(self, cells: int = _CELLS_PER_PIECE) -> Iterator[Floats]:
        """`matrix`, a few rows at a time: less its groups' part, times the roots of the weights."""
        shared = self._shared_parts
        for rows in self.slices(cells=cells):
            piece = self.matrix(rows)
            if shared is not None:
                piece -= shared(rows)
            if self.outcome.sampling.is_weighted:
                piece *= np.sqrt(self.outcome.row_weights[rows, None])
            yield piece

    @cached_property
    def imputations(self) -> int:
        """How many there are of each blank: 0 where nothing was imputed."""
        return max((len(v.imputed) for v in self.variables if v.imputed is not None), default=0)

    @property
    def has_one_likelihood(self) -> bool:
        """With weights or imputations the rows have none, so AIC and BIC would mean nothing."""
        is_plain = not (self.outcome.sampling.weights or self.imputations)
        return is_plain and self.outcome.family.has_comparable_likelihood

    def completed(self, imputation: int) -> "Design":
        return replace(self, by_name={v.name: v.completed(imputation) for v in self.variables})

    def stacked(self) -> "Design":
        """Each of m imputations of an incomplete row is a row, with 1 / m of its weight."""
        count, gappy = self.imputations, [v.filled for v in self.variables if v.imputed is not None]
        if not count:
            return self
        is_gappy = np.any(np.array(gappy), axis=0)
        whole, parts = np.flatnonzero(~is_gappy), np.flatnonzero(is_gappy)
        rows = np.append(whole, np.tile(parts, count))

        def stack(variable: Variable) -> Variable:
            copies = (variable.completed(index).values[parts] for index in range(count))
            values = np.concatenate([variable.values[whole], *copies])
            return replace(variable, values=values, filled=None, imputed=None)

        weights = self.outcome.row_weights[rows] / np.where(is_gappy[rows], count, 1)
        outcome = self.outcome.take(rows)
        outcome = replace(
            outcome, sampling=replace(outcome.sampling, weights=Variable("", weights))
        )
        return Design(
            outcome, {v.name: stack(v) for v in self.variables}, self.terms, self.row_numbers[rows]
        )


def piece_bytes(rows: int, columns: int) -> int:
    """The size of one of a design's `pieces`."""
    return 8 * min(rows, _rows_per_piece(columns)) * (columns + 2)


def _rows_per_piece(columns: int, cells: int = _CELLS_PER_PIECE) -> int:
    return max(cells // (columns + 2), 8 * (columns + 2))
