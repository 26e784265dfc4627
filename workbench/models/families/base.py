"""What a kind of model must provide. All that differs between kinds is asked of this class."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from types import MappingProxyType

import numpy as np

from workbench.errors import WorkbenchError
from workbench.messages.notices import Notice
from workbench.messages.text import Name, Text
from workbench.models.arrays import Floats, Indices
from workbench.models.block_test import BlockTest, likelihood_ratio_test
from workbench.models.design import Design
from workbench.models.diagnostics import Diagnosis
from workbench.models.effect_scales import EffectScale
from workbench.models.families.maximum import fit_at
from workbench.models.families.newton import Likelihood, maximise
from workbench.models.families.quadratic import LikelihoodObjective
from workbench.models.families.readout import EffectPlot, Readout
from workbench.models.families.row_predictions import by_link
from workbench.models.fit import Fit
from workbench.models.least_squares.qr import DesignQR
from workbench.models.least_squares.rows import orthonormal_matrix
from workbench.models.least_squares.solution import Solution
from workbench.models.outcome import Outcome
from workbench.models.sampling.base import Sampling
from workbench.models.sampling.errors import CLASSICAL, SANDWICH, Errors
from workbench.models.sampling.sandwich import with_sandwich
from workbench.models.search.objective import Objective
from workbench.models.stand_ins import OneColumn, StandIn
from workbench.models.survival_curves import FollowUp
from workbench.models.targets import Target
from workbench.models.transforms import Transform
from workbench.models.variables import Variable
from workbench.runtime.memory import room_for


@dataclass(frozen=True)
class Score:
    """How predictions for held-out rows are scored."""

    key: str
    label: str
    # What a model that knows nothing gets.
    chance: float
    lowest: float


class Reading(Enum):
    """What a family makes of the response's cells."""

    # Numbers, or words that have an order.
    MEASUREMENT = auto()
    NUMBERS = auto()
    TWO_OUTCOMES = auto()
    RATING = auto()
    # Three or more, with no order.
    OUTCOMES = auto()

    @property
    def takes_order(self) -> bool:
        """Whether words are read as steps on a scale."""
        return self in (Reading.MEASUREMENT, Reading.RATING)

    @property
    def takes_reference(self) -> bool:
        """Whether the person can name the level that the others are set against."""
        return self is Reading.OUTCOMES


