"""Where the points come from: the study, a sample, or the visitor's own files."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cache
from uuid import uuid4

from charts.labels import shorten
from sample_data import embeddings
from workbench.errors import WorkbenchError
from workbench.messages.wording import listed
from workbench.projector.identity import Identity, identity_of
from workbench.projector.sprites import Sprites, read_sprites
from workbench.projector.study_vectors import features_as_points, rows_as_points, rows_that_fit
from workbench.projector.table_vectors import identifiers, naming_column
from workbench.projector.vectors import Vectors, make_vectors
from workbench.runtime.caching import cached_property
from workbench.runtime.memory import room_for
from workbench.study import Study
from workbench.ui.state import current_study


class Source(StrEnum):
    """The values are written into bookmark files."""

    ALL_FEATURES = "rows"
    KEPT_FEATURES = "kept"
    FEATURES = "features"
    DIGITS = "digits"
    CARS = "cars"
    UPLOAD = "upload"


SOURCE_NAMES = {
    Source.ALL_FEATURES: "Rows, all features",
    Source.KEPT_FEATURES: "Rows, kept features",
    Source.FEATURES: "Features as points",
    Source.DIGITS: "Sample: digits",
    Source.CARS: "Sample: cars",
    Source.UPLOAD: "Your own vectors",
}
OF_THE_STUDY = (Source.ALL_FEATURES, Source.KEPT_FEATURES, Source.FEATURES)
_MOST_NAMED = 20


@dataclass(frozen=True, eq=False)
class Dataset:
    source: Source
    vectors: Vectors
    colour_by: str | None = None
    sprites: Sprites | None = None
    # Changes whenever the same source would give other points.
    version: object = field(default_factory=uuid4)
    # Of the study, where these place its rows.
    features: tuple[str, ...] = ()

    @cached_property
    def identity(self) -> Identity:
        """Its name lists the features, so that a refused bookmark can say what it needs."""
        found = identity_of(self.vectors)
        named = f"{found.name}, {listed([shorten(n, 60) for n in self.features], _MOST_NAMED)}"
        return replace(found, name=named) if self.features else found


def version_of(source: Source) -> object:
    if source not in OF_THE_STUDY:
        return source
    study = current_study()
    if source is Source.FEATURES:
        return source, study.token, study.feature_table().to_json()
    return (
        source,
        study.token,
        tuple(study.kept if source is Source.KEPT_FEATURES else study.features),
    )


def load(source: Source) -> Dataset:
    if source not in OF_THE_STUDY:
        return _sample(source)
    study = current_study()
    if source is Source.FEATURES:
        name = f"the features of {study.table.name}"
        described = study.feature_table()
        described = described.assign(kept=described["kept"].map({True: "yes", False: "no"}))
        with room_for(24 * study.row_count * len(described), "Placing the features"):
            vectors = features_as_points(study.feature_vectors(), described, name)
        return Dataset(source, vectors, "kept", version=version_of(source))
    rows = study_rows(study, study.kept if source is Source.KEPT_FEATURES else None)
    features = study.kept_names if source is Source.KEPT_FEATURES else study.features
    return Dataset(source, rows, study.response, version=version_of(source), features=features)


def study_rows(study: Study, kept: Sequence[str] | None, most: int | None = None) -> Vectors:
    """On these features, or on all. The rows are always the same, so that pictures compare."""
    features = list(study.features if kept is None else kept)
    if not features:
        raise WorkbenchError("Every feature is dropped, so nothing places the rows. Restore one.")
    rows = study.visible_rows()
    # The response leads the lists of columns, and is never among those that go untried.
    rows = rows[[study.response, *rows.columns.drop(study.response)]]
    terms = sum(variable.width for variable in study.variables)
    chosen = rows_that_fit(len(rows), max(terms, rows.shape[1]), most)
    which = "all" if kept is None else "kept"
    name = f"the rows of {study.table.name} on {which} features"
    with room_for(24 * len(chosen) * (terms + rows.shape[1]), "Placing the rows"):
        design = study.design_frame(features, chosen)
        return rows_as_points(
            design,
            rows,
            features,
            chosen,
            name,
            naming_column(study.table),
            identifiers(study.table),
        )


@cache
def _sample(source: Source) -> Dataset:
    sample = embeddings.digits() if source is Source.DIGITS else embeddings.cars()
    dimensions = tuple(sample.vectors.columns)
    vectors = make_vectors(
        sample.vectors.to_numpy(),
        sample.metadata,
        name=f"the {sample.name} sample",
        label_column=sample.label,
        notes=sample.notes,
        dimension_names=dimensions,
        not_targets=frozenset(dimensions),
    )
    sprites = read_sprites(sample.sprites, len(vectors)) if sample.sprites else None
    return Dataset(source, vectors, sample.colour, sprites, version=source)
