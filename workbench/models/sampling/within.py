"""Groups whose rows are compared only with each other: a panel, matched sets or Cox's strata."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from workbench.errors import WorkbenchError
from workbench.messages.text import Name, Text
from workbench.messages.wording import counted
from workbench.models.arrays import Floats
from workbench.models.design import Design
from workbench.models.families import Family
from workbench.models.families.within import within_form
from workbench.models.fit import Fit
from workbench.models.least_squares.qr import DesignQR
from workbench.models.sampling.base import Sampling, SharedParts
from workbench.models.sampling.groups import Groups


@dataclass(frozen=True, eq=False)
class Within(Groups):
    # Whether the errors also allow for rows being alike in what the group's level leaves over.
    is_clustered: bool

    name, searches_scales, searches_rows = "within", False, False

    @property
    def needs_sandwich(self) -> bool:
        return self.is_clustered

    @property
    def absorbed(self) -> int:
        return self.unit_count - 1

    @property
    def most_tested(self) -> int:
        return super().most_tested if self.is_clustered else self.rows

    def shared_parts(self, pieces: Iterable[tuple[slice, Floats]], weights: Floats) -> SharedParts:
        """The mean of all rows is put back, so that an intercept is that of an average group."""
        means = self.unit_means(pieces, weights)
        means -= np.average(means, axis=0, weights=np.bincount(self.units, weights))
        return lambda rows: means[self.units[rows]]

    def family_for(self, family: Family) -> Family:
        return within_form(family)

    def require_hc3(self) -> None:
        raise WorkbenchError("HC3 errors do not apply to a comparison within groups.")

    def design_effects(self, design: Design, qr: DesignQR) -> Floats:
        return np.ones(len(design.terms))

    def joint_test(self, statistic: float, count: int, df: float) -> tuple[float, float]:
        return super().joint_test(statistic, count, df) if self.is_clustered else (statistic, df)

    def intervals(self, fit: Fit) -> Text:
        return super().intervals(fit) if self.is_clustered else Sampling.intervals(self, fit)

    def doubts(self) -> dict[str, str]:
        return super().doubts() if self.is_clustered else {}

    def data_notes(self) -> list[str]:
        alone = int(np.count_nonzero(np.bincount(self.units) == 1))
        note = (
            f"Rows are compared only within the {self.unit_count:,} groups of "
            f"'{self.labels.name}', and so are the correlations. The advice looks for no "
            "logarithms or shapes then."
        )
        lone = f"A group of one row tells nothing, which holds for {counted(alone, 'group')}."
        return [note, *[lone] * bool(alone)]

    def methods(self) -> Text:
        return Text("We compared rows only within the groups of ", Name(self.labels.name), ".")

    def footnote(self) -> Text:
        return Text("Every estimate compares rows with the same ", Name(self.labels.name), ".")
