"""The kinds of model, by name."""

from workbench.models.families.base import Family
from workbench.models.families.binomial import Binomial
from workbench.models.families.cox import Cox
from workbench.models.families.firth import FIRTH
from workbench.models.families.linear import Linear
from workbench.models.families.logistic import Logistic
from workbench.models.families.multinomial import Multinomial
from workbench.models.families.negative_binomial import NegativeBinomial
from workbench.models.families.ordinal import Ordinal
from workbench.models.families.poisson import Poisson

FAMILIES: dict[str, Family] = {
    family.name: family
    for family in (
        Linear(),
        Logistic(),
        Poisson(),
        NegativeBinomial(),
        Ordinal(),
        Multinomial(),
        Cox(),
    )
}


_BINOMIAL = Binomial()


def usual_family(has_levels: bool) -> Family:
    """For a response whose family was not named."""
    return FAMILIES[Logistic.name if has_levels else Linear.name]


def family_with(family: Family, has_trials: bool, has_penalty: bool) -> Family:
    """The form that it takes under these options, where it has one."""
    family = _BINOMIAL if has_trials and family.name == _BINOMIAL.name else family
    return FIRTH.get(type(family), family) if has_penalty else family


__all__ = ["FAMILIES", "Family", "family_with", "usual_family"]