class Family(ABC):
    name: str
    # As the wizard offers it.
    title: str
    # As in "We modelled y by ordinary least squares".
    method: Text
    reading = Reading.NUMBERS
    stand_in: StandIn = OneColumn()
    # The options of a design that it takes, beside those that every family does.
    designs: tuple[str, ...] = ("time",)
    # Those that the response may take, beside its own units.
    response_scales: tuple[Transform, ...] = ()
    # The options about the response that it understands, in the order of their controls.
    options: tuple[str, ...] = ()
    # For each of those that it cannot do without, the message, with a place for the response.
    needs: Mapping[str, str] = MappingProxyType({})
    intervals = "Wald intervals"
    coefficient_scale: EffectScale
    # Whether an effect also gives the coefficients' ratio between its two values.
    gives_ratio = True
    # Whether the results paragraph has room for its coefficients. If not, it gives the effects.
    lists_coefficients = True
    # What a table of its coefficients must say about their tests.
    test_note = ""
    score: Score
    # What the share of the deviance that a model removes is called.
    share = "deviance explained"
    # Under the log, where a suggestion's share is not quite that of the reported model.
    share_note = ""
    # What least squares on the `response` is called beside this family, and its R².
    straight_model, straight_share = "a linear regression", "linear R²"
    # How the response enters correlations, where that needs saying.
    correlated_as = ""
    # The labels of those of `measures` that a table shows, the leading one first.
    measure_labels: Mapping[str, str]
    # Up to this many rows, a click can afford a fit that gives each row's mean response.
    most_rows_for_a_click: float = 0
    # Whether AIC, BIC and likelihood ratios can compare models with different features.
    has_comparable_likelihood = True
    # Its template in export/templates/families/, where that is not its name.
    script = ""
    # What every prediction needs saying.
    prediction_note = ""
    # Comes before the citation of CR2, which was derived for least squares.
    cr2_source = "adapted from the least squares correction "
    # Whether a comparison within groups gets cluster-robust errors without being asked.
    is_clustered_within = False
    # Whether neighbouring rows that are alike suggest a series, more than a sorted table.
    suspects_series = True
    # Whether `response` means the same within a group as between groups.
    has_comparable_rows = True
    # Whether a failed check of the spread calls for robust errors, even in a study with no aim.
    checks_its_errors = False

    @abstractmethod
    def likelihood(self, design: Design) -> Likelihood:
        """The searches for features and shapes work on this, and by default the fit too."""

    @abstractmethod
    def measures(self, fit: Fit) -> dict[str, float]:
        """Of the fit on its own rows, by their keys in the JSON."""

    @abstractmethod
    def held_out(self, outcome: Outcome, eta: Floats) -> tuple[float, Floats]:
        """`score` for these linear predictors, and each row's influence on it."""

    @abstractmethod
    def notes(self, fit: Fit) -> list[Text]:
        """Warnings about one fit."""

    @abstractmethod
    def coding_notes(self, outcome: Outcome) -> list[str]:
        """How the response was understood."""

    @abstractmethod
    def diagnose(self, fit: Fit) -> Diagnosis | None: ...

    def response(self, outcome: Outcome) -> Variable:
        """One number a row, which the features are correlated with."""
        return outcome.observed

    def predictor_count(self, outcome: Outcome) -> int:
        """How many slopes each column has."""
        return 1

    def shares(self, outcome: Outcome) -> Floats:
        """How much each row counts in a mean prediction."""
        return outcome.row_weights

    def sizes(self, outcome: Outcome) -> Floats | None:
        """What each row's rate or share is out of, if it is one."""
        return None

    def tally(self, outcome: Outcome) -> Indices:
        """How often each of its outcomes was seen, if it has some."""
        kinds = outcome.kinds
        return outcome.sampling.count(kinds.values, len(kinds.levels)) if kinds else np.arange(0)

    def scarcest(self, outcome: Outcome) -> tuple[int, str, str]:
        """What limits the candidates that a model can afford: a count, its noun, and of what."""
        if len(tally := self.tally(outcome)) == 2:
            return int(tally.min()), "case", " of the rarest outcome"
        return outcome.sampling.size, "row", ""

    def follow_up(self, outcome: Outcome) -> FollowUp | None:
        """If the rows were followed until an event."""
        return None

    def why_no_risks(self, outcome: Outcome) -> str:
        return "A risk by some time needs a time to an event, in the cox family."

    def extra_spread(self, design: Design) -> float:
        """How many times its likelihood overstates the evidence, which a search must allow for."""
        return 1.0

    def described(self, outcome: Outcome) -> Text:
        """A clause about the observed values, where their quartiles would mislead."""
        return Text()

    def clauses(self, outcome: Outcome) -> list[Text]:
        """Sentences for the methods paragraph, about how the response was read."""
        return []

    def target(self, outcome: Outcome) -> Target:
        return Target(outcome.response.values)

    def mistakes(self, outcome: Outcome, held_out: Callable[[], Floats]) -> Indices | None:
        """observed x likeliest. Only a family that names an outcome pays for the predictors."""
        return None

    def row_columns(self, fit: Fit, held_out: Floats) -> dict[str, np.ndarray]:
        """What a table of the rows holds in place of a mean, given their held-out predictors."""
        return {}

    def offsets(self, outcome: Outcome) -> list[Variable]:
        return []

    def fit(self, design: Design, solution: Solution) -> Fit:
        """`design` has the solution's terms alone."""
        with room_for(self.fit_bytes(design.rows, solution.rank), "The model"):
            matrix, likelihood = orthonormal_matrix(design, solution), self.likelihood(design)
            return fit_at(maximise(matrix, likelihood), likelihood, matrix, design, solution)

    def fit_bytes(self, rows: int, columns: int) -> int:
        """About how much memory `fit` needs."""
        return rows * (25 * columns + 200)

    def impossible(self, outcome: Outcome) -> dict[str, np.ndarray]:
        """The rows that this family cannot model, by what is wrong: "negative"."""
        return {}

    def misfit(self, fit: Fit) -> Notice | None:
        """Where the fit shows that another family is needed."""
        return None

    def remedy(self, fit: Fit) -> Notice | None:
        """Another way to fit, which would serve these rows better."""
        return None

    def first_misfit(self, full_fit: Callable[[], Fit | None]) -> Notice | None:
        """`misfit` before the selection. Only a family that can have one pays for the fit."""
        return None

    def objective(self, design: Design, qr: DesignQR) -> Objective:
        stack = design.stacked()
        return LikelihoodObjective(stack, qr, self.likelihood(stack), self.share)

    def likelihood_of(self, fit: Fit) -> Likelihood:
        return self.likelihood(fit.design)

    def errors(self, sampling: Sampling, robust: bool) -> Errors:
        """Those that a fit gets, where `robust` is a wish for robust ones."""
        return sampling.errors(SANDWICH) if sampling.needs_sandwich else CLASSICAL

    def require_hc3(self) -> None:
        raise WorkbenchError(f"HC3 errors apply to linear models, not to {self.method!s}.")

    def with_robust_errors(self, fit: Fit) -> Fit:
        rows, layers = fit.solution.qr.rows, len(fit.blocks) + (len(fit.blocks) > 1)
        size = 2 * layers * self.fit_bytes(fit.design.rows, len(fit.coefficients))
        with room_for(size, "Computing robust errors"):
            likelihood, matrix = (
                self.likelihood_of(fit),
                orthonormal_matrix(fit.design, fit.solution),
            )
            parameters = fit.coefficients / np.sqrt(rows)
            eta = likelihood.predictor(matrix, parameters)
            scores = likelihood.row_scores(parameters, eta, matrix) / np.sqrt(rows)
            roots = likelihood.roots(parameters, eta, matrix)
            return with_sandwich(fit, scores, roots, likelihood.is_diagonal)

    def test(self, large: Fit, small: Fit) -> BlockTest | None:
        return likelihood_ratio_test(large, small)

    def fitted_by(self, outcome: Outcome) -> Text:
        return self.method

    def topic(self, outcome: Outcome) -> Text:
        """What features are associated with, for a title."""
        return Text(Name(outcome.observed.name))

    def sample_size(self, outcome: Outcome) -> int:
        """The n of BIC."""
        return outcome.sampling.size

    def noise(self, solution: Solution) -> float | None:
        """The standard deviation of normal noise around the mean. Most families have none."""
        return None

    def noise_from(self, spread: Callable[[], float]) -> float | None:
        """`noise`, from the spread of a fit's errors. Only a family that has one pays for that."""
        return None

    def noise_df(self, solution: Solution) -> float:
        return math.inf

    def standard_unit(self, solution: Solution) -> float:
        """What a standardised coefficient counts the linear predictor in."""
        return 1.0

    def is_exact(self, fit: Fit) -> bool:
        """Whether the residuals, and so the intervals, are rounding error."""
        return False

    def adjustment_basis(self, errors: Errors) -> str:
        """How selection-adjusted intervals got their errors, and what they assume."""
        return "the information matrix. They are approximate"

    def mean(self, eta: Floats) -> Floats:
        """From predictors x rows, to means x rows."""
        return eta

    def mean_slope(self, eta: Floats) -> Floats:
        return np.ones_like(eta)

    def jacobian(self, etas: Floats) -> Iterator[tuple[int, int, Floats]]:
        """Each slope of a mean in a predictor that is not 0: their places, and one value a row."""
        return ((place, place, slopes) for place, slopes in enumerate(self.mean_slope(etas)))

    def predictions(self, fit: Fit, basis: Floats, etas: Floats, level: float) -> dict[str, Floats]:
        return by_link(fit, basis, etas, level)

    def mean_interval(self, means: Floats, half_widths: Floats) -> tuple[Floats, Floats]:
        """On a scale that keeps it within what a mean can be."""
        return means - half_widths, means + half_widths

    @abstractmethod
    def readout(self, outcome: Outcome) -> Readout:
        """What `predict` and `effects` give."""

    def readouts(self, outcome: Outcome) -> dict[str, Readout]:
        """By outcome, where no single one can stand for the model."""
        return {"": self.readout(outcome)}

    def mean_readout(self, outcome: Outcome) -> Readout | None:
        """That of a row's mean response. A hazard ratio is the mean of nothing."""
        readout = self.readouts(outcome).get("")
        return None if readout is None or readout.scale.is_ratio else readout

    def predicted(self, outcome: Outcome) -> Text:
        """What `readouts` give, together."""
        return self.readout(outcome).subject

    def coefficient_note(self, outcome: Outcome) -> str:
        """What a figure of its coefficients must say about them."""
        return ""

    def headline(self, outcome: Outcome) -> Readout:
        """What an effect's sentence is about."""
        return self.readout(outcome)

    def chances(self, outcome: Outcome) -> dict[str, Readout]:
        """The chance of each level, where `readout` does not say it all."""
        return {}

    def effect_plot(self, outcome: Outcome) -> EffectPlot:
        return EffectPlot({"": self.readout(outcome)})

    @abstractmethod
    def subject(self, outcome: Outcome) -> Text:
        """What the model is of."""

    def equation(self, outcome: Outcome) -> str:
        """How a prediction follows from the linear predictor S."""
        return "The mean is S."

    def formulas(self, sums: list[str]) -> list[str]:
        """`mean` for a spreadsheet, from the cells that hold the linear predictors."""
        return sums

    def recipe_values(self, outcome: Outcome) -> dict[str, object]:
        """Plain values that its part of a script needs."""
        return {}


def share_removed(left: Floats, total: Floats) -> tuple[float, Floats]:
    """1 - Σ left / Σ total, and each row's influence on it by the delta method."""
    ratio = left.sum() / total.sum()
    return float(1 - ratio), (left - ratio * total) / total.sum()
