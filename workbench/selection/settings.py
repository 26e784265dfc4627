"""The settings of a study. They also come from files and flags, so each checks itself."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from numbers import Integral, Real
from typing import Any

from workbench.errors import WorkbenchError
from workbench.messages.notices import Answer
from workbench.messages.wording import listed
from workbench.models.families import FAMILIES

VIF_LIMIT = 5.0
MOST_FEATURES = 9
# Past this many features a chart cannot label them all.
WIDE = 40
ROLES = {
    "exposure": "the exposure",
    "status": "the status",
    "cluster": "the groups",
    "weights": "the weights",
}


def _require_between(name: str, value: object, low: float, high: float) -> None:
    if isinstance(value, bool) or not isinstance(value, Real) or not low <= float(value) <= high:
        raise WorkbenchError(
            f"The {name} must be a number from {low:g} to {high:g}, not {value!r}."
        )


@dataclass(frozen=True)
class Options:
    """What decides the rows and the candidate features."""

    ignore: tuple[str, ...] = ()
    # Columns that would be set aside, but that the person wants.
    include: tuple[str, ...] = ()
    log: tuple[str, ...] = ()
    fill_median: bool = False
    holdout: float = 0.0
    seed: int = 0
    # The outcome whose odds a yes/no response models. None takes the usual one.
    event: str | None = None
    # A key of FAMILIES. None takes the logistic for two outcomes, and otherwise the linear.
    family: str | None = None
    exposure: str | None = None
    # The levels of a rating, from the lowest.
    order: tuple[str, ...] = ()
    status: str | None = None
    cluster: str | None = None
    weights: str | None = None
    # The number of imputations.
    impute: int = 0
    # By category: its reference level, and the levels that count as one.
    reference: Mapping[str, str] = field(default_factory=dict)
    merged: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # The keys of the questions that the person has answered with no.
    dismissed: tuple[str, ...] = ()

    @property
    def roles(self) -> dict[str, str]:
        """The columns that describe the outcome, by their option."""
        columns = {role: getattr(self, role) for role in ROLES}
        return {role: column for role, column in columns.items() if column is not None}

    @property
    def split(self) -> tuple[float, int, str | None]:
        """All that decides which rows are locked away."""
        return self.holdout, self.seed, self.cluster

    def answered(self, answer: Answer) -> "Options":
        """An answer adds to an option that holds several values, and replaces any other."""
        given: dict[str, Any] = (
            answer.value if isinstance(answer.value, dict) else {answer.option: answer.value}
        )
        changes: dict[str, Any] = {}
        for name, value in given.items():
            old = getattr(self, name)
            more = value if isinstance(value, list) else [value]
            changes[name] = (
                (*old, *more)
                if isinstance(old, tuple)
                else old | value
                if isinstance(old, dict)
                else value
            )
        return replace(self, **changes)

    def for_another_response(self) -> "Options":
        return replace(self, event=None, family=None, exposure=None, order=(), status=None)

    def __post_init__(self) -> None:
        _require_between("share of confirmation rows (holdout)", self.holdout, 0, 0.9)
        if not isinstance(self.seed, Integral) or not 0 <= int(self.seed) < 2**32:
            raise WorkbenchError(f"The seed must be a whole number from 0 to {2**32 - 1}.")
        if self.family is not None and self.family not in FAMILIES:
            raise WorkbenchError(
                f"There is no family '{self.family}'. Choose from {listed(list(FAMILIES))}."
            )
        count = self.impute
        if (
            isinstance(count, bool)
            or not isinstance(count, Integral)
            or count < 0
            or count == 1
            or count > 200
        ):
            raise WorkbenchError(f"The number of imputations must be from 2 to 200, not {count!r}.")


class Advice(StrEnum):
    RECOMMENDED = "recommended"
    THRESHOLDS = "thresholds"


@dataclass(frozen=True)
class RuleSettings:
    """What the suggestions follow. Under the recommendation, the thresholds only explain it."""

    min_relevance: float = 0.1
    max_correlation: float = 0.5
    advice: Advice = Advice.RECOMMENDED
    max_features: int = MOST_FEATURES

    @property
    def recommends(self) -> bool:
        return self.advice is Advice.RECOMMENDED

    def __post_init__(self) -> None:
        most = self.max_features
        if isinstance(most, bool) or not isinstance(most, Integral) or most < 1:
            raise WorkbenchError(
                f"The largest number of features must be a whole number of 1 or more, not {most!r}."
            )
        object.__setattr__(self, "max_features", int(most))
        _require_between("minimum relevance", self.min_relevance, 0, 1)
        _require_between("maximum correlation", self.max_correlation, 0, 1)


@dataclass(frozen=True)
class Reporting:
    """How intervals are computed and drawn."""

    level: float = 0.95
    robust: bool = False
    standardised: bool = True

    def __post_init__(self) -> None:
        _require_between("confidence level", self.level, 0.5, 0.9999)
        object.__setattr__(self, "level", float(self.level))  # it may be a NumPy scalar
