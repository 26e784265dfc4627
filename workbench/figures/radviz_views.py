"""What step 5's picture looks for: a gradient of the response, or outcomes that lie apart."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
import pandas as pd

from charts.response import Levels, Unordered
from workbench.figures.anchor_data import FEWEST_ANCHORS, AnchorData
from workbench.layouts.against_gradient import against_the_gradient, expected_against
from workbench.layouts.arranged_radviz import RadvizPicture, arrange_radviz
from workbench.layouts.parted_radviz import Parting, part_outcomes
from workbench.layouts.radviz import Plane, RadvizMoments, scale_to_unit
from workbench.models.arrays import Floats, Indices
from workbench.models.stand_ins import Indicators, OneColumn, StandIn
from workbench.selection import StudyState
from workbench.selection.review.picture_verdict import (
    PictureFacts,
    about_the_gradient,
    about_the_outcomes,
    is_faint,
)
from workbench.selection.rowset import Names

_OUTLIER_LEVEL = 0.01


@dataclass(frozen=True, eq=False)
class Layout:
    # None for one or two features, which are drawn as they are.
    radviz: RadvizPicture | None
    # For each row, what the gradient gives for the standardised response. With none, its place.
    fitted: Floats
    # For each row, the model's mean response, or chance of the event. None for other models.
    predicted: Floats | None
    # The furthest off first. Empty when the gradient is too faint.
    against: Indices
    facts: PictureFacts


class View(ABC):
    # As in "a ringed row goes against the gradient", and "the rows near it along the gradient".
    ringed_verb: str
    ringed: str
    near: str

    @abstractmethod
    def arrange(self, data: AnchorData, may_flip: bool) -> tuple[Names, Names]:
        """The best order of the anchors, and those that are flipped."""

    @abstractmethod
    def lay_out(
        self, study: StudyState, data: AnchorData, order: Names, flipped: Names
    ) -> Layout: ...

    @abstractmethod
    def verdict(self, study: StudyState, facts: PictureFacts) -> str: ...

    @abstractmethod
    def colours(self, study: StudyState) -> Levels: ...

    def caveats(self, study: StudyState) -> list[str]:
        return []


class Gradient(View):
    ringed_verb, ringed, near = "goes", "against the gradient", "along the gradient"

    def arrange(self, data: AnchorData, may_flip: bool) -> tuple[Names, Names]:
        if not may_flip:
            order = RadvizMoments.of(data.values, data.scores).best_order()
            return tuple(data.names[index] for index in order), ()
        best = arrange_radviz(pd.DataFrame(data.values, columns=data.names), data.scores)
        return tuple(map(str, best.order)), tuple(map(str, best.flipped))

    def lay_out(self, study: StudyState, data: AnchorData, order: Names, flipped: Names) -> Layout:
        scores, radviz = data.scores, None
        if len(order) < FEWEST_ANCHORS:
            centred = scale_to_unit(data.values)
            centred -= centred.mean(axis=0)
            fitted = centred @ np.linalg.lstsq(centred, scores)[0]
        else:
            radviz = RadvizPicture.of(data.values, scores, data.places(order), data.places(flipped))
            fitted = radviz.expected
        r2 = float(fitted.var())
        against = against_the_gradient(scores, fitted)[: 0 if is_faint(study, r2) else None]
        predicted, outliers, has_noise = _by_the_model(study, data, against)
        facts = PictureFacts(
            len(data.rows),
            r2,
            len(against),
            expected_against(scores, fitted) if has_noise else None,
            tuple(study.row_numbers[data.rows[outliers]].tolist()),
            is_radviz=radviz is not None,
        )
        return Layout(radviz, fitted, predicted, against, facts)

    def verdict(self, study: StudyState, facts: PictureFacts) -> str:
        return about_the_gradient(study, facts)

    def colours(self, study: StudyState) -> Levels:
        return study.outcome.response.levels

    def caveats(self, study: StudyState) -> list[str]:
        if not (levels := study.outcome.response.levels):
            return []
        codes = "0 and 1" if len(levels) == 2 else "evenly spaced numbers"
        return [f"The gradient and linear R² take the response's levels as {codes}."]


class Parted(View):
    ringed_verb, ringed, near = "lies", "among another outcome", "in the picture"

    def arrange(self, data: AnchorData, may_flip: bool) -> tuple[Names, Names]:
        places, flips = part_outcomes(data.values, data.codes, may_flip)
        names = tuple(data.names[place] for place in places)
        return names, tuple(name for name in names if flips[data.names.index(name)])

    def lay_out(self, study: StudyState, data: AnchorData, order: Names, flipped: Names) -> Layout:
        parting, places = Parting(data.values, data.codes), np.array(data.places(order))
        flips, is_circle = np.isin(data.names, flipped), len(order) >= FEWEST_ANCHORS
        points = np.asarray(parting.points(places, flips) if is_circle else parting.pulls, float)
        share, radviz = parting.share(points), None
        astray = parting.astray(points)[: 0 if is_faint(study, share) else None]
        if is_circle:
            plane, pulls = Plane(np.zeros(2), share, np.zeros(len(order))), parting.pulls[:, places]
            contributions = parting.contributions(places, flips)
            radviz = RadvizPicture(plane, contributions, astray, points, pulls, points[:, 0])
        facts = PictureFacts(len(data.rows), share, len(astray), is_radviz=is_circle)
        return Layout(radviz, points, None, astray, facts)

    def verdict(self, study: StudyState, facts: PictureFacts) -> str:
        return about_the_outcomes(study, facts)

    def colours(self, study: StudyState) -> Levels:
        return Unordered(study.outcome.response.levels)


_VIEWS: dict[type[StandIn], View] = {OneColumn: Gradient(), Indicators: Parted()}


def view_of(study: StudyState) -> View:
    return _VIEWS[type(study.family.stand_in)]


def verdict(study: StudyState, facts: PictureFacts) -> str:
    return view_of(study).verdict(study, facts)


def _by_the_model(
    study: StudyState, data: AnchorData, against: Indices
) -> tuple[Floats | None, Indices, bool]:
    """Its predictions, those of `against` beyond Bonferroni's bound, and whether it has one."""
    from scipy.special import stdtrit

    family = study.family
    fit = study.rowset.fit(study.terms) if study.row_count <= family.most_rows_for_a_click else None
    if fit is None:
        return None, against[:0], False
    basis = fit.basis_rows(fit.design.values(data.rows), len(data.rows))
    predicted, noise = family.mean(fit.predictors(basis))[0], family.noise(fit.solution)
    if noise is None:
        return predicted, against[:0], False
    misses = np.abs(data.response - predicted)[against]
    bound = noise * -stdtrit(fit.solution.residual_df, _OUTLIER_LEVEL / 2 / study.row_count)
    return predicted, against[misses > max(bound, 1e-6 * np.ptp(data.response))], True
