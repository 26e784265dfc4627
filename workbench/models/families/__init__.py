"""The kinds of model, by name."""

from workbench.models.families.base import Family
from workbench.models.families.linear import Linear
from workbench.models.families.logistic import Logistic

FAMILIES: dict[str, Family] = {family.name: family for family in (Linear(), Logistic())}

__all__ = ["FAMILIES", "Family"]
