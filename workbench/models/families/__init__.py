"""The kinds of model, by name."""

from workbench.models.families.base import Family
from workbench.models.families.cox import Cox
from workbench.models.families.linear import Linear
from workbench.models.families.logistic import Logistic
from workbench.models.families.negative_binomial import NegativeBinomial
from workbench.models.families.ordinal import Ordinal
from workbench.models.families.poisson import Poisson

FAMILIES: dict[str, Family] = {
    family.name: family
    for family in (Linear(), Logistic(), Poisson(), NegativeBinomial(), Ordinal(), Cox())
}


def usual_family(has_levels: bool) -> Family:
    """For a response whose family was not named."""
    return FAMILIES[Logistic.name if has_levels else Linear.name]


__all__ = ["FAMILIES", "Family", "usual_family"]
