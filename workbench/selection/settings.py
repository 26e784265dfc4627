"""The settings of a study. They also come from files and flags, so each checks itself."""

from dataclasses import dataclass
from enum import StrEnum
from numbers import Integral, Real

from workbench.errors import WorkbenchError

VIF_LIMIT = 5.0
MOST_CHUNKS = 9
# Past this many features a chart cannot label them all.
WIDE = 40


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

    def __post_init__(self) -> None:
        _require_between("share of confirmation rows (holdout)", self.holdout, 0, 0.9)
        if not isinstance(self.seed, Integral) or not 0 <= int(self.seed) < 2**32:
            raise WorkbenchError(f"The seed must be a whole number from 0 to {2**32 - 1}.")


class Advice(StrEnum):
    RECOMMENDED = "recommended"
    THRESHOLDS = "thresholds"


@dataclass(frozen=True)
class Rules:
    """What the suggestions follow. Under the recommendation, the thresholds only explain it."""

    min_relevance: float = 0.1
    max_correlation: float = 0.5
    advice: Advice = Advice.RECOMMENDED
    max_features: int = MOST_CHUNKS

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
