"""Step 5's picture: Radviz of the leading kept features, or a plain plot of one or two."""

import numpy as np
import pandas as pd

from charts.few_features import Axis, few_features_plot
from charts.figure import Figure
from charts.radviz import radviz_plot
from workbench.figures.marked_rows import value_text
from workbench.figures.radviz_choices import Mode, RadvizChoices
from workbench.figures.radviz_rows import Placement
from workbench.figures.radviz_views import verdict, view_of
from workbench.figures.scatter_matrix import levels_in_order
from workbench.layouts.arranged_radviz import RadvizPicture
from workbench.layouts.radviz import anchors
from workbench.messages.wording import listed
from workbench.models.arrays import Floats
from workbench.models.variables import Variable
from workbench.runtime.subsample import seeded_sample
from workbench.selection import StudyState
from workbench.selection.frames import shown_values
from workbench.selection.review.picture_verdict import is_faint
from workbench.selection.single_rows import row_labels

# An anchor adds little when holding it still costs under this share of the plane's R².
_LITTLE = 0.01
# How far from the centre the outermost point of a magnified picture lies.
_REACH = 0.93
# More lines only darken the panel, and the browser takes long to draw them.
_MOST_LINES = 500
_LEAST_ZOOM, _MOST_ZOOM = 1.1, 100
_ARRANGEMENTS = {
    Mode.ARRANGED: "with the anchors ordered and flipped to show the response",
    Mode.PLAIN: "with no anchor flipped, in the order that best shows the response",
    Mode.MATRIX: "in the order of the correlation matrix",
    Mode.BY_HAND: "with the anchors arranged by hand",
}


def report_picture(study: StudyState) -> tuple[Figure, str]:
    """The picture as the person arranged it, with its caption."""
    placed = Placement.of(study)
    what = (
        f"Radviz of {len(placed.order)} kept features, {_ARRANGEMENTS[placed.mode]}."
        if placed.radviz
        else f"'{study.outcome.response.label}' by {listed(placed.order)}."
    )
    caption = " ".join([what, verdict(study, placed.facts), *caveats(study, placed)])
    return radviz_figure(study, placed), caption


def radviz_figure(
    study: StudyState,
    placed: Placement,
    between: tuple[float, float] | None = None,
    opened: int | None = None,
) -> Figure:
    """`between` highlights the rows whose response lies in that range. `opened` is a drawn row."""
    drawn = placed.drawn
    rows, shade = placed.data.rows[drawn], placed.data.response[drawn]
    low, high = between or (-np.inf, np.inf)
    points = pd.DataFrame(
        {
            "row": row_labels(study, rows),
            "response": shown_values(study.outcome.response, rows),
            "shade": shade,
            "lit": ((low <= shade) & (shade <= high)).astype(int),
            "against": np.isin(drawn, placed.against).astype(int),
        },
        index=drawn,
    )
    if placed.radviz is None:
        return _few_features(study, placed, points, opened)
    return _radviz(study, placed, placed.radviz, points, opened)


def anchor_label(study: StudyState, placed: Placement, name: str, flipped: bool) -> str:
    """What pulls a row towards the anchor."""
    variable, data = study.variable(name), placed.data
    values = data.values[:, data.names.index(name)]
    # "low sex" would say nothing of a column that is coded 1 and 2.
    if not variable.levels and not np.isin(values, [values.min(), values.max()]).all():
        return f"low {variable.label}" if flipped else variable.label
    hardest = data.rows[values.argmin() if flipped else values.argmax()]
    return f"{variable.label}: {value_text(variable, hardest)}"


def adding_little(study: StudyState, placed: Placement) -> list[str]:
    if placed.radviz is None or is_faint(study, placed.facts.r2):
        return []
    little = placed.radviz.contributions < _LITTLE * placed.facts.r2
    return [name for name, is_little in zip(placed.order, little, strict=True) if is_little]


