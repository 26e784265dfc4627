"""How a study is advised and reported. These also come from files, so each checks itself."""

from dataclasses import dataclass
from enum import StrEnum
from numbers import Integral, Real

from workbench.errors import WorkbenchError
from workbench.messages.wording import listed

VIF_LIMIT = 5.0
MOST_FEATURES = 9
# Past this many features a chart cannot label them all.
WIDE = 40
EXPLAIN, PREDICT = AIMS = "explain", "predict"


def require_between(name: str, value: object, low: float, high: float) -> None:
    if isinstance(value, bool) or not isinstance(value, Real) or not low <= float(value) <= high:
        raise WorkbenchError(
            f"The {name} must be a number from {low:g} to {high:g}, not {value!r}."
        )


def require_aim(aim: object) -> None:
    if not isinstance(aim, str) or aim not in AIMS:
        raise WorkbenchError(f"There is no aim {aim!r}. Choose from {listed(AIMS)}.")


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
    # What the recommended model is for. With none, it is the set that fits best.
    aim: str | None = None

    @property
    def recommends(self) -> bool:
        return self.advice is Advice.RECOMMENDED

    def __post_init__(self) -> None:
        if self.aim is not None:
            require_aim(self.aim)
        most = self.max_features
        if isinstance(most, bool) or not isinstance(most, Integral) or most < 1:
            raise WorkbenchError(
                f"The largest number of features must be a whole number of 1 or more, not {most!r}."
            )
        object.__setattr__(self, "max_features", int(most))
        require_between("minimum relevance", self.min_relevance, 0, 1)
        require_between("maximum correlation", self.max_correlation, 0, 1)


@dataclass(frozen=True)
class Reporting:
    """How intervals are computed and drawn."""

    level: float = 0.95
    robust: bool = False
    standardised: bool = True
    # The feature whose levels the report compares, and the one at whose levels it gives effects.
    contrasts: str | None = None
    by: str | None = None
    # For the held-out performance: a time to predict the event by, and a chance to act from.
    horizon: float | None = None
    cut_off: float | None = None
    # Whether the report says what a black box would gain.
    black_box: bool = False

    def __post_init__(self) -> None:
        if self.cut_off is not None:
            require_between("cut-off", self.cut_off, 0, 1)
        require_between("confidence level", self.level, 0.5, 0.9999)
        object.__setattr__(self, "level", float(self.level))  # it may be a NumPy scalar
