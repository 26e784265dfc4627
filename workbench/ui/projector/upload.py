"""The dialog that opens a visitor's own vectors. The view behind it stays until they open."""

from dataclasses import dataclass, field
from functools import partial

import streamlit as st

from workbench.messages.wording import counted
from workbench.projector.column_axes import projection_columns
from workbench.projector.limits import POINTS, VALUES
from workbench.projector.metadata import MOST_LEVELS
from workbench.projector.reading import File, Matrix, from_matrix, from_table, open_file
from workbench.projector.sprites import read_sprites
from workbench.projector.table_vectors import number_columns
from workbench.projector.vectors import Vectors
from workbench.runtime.memory import room_for
from workbench.tables import Table
from workbench.tables.size_limits import READING, reading_bytes
from workbench.ui import capacity, state
from workbench.ui.projector import fields
from workbench.ui.projector.sources import Dataset, Source
from workbench.ui.projector.visit import Visit
from workbench.ui.text import literal, problems_shown
from workbench.ui.uploads import upload


@dataclass
class _Given:
    """The files given so far. They are forgotten when the dialog closes."""

    files: dict[str, File] = field(default_factory=dict)
    found: Matrix | Table | None = None

    def take(self, part: str, name: str, content: bytes) -> None:
        self.files[part] = File(name, content)

    def remove(self, part: str) -> None:
        self.files.pop(part, None)
        if part == "vectors":
            self.found = None

    def clear(self) -> None:
        self.files, self.found = {}, None


def open_dialog(visit: Visit) -> None:
    given = _Given()
    fields.put(dialog_open=True)
    st.dialog("Open your own vectors", width="medium", on_dismiss=given.clear)(_form)(visit, given)


def _form(visit: Visit, given: _Given) -> None:
    _slot(given, "vectors", "Vectors: TensorBoard TSV, GloVe or word2vec text, .npy, or any table")
    _slot(
        given,
        "metadata",
        "Metadata, if any: one line for each vector",
        "Separated by tabs. A file with several columns starts with a header line, and a file "
        "with one column does not.",
    )
    with st.expander("Images for the points"):
        _slot(given, "sprites", "Sprite sheet: all the thumbnails in one picture, row by row")
        width, height = (
            column.number_input(f"Thumbnail {side} in pixels", 1, value=None, placeholder="Detect")
            for column, side in zip(st.columns(2), ("width", "height"), strict=True)
        )
    st.caption(f"Up to {POINTS.value:,} points, and {VALUES.value:,} values in all.")
    if "vectors" not in given.files:
        return
    with problems_shown():
        if given.found is None:
            with (
                st.spinner("Reading the vectors…"),
                room_for(reading_bytes(len(given.files["vectors"].content)), READING),
            ):
                given.found = open_file(given.files["vectors"])
        found = given.found
        build = _table_form(found) if isinstance(found, Table) else partial(from_matrix, found)
        if st.button("Open vectors", type="primary"):
            with st.spinner("Checking the vectors…"):
                vectors = build(given.files.get("metadata"))
                side, sheet = width or height, given.files.get("sprites")
                cell = (width or side, height or side) if side else None
                sprites = read_sprites(sheet.content, len(vectors), cell) if sheet else None
            capacity.claim(
                state.visit(), "projector", capacity.footprint(None, vectors.values.size)
            )
            visit.upload = Dataset(Source.UPLOAD, vectors, _grouping_column(vectors), sprites)
            fields.put(source=Source.UPLOAD)
            given.clear()
            st.rerun()


def _slot(given: _Given, part: str, label: str, help: str | None = None) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        if part in given.files:
            st.markdown(f"{part.capitalize()}: {literal(given.files[part].name)}")
            st.button(f"Remove {part}", on_click=given.remove, args=(part,))
        else:
            upload(label, f"projector_{part}", partial(given.take, part), help)


def _table_form(table: Table) -> partial[Vectors]:
    numbers = number_columns(table)
    left_out = st.multiselect(
        f"This table has {counted(len(numbers), 'number column')}. Leave any out of the vectors?",
        numbers,
        projected if len(projected := projection_columns(numbers)) < len(numbers) else [],
        placeholder="Such as an outcome or a class number",
    )
    standardize = st.checkbox(
        "Standardise each column",
        value=True,
        help="Keep this on when the columns have different units. Turn it off for an embedding.",
    )
    skip_incomplete = st.checkbox("Leave out rows with a missing value")
    columns = [name for name in numbers if name not in left_out]
    return partial(
        from_table, table, columns=columns, standardize=standardize, skip_incomplete=skip_incomplete
    )


def _grouping_column(vectors: Vectors) -> str | None:
    few = min(MOST_LEVELS, len(vectors) - 1)
    columns = (name for name in vectors.metadata.columns if name not in vectors.not_targets)
    return next((name for name in columns if 2 <= vectors.metadata[name].nunique() <= few), None)
