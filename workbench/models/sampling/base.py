"""What a kind of sampling must provide. All that differs between kinds is asked of this class."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, ClassVar, Self

import numpy as np

from workbench.messages.text import Name, Text
from workbench.models.arrays import Floats, Indices
from workbench.models.sampling.errors import Errors
from workbench.models.variables import Variable
from workbench.runtime.caching import cached_property

if TYPE_CHECKING:  # each of these holds a sampling
    from workbench.models.design import Design
    from workbench.models.families import Family
    from workbench.models.fit import Fit
    from workbench.models.least_squares.qr import DesignQR

# The degrees of freedom of each row of weights times the coefficients.
Degrees = Callable[[Floats], Floats]
# For some rows, the part of each column that they share with their groups.
SharedParts = Callable[[slice], Floats]
# One unit decides a direction when it leaves the others less than this share of it.
ALONE = 1e-9


@dataclass(frozen=True, eq=False)
class Meat:
    """The middle of a sandwich, in coordinates where the information is the identity."""

    # Rows whose outer products add up to the covariance of the total score.
    sums: Floats
    # Rows that span the directions which a single unit decides.
    deciding: Floats
    df: float
    degrees: Degrees | None = None


@dataclass(frozen=True, eq=False)
class Sampling(ABC):
    """The rows fall into independent units. Any kind may have sampling weights."""

    rows: int
    # How many of the population each row stands for, on any scale.
    weights: Variable | None
    # How many alike observations each row is, where frequencies are too large to write out.
    repeats: Floats | None = field(default=None, kw_only=True)
    # The same on any scale, in a sample of such rows.
    emphasis: Floats | None = field(default=None, kw_only=True)

    # Names its part of the script, in export/templates/sampling/.
    name: ClassVar[str]
    unit: ClassVar[str]
    # What folds and confirmation rows take, where that is more than a row: "whole groups".
    taken_whole: ClassVar[str] = ""
    # Whether its errors rest on so few units that any interval must be widened for that.
    has_noisy_errors: ClassVar[bool] = False
    # Whether the searches for scales, and for shapes and odd rows, can take the rows as they are.
    searches_scales: ClassVar[bool] = True
    searches_rows: ClassVar[bool] = True

    @property
    @abstractmethod
    def units(self) -> Indices:
        """Each row's unit, numbered from 0."""

    @property
    @abstractmethod
    def unit_count(self) -> int: ...

    @abstractmethod
    def by_unit(self, rows: Floats) -> Floats:
        """The sums of each unit's rows."""

    def spread_parts(self, scores: Floats) -> Floats:
        """Rows whose squares add up to the variance of the total of these weighted scores."""
        return self.by_unit(scores)

    @property
    def independent_count(self) -> int:
        """The units, where a row may stand for several of those."""
        return self.unit_count

    @property
    @abstractmethod
    def needs_sandwich(self) -> bool:
        """Whether classical errors would be wrong, whatever the model."""

    @abstractmethod
    def errors(self, of_family: Errors) -> Errors:
        """What its robust errors are called. `of_family` is their name for independent rows."""

    @abstractmethod
    def meat(self, scores: Floats, roots: Floats, back: Floats, df: float, is_exact: bool) -> Meat:
        """From each row's score and root of the information. See `sandwich.with_sandwich`."""

    @abstractmethod
    def least_squares_errors(self, fit: "Fit") -> "Fit":
        """The fit with robust errors, where least squares may allow a shorter way."""

    @abstractmethod
    def folds(self, count: int, seed: int, kinds: Variable | None) -> list[Indices]:
        """The rows of each fold. The levels of `kinds` should be spread evenly, if they can be."""

    @cached_property
    def row_weights(self) -> Floats:
        """They add up to `size`."""
        if self.repeats is not None:
            return self.repeats
        given = self.weights.values if self.weights else self.emphasis
        return (
            np.broadcast_to(1.0, self.rows) if given is None else np.asarray(given / given.mean())
        )

    @property
    def is_weighted(self) -> bool:
        return any(part is not None for part in (self.weights, self.repeats, self.emphasis))

    @cached_property
    def size(self) -> int:
        """How many observations there are."""
        return self.rows if self.repeats is None else round(self.repeats.sum())

    def count(self, codes: Indices, levels: int) -> Indices:
        """How many observations have each code."""
        return np.bincount(codes, self.repeats, levels).round().astype(np.intp)

    @property
    def observations(self) -> Floats:
        """How many each row is."""
        return np.broadcast_to(1.0, self.rows) if self.repeats is None else self.repeats

    @property
    def absorbed(self) -> int:
        """The degrees of freedom that it takes from the residuals, beside the intercept's."""
        return 0

    @property
    def most_tested(self) -> int:
        """How many coefficients one test can take together."""
        return self.unit_count - 2

    def shared_parts(
        self, pieces: Iterable[tuple[slice, Floats]], weights: Floats
    ) -> SharedParts | None:
        """What rows lose before least squares."""
        return None

    def family_for(self, family: "Family") -> "Family":
        """The form that a family takes on these rows."""
        return family

    def require_hc3(self) -> None:
        """Refuses where a wish for robust errors could not be met."""
        return

    def joint_df(self, fit: "Fit", weights: Floats, orthonormal: Floats) -> float:
        """For a test of all these rows of weights, which `orthonormal` spans too."""
        return float(fit.degrees_of(orthonormal).mean())

    def take(self, rows: Indices) -> Self:
        """Each counts as one observation, since that is how much a draw of rows varies."""
        given = self.emphasis if self.repeats is None else self.repeats
        return replace(
            self,
            rows=len(rows),
            weights=self.weights and self.weights.take(rows, rows),
            repeats=None,
            emphasis=None if given is None else given[rows],
        )

    def shuffled_units(self, seed: int) -> Indices:
        """RandomState's stream is frozen, so a saved study has the same rows in every release."""
        return np.random.RandomState(seed).permutation(self.unit_count)

    def resample(self, random: np.random.RandomState) -> Indices:
        """Whole units, drawn with replacement."""
        count = self.unit_count
        times = np.bincount(random.randint(count, size=count), minlength=count)
        return np.repeat(np.arange(self.rows), times[self.units])

    def design_effects(self, design: "Design", qr: "DesignQR") -> Floats:
        """For each term, how much more than its width it gains by chance. This is Kish's."""
        return np.full(len(design.terms), np.mean(self.row_weights**2) if self.weights else 1.0)

    def joint_test(self, statistic: float, count: int, df: float) -> tuple[float, float]:
        """Wald's statistic for `count` coefficients and its denominator's df, as they hold here."""
        return statistic, df

    def intervals(self, fit: "Fit") -> Text:
        """What kind the ordinary intervals are, as in "Wald intervals with sandwich errors"."""
        kind = "profile penalised likelihood intervals" if fit.profile else fit.family.intervals
        return Text(kind, fit.errors.mention)

    def recipe_values(self) -> dict[str, object]:
        """Plain values that its part of a script needs."""
        return {}

    def counts(self) -> dict[str, int]:
        """For the foot of a table, beside the number of rows."""
        return {}

    def arrangement(self) -> Text:
        """What follows "We analysed 300 rows", where they have one."""
        return Text()

    def doubts(self) -> dict[str, str]:
        """Warnings for step 1, by the keys of their questions."""
        return {}

    def data_notes(self) -> list[str]:
        if self.weights is None:
            return []
        effective = self.rows / np.mean(self.row_weights**2)
        return [
            f"'{self.weights.name}' holds sampling weights: a row stands for that many of the "
            "population. They are not counts of repeated rows, nor precisions. The errors are "
            f"sandwich errors, and the rows are worth about {effective:,.0f} unweighted ones."
        ]

    def methods(self) -> Text:
        if self.weights is None:
            return Text()
        return Text("We used ", Name(self.weights.name), " as sampling weights.")

    def footnote(self) -> Text:
        if self.weights is None:
            return Text()
        return Text("The rows are weighted by ", Name(self.weights.name), ".")
