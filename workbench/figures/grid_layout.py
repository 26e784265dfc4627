"""Each candidate's cell on the grid, by the importance and interaction that the person chose."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from workbench.errors import WorkbenchError
from workbench.figures.grid_choices import GridChoices, Upload
from workbench.layouts.picasso import place_on_grid
from workbench.models.arrays import Floats
from workbench.selection import StudyState
from workbench.selection.review import own_scores, scores
from workbench.selection.review.scores import Importance, Interaction
from workbench.selection.rowset import Names, falling
from workbench.tables import Table

Reader = Callable[[Table, Names, Names], tuple[Floats, list[str]]]

_DAMAGED = "Part of the grid's layout in the study file is damaged, so the usual choice is shown."
_CLOSE = {
    Interaction.SQUARED: "Correlated ones lie close together.",
    Interaction.ABSOLUTE: "Correlated ones lie close together, by |r|.",
    Interaction.CO_OCCURRENCE: "Those that share saved subsets lie close together.",
    Interaction.OWN: "Those with a high value in an uploaded matrix lie close together.",
}


@dataclass(frozen=True, eq=False)
class Layout:
    # For each feature: x, y, rank, importance and saturation.
    cells: pd.DataFrame
    description: str
    notes: tuple[str, ...]
    # Why this is the usual layout, and not the chosen one.
    problem: str = ""


def chosen_layout(study: StudyState, large_matrix: Table | None = None) -> Layout:
    """`large_matrix` is an uploaded one that the study does not hold."""
    choices = GridChoices.of(study)
    try:
        return _layout(study, choices, large_matrix)
    except WorkbenchError as problem:
        return replace(_layout(study, GridChoices(damaged=choices.damaged)), problem=str(problem))


def read_own(study: StudyState, upload: Upload | Table, read: Reader) -> tuple[Floats, list[str]]:
    """Its numbers for the study's candidates, and what it leaves out."""

    def compute() -> tuple[Floats, list[str]]:
        table = upload if isinstance(upload, Table) else upload.table()
        return read(table, study.features, tuple(study.table.kinds))

    return study.analysis.cache.get((read, upload), compute, most=1)


def _layout(study: StudyState, choices: GridChoices, large_matrix: Table | None = None) -> Layout:
    if choices.importance is Importance.OWN:
        importance, notes = _own(study, "scores", choices.scores, own_scores.own_scores)
    else:
        importance, notes = scores.importance_scores(study.analysis, choices.importance)
    places, more = _places(study, choices, importance, choices.matrix or large_matrix)
    top = importance.max()
    columns = {
        "x": places[:, 0],
        "y": places[:, 1],
        "rank": np.argsort(falling(importance, study.analysis.by_name)) + 1,
        "importance": importance,
        "saturation": np.round(255 * (importance / top)) if top > 0 else 0 * importance,
    }
    by = "uploaded scores" if choices.importance is Importance.OWN else choices.importance.lower()
    return Layout(
        pd.DataFrame(columns, index=pd.Index(study.features, name="feature")),
        f"All candidates, ranked by {by}. {_CLOSE[choices.interaction]}",
        (*notes, *more, *[_DAMAGED] * choices.damaged),
    )


def _places(
    study: StudyState, choices: GridChoices, importance: Floats, own: Upload | Table | None
) -> tuple[np.ndarray, list[str]]:
    analysis, choice, placed = study.analysis, choices.interaction, choices.placed

    def place(key: Hashable, interaction: Callable[[], np.ndarray]) -> np.ndarray:
        return analysis.cache.get(
            ("grid", importance.tobytes(), key), lambda: place_on_grid(importance, interaction())
        )

    if choice is Interaction.CO_OCCURRENCE:
        saved = tuple(study.subsets.values())
        return place(saved, lambda: scores.co_occurrence(analysis, saved)), []
    if choice is not Interaction.OWN:
        squared = choice is Interaction.SQUARED
        return place(choice, lambda: scores.correlation_interaction(analysis, squared)), []
    if (
        not own
        and placed
        and (placed.features, placed.importance) == (study.features, choices.importance)
    ):
        return np.array(placed.cells), [f"Using the cells that the matrix '{placed.name}' gave."]
    matrix, notes = _own(study, "matrix", own, own_scores.own_matrix)
    return place(own, lambda: matrix), notes


def _own(
    study: StudyState, purpose: str, upload: Upload | Table | None, read: Reader
) -> tuple[Floats, list[str]]:
    if upload is None:
        raise WorkbenchError(f"Upload your {purpose} under Layout.")
    values, notes = read_own(study, upload, read)
    return values, [f"Using the {purpose} from '{upload.name}'.", *notes]