def caveats(study: StudyState, placed: Placement) -> list[str]:
    data, found = placed.data, []
    if little := adding_little(study, placed):
        found.append(
            f"Beside the other anchors, {listed(little)} add{'s' * (len(little) == 1)} little to "
            "this picture, which is no reason to drop a feature from the model."
        )
    if len(data.rows) < study.row_count:
        found.append(
            f"The picture and its numbers are from a seeded sample of {len(data.rows):,} of the "
            f"{study.row_count:,} rows."
        )
    if len(data.sample) < len(data.rows):
        also = f", and the {len(placed.listed)} furthest {view_of(study).ringed}"
        found.append(
            f"Drawn: a seeded sample of {len(data.sample):,} rows{also * bool(len(placed.listed))}."
        )
    if placed.radviz and len(data.sample) > _MOST_LINES:
        found.append(f"The second panel has the ringed rows and {_MOST_LINES} drawn at random.")
    if len(data.names) < len(study.kept_names):
        found.append(
            f"Only the {len(data.names)} most relevant of {len(study.kept_names):,} kept "
            "features have anchors."
        )
    if any(study.variable(name).width > 1 for name in data.names):
        found.append(f"A category's levels count by {study.family.stand_in.level_order}.")
    found += view_of(study).caveats(study)
    found += filter(None, [study.outcome.response.about])
    if study.outcome.sampling.weights:
        found.append("The regression uses the sampling weights, and the picture does not.")
    if RadvizChoices.of(study).damaged:
        found.append("Part of the arrangement in the study file is damaged, and was left out.")
    return found


def _radviz(
    study: StudyState,
    placed: Placement,
    picture: RadvizPicture,
    points: pd.DataFrame,
    opened: int | None,
) -> Figure:
    data, order, drawn = placed.data, placed.order, placed.drawn
    places, zoom = picture.points[drawn], 1.0
    if placed.mode in (Mode.ARRANGED, Mode.BY_HAND):
        places, zoom = _magnified(places)
    points = points.assign(x=places[:, 0], y=places[:, 1])
    is_flipped = [name in placed.flipped for name in order]
    values = np.where(is_flipped, 1 - picture.pulls[drawn], picture.pulls[drawn])
    variables = [study.variable(name) for name in order]
    circle = pd.DataFrame(anchors(len(order)), columns=["x", "y"]).assign(
        label=[anchor_label(study, placed, name, name in placed.flipped) for name in order],
        feature=[variable.label for variable in variables],
        alignment=picture.plane.alignment,
        contribution=picture.contributions,
        little=np.isin(order, adding_little(study, placed)),
    )
    texts = [] if opened is None else [value_text(v, data.rows[opened]) for v in variables]
    place = np.flatnonzero(drawn == opened)
    open_line = points.iloc[place.repeat(len(order))].assign(
        axis=np.arange(len(texts)), value=values[place].ravel(), text=pd.array(texts, dtype="str")
    )
    lined = data.sample[seeded_sample(len(data.sample), _MOST_LINES, study.options.seed)]
    has_line = np.isin(drawn, np.append(lined, placed.listed))
    dx, dy = picture.plane.direction * (picture.plane.r2 > 0)
    return radviz_plot(
        points,
        circle,
        (dx, dy),
        zoom,
        points[has_line],
        values[has_line],
        open_line,
        study.outcome.response.label,
        view_of(study).colours(study),
    )


def _magnified(points: np.ndarray) -> tuple[np.ndarray, float]:
    """The points moved to the middle and spread to fill the circle, and by how much."""
    centred = points - (points.min(axis=0) + points.max(axis=0)) / 2
    zoom = _REACH / max(float(np.hypot(*centred.T).max()), _REACH / _MOST_ZOOM)
    return (zoom * centred, zoom) if zoom >= _LEAST_ZOOM else (points, 1.0)


def _few_features(
    study: StudyState, placed: Placement, points: pd.DataFrame, opened: int | None
) -> Figure:
    data, drawn = placed.data, placed.drawn
    variables = [*map(study.variable, placed.order), study.outcome.response][:2]
    numbers = np.column_stack([data.values, data.response])[drawn, :2]
    jitter = np.random.default_rng(study.options.seed).uniform(-0.25, 0.25, numbers.shape)

    def along(index: int, variable: Variable) -> tuple[Axis, Floats]:
        if not variable.is_indicator:
            return Axis(variable.label), numbers[:, index]
        rows = data.rows[drawn]
        levels = levels_in_order(variable, numbers[:, index], rows)
        steps = pd.Index(levels).get_indexer(pd.Index(shown_values(variable, rows)))
        return Axis(variable.label, levels or ("0", "1")), (
            steps if levels else numbers[:, index]
        ) + jitter[:, index]

    (across, x), (up, y) = (along(index, variable) for index, variable in enumerate(variables))
    points = points.assign(x=x, y=y)
    return few_features_plot(
        points,
        points[points.index == opened],
        across,
        up,
        study.outcome.response.label,
        view_of(study).colours(study),
    )
