"""Where step 5's picture puts the rows, and which of them go against its gradient."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from workbench.figures.features import MOST_POINTS
from workbench.figures.pairs import seriated
from workbench.figures.radviz_choices import Mode, RadvizChoices
from workbench.layouts.against_gradient import against_the_gradient, expected_against
from workbench.layouts.arranged_radviz import RadvizPicture, arrange_radviz
from workbench.layouts.parted_radviz import Parting, part_outcomes
from workbench.layouts.radviz import Plane, RadvizMoments, scale_to_unit, standard_scores
from workbench.models.arrays import Floats, Indices
from workbench.runtime.caching import cached_property
from workbench.runtime.memory import room_for
from workbench.runtime.subsample import seeded_sample
from workbench.selection import StudyState
from workbench.selection.frames import single_column
from workbench.selection.review.picture_verdict import PictureFacts, is_faint
from workbench.selection.rowset import Names, without

FEWEST_ANCHORS, MOST_ANCHORS = 3, 12
# The picture reads no more rows than this, so that a click takes as long on any table.
MOST_ROWS = 20_000
MOST_LISTED = 50
_OUTLIER_LEVEL = 0.01


@dataclass(frozen=True, eq=False)
class AnchorData:
    """The leading kept features, by relevance, in the rows that the picture reads."""

    names: Names
    # Positions in the study's design. All other row positions here count within these.
    rows: Indices
    values: Floats
    response: Floats
    # The response at mean 0 and variance 1.
    scores: Floats
    # The rows that are drawn whatever the arrangement.
    sample: Indices

    @classmethod
    def of(cls, study: StudyState) -> "AnchorData":
        analysis, seed = study.analysis, study.options.seed
        names = tuple(analysis.most_relevant(study.kept_names)[:MOST_ANCHORS])

        def compute() -> AnchorData:
            rows = seeded_sample(study.row_count, MOST_ROWS, seed)
            with room_for(24 * study.row_count + 64 * len(rows) * len(names), "Radviz"):
                columns = [single_column(study.variable(n), study.outcome)[rows] for n in names]
            response = np.asarray(study.outcome.response.values[rows], dtype=np.float64)
            sample = seeded_sample(len(rows), MOST_POINTS, seed)
            # By way of the unit scale, since the squares of a huge response would overflow.
            scores = standard_scores(scale_to_unit(response[:, None]).ravel(), len(rows))
            return cls(names, rows, np.array(columns).T, response, scores.astype(float), sample)

        return analysis.cache.get(("anchored", names), compute)

    @cached_property
    def decimals(self) -> int:
        """For three digits of the response's interquartile range, or its range where that is 0."""
        response = self.response[self.sample]
        spread = float(np.ptp(np.quantile(response, [0.25, 0.75])) or np.ptp(response))
        return 2 - int(np.floor(np.log10(spread or 1)))

    @property
    def codes(self) -> Indices:
        return self.response.astype(np.intp)

    def places(self, names: Names) -> list[int]:
        return [self.names.index(name) for name in names]


@dataclass(frozen=True, eq=False)
class Placement:
    """The rows under one arrangement, with all that the page and the report say of them."""

    data: AnchorData
    mode: Mode
    order: Names
    flipped: Names
    # None for one or two features, which are drawn as they are.
    radviz: RadvizPicture | None
    # For each row, what the gradient gives for the standardised response. With none, its place.
    fitted: Floats
    # For each row, the model's mean response, or chance of the event. None for other models.
    predicted: Floats | None
    # The furthest off first. Empty when the gradient is too faint.
    against: Indices
    facts: PictureFacts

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

    def search() -> tuple[Names, Names]:
        if study.outcome.is_unordered:
            places, flips = part_outcomes(data.values, data.codes, chosen.mode is not Mode.PLAIN)
            names = tuple(data.names[place] for place in places)
            return names, tuple(name for name in names if flips[data.names.index(name)])
        if chosen.mode is Mode.PLAIN:
            order = RadvizMoments.of(data.values, data.scores).best_order()
            return tuple(data.names[index] for index in order), ()
        best = arrange_radviz(pd.DataFrame(data.values, columns=data.names), data.scores)
        return tuple(map(str, best.order)), tuple(map(str, best.flipped))

    return study.analysis.cache.get(("anchors", chosen.mode, data.names), search, most=32)


def _place(
    study: StudyState, data: AnchorData, mode: Mode, order: Names, flipped: Names
) -> Placement:
    if study.outcome.is_unordered:
        return _place_outcomes(study, data, mode, order, flipped)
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
        len(order) if radviz and mode is not Mode.MATRIX else 0,
        radviz is not None,
    )
    return Placement(data, mode, order, flipped, radviz, fitted, predicted, against, facts)


def _place_outcomes(
    study: StudyState, data: AnchorData, mode: Mode, order: Names, flipped: Names
) -> Placement:
    """Outcomes with no order have no gradient. The picture is judged by how it parts them."""
    parting, places = Parting(data.values, data.codes), np.array(data.places(order))
    flips, is_circle = np.isin(data.names, flipped), len(order) >= FEWEST_ANCHORS
    points = np.asarray(parting.points(places, flips) if is_circle else parting.pulls, dtype=float)
    share, radviz = parting.share(points), None
    astray = parting.astray(points)[: 0 if is_faint(study, share) else None]
    if is_circle:
        plane, pulls = Plane(np.zeros(2), share, np.zeros(len(order))), parting.pulls[:, places]
        contributions = parting.contributions(places, flips)
        radviz = RadvizPicture(plane, contributions, astray, points, pulls, points[:, 0])
    arranged = len(order) * (is_circle and mode is not Mode.MATRIX)
    facts = PictureFacts(len(data.rows), share, len(astray), arranged=arranged, is_radviz=is_circle)
    return Placement(data, mode, order, flipped, radviz, points, None, astray, facts)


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
