"""The scales and merged levels that decisions have chosen, for any rows of the same columns."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np

from workbench.models.design import Design
from workbench.models.transforms import Transform
from workbench.models.variables import Variable


@dataclass(frozen=True)
class Recoding:
    scales: tuple[tuple[str, Transform], ...] = ()
    merges: tuple[tuple[str, frozenset[str]], ...] = ()

    @classmethod
    def of(
        cls, scales: Mapping[str, Transform], merges: Mapping[str, Collection[str]]
    ) -> "Recoding":
        return cls(
            tuple((name, scales[name]) for name in sorted(scales)),
            tuple((name, frozenset(merges[name])) for name in sorted(merges)),
        )

    def __bool__(self) -> bool:
        return bool(self.scales or self.merges)

    def possible_in(self, design: Design) -> "Recoding":
        """After the data or the family have changed, some of it may no longer apply."""
        outcome, features = design.outcome, design.by_name

        def can_take(name: str, scale: Transform) -> bool:
            if name == outcome.observed.name:
                return scale in outcome.family.response_scales and outcome.observed.can_take(scale)
            return name in features and features[name].can_take(scale)

        merges = {n: some & set(features[n].levels) for n, some in self.merges if n in features}
        return Recoding.of(
            {name: scale for name, scale in self.scales if can_take(name, scale)},
            {n: some for n, some in merges.items() if 1 < len(some) < len(features[n].levels)},
        )

    def of_design(self, design: Design) -> Design:
        """It has the features' own terms alone."""
        merges = (pair for pair in self.merges if pair[0] in design.by_name)
        merged = {name: with_merged(design.variable(name), levels) for name, levels in merges}
        return replace(design, by_name={**design.by_name, **merged}).rescaled(dict(self.scales))


def with_merged(variable: Variable, merged: Collection[str]) -> Variable:
    """The merged level comes last."""
    kept = [level for level in variable.levels if level not in merged]
    if len(kept) == len(variable.levels):
        return variable
    place = {level: index for index, level in enumerate(kept)}
    codes = np.array([place.get(level, len(kept)) for level in variable.levels])
    values = codes.astype(variable.values.dtype)[variable.values]
    return replace(variable, values=values, levels=(*kept, unused_name("other", kept)))


def unused_name(name: str, taken: Collection[str]) -> str:
    while name in taken:
        name = f"({name})"
    return name
