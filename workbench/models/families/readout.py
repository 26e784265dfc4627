"""What a family predicts, and how that is said and drawn."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum

from workbench.messages.text import Text
from workbench.models.effect_scales import DIFFERENCE, EffectScale
from workbench.models.transforms import OWN_UNITS, Transform


@dataclass(frozen=True)
class Readout:
    """A prediction: constant + Σ mix[m] · the family's m-th mean."""

    # As in "the chance that 'y' is 'yes'".
    subject: Text
    # How a difference between two of them is read.
    scale: EffectScale = DIFFERENCE
    mix: tuple[float, ...] = (1.0,)
    constant: float = 0.0
    # The scale that it is on, whose inverse gives the value that people see.
    transform: Transform = OWN_UNITS
    # A chance flattens towards 0 and 1, and is shown as a percentage.
    is_chance: bool = False
    # Whether it never turns as a coefficient grows.
    is_monotone: bool = True
    # Whether a difference in it is the same from any starting point.
    is_additive: bool = False
    # Whether `scale` reads a difference in the linear predictor, and not in the mean.
    follows_predictor: bool = False
    # What kind of average it is, where the subject does not say.
    average: str = ""
    # For a panel that draws it alone, where the axis does not say.
    title: str = ""


class RowMarks(Enum):
    """How an effect plot shows the rows, by the words of its caption."""

    MOVED = "Dots are rows, moved to what they would be with the other features at their average"
    OBSERVED = "Dots are the observed rows"
    TICKS = "Ticks show where the rows lie"


@dataclass(frozen=True)
class EffectPlot:
    # By their names in the legend. A single line has none.
    lines: Mapping[str, Readout]
    rows: RowMarks = RowMarks.OBSERVED
    # The title of the axis, where that is not the response's name and unit.
    axis: str = ""
    from_zero: bool = False
