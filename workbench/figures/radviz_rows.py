"""Where step 5's picture puts the rows, and which of them go against its gradient."""

from dataclasses import dataclass, replace

import numpy as np

from workbench.figures.anchor_data import FEWEST_ANCHORS, AnchorData
from workbench.figures.pairs import seriated
from workbench.figures.radviz_choices import Mode, RadvizChoices
from workbench.figures.radviz_views import Layout, view_of
from workbench.models.arrays import Indices
from workbench.selection import StudyState
from workbench.selection.rowset import Names, without

MOST_LISTED = 50


@dataclass(frozen=True, eq=False)
class Placement(Layout):
    """The rows under one arrangement, with all that the page and the report say of them."""

    data: AnchorData
    mode: Mode
    order: Names
    flipped: Names

    @classmethod
    def of(cls, study: StudyState) -> "Placement":
        data, choices = AnchorData.of(study), RadvizChoices.of(study)
        arrangement = _arrangement(study, data, choices)
        return study.analysis.cache.get(
            ("placement", study.terms, choices.mode, arrangement),
            lambda: _place(study, data, choices.mode, *arrangement),
        )

    @property
    def listed(self) -> Indices:
        return self.against[:MOST_LISTED]

    @property
    def drawn(self) -> Indices:
        return np.union1d(self.data.sample, self.listed)


def matrix_order(study: StudyState, data: AnchorData) -> Names:
    return seriated(study.analysis, study.analysis.in_table_order(data.names))[0]


def _arrangement(study: StudyState, data: AnchorData, chosen: RadvizChoices) -> tuple[Names, Names]:
    """The order of the anchors, and those that are flipped."""
    if len(data.names) < FEWEST_ANCHORS:
        return data.names, ()
    if chosen.mode is Mode.MATRIX:
        return matrix_order(study, data), ()
    if chosen.mode is Mode.BY_HAND:
        first = tuple(name for name in dict.fromkeys(chosen.order) if name in data.names)
        flipped = tuple(name for name in first if name in chosen.flipped)
        return (*first, *without(matrix_order(study, data), first)), flipped

    return study.analysis.cache.get(
        ("anchors", chosen.mode, data.names),
        lambda: view_of(study).arrange(data, may_flip=chosen.mode is not Mode.PLAIN),
        most=32,
    )


def _place(
    study: StudyState, data: AnchorData, mode: Mode, order: Names, flipped: Names
) -> Placement:
    layout = view_of(study).lay_out(study, data, order, flipped)
    arranged = len(order) if layout.radviz and mode is not Mode.MATRIX else 0
    facts = replace(layout.facts, arranged=arranged)
    rows = layout.radviz, layout.fitted, layout.predicted, layout.against
    return Placement(*rows, facts, data, mode, order, flipped)
