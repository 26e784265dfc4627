import io

import numpy as np
import pandas as pd
from PIL import Image
from sklearn.datasets import load_digits

from charts import projector_colours as colours
from charts.palette import EVENT, MUTED, NON_EVENT
from sample_data import embeddings
from workbench.projector.metadata import as_levels, as_numbers, as_texts


def test_each_digit_has_its_own_picture():
    ink = np.asarray(Image.open(io.BytesIO(embeddings.digits().sprites)))[..., 1]
    images = load_digits().images
    for point in (0, 42, 43, 1796):
        row, column = divmod(point, 43)
        cell = ink[8 * row : 8 * row + 8, 8 * column : 8 * column + 8]
        np.testing.assert_array_equal(cell, np.round(images[point] * 255 / 16))


def test_cars_have_names_and_say_what_was_left_out():
    cars = embeddings.cars()
    assert cars.vectors.shape == (392, 6)
    assert cars.metadata["name"][0] == "chevrolet chevelle malibu"
    assert "14 of the 406" in cars.notes[1]


def test_metadata_is_read_as_numbers_only_when_every_cell_allows():
    np.testing.assert_array_equal(as_numbers(pd.Series(["1.5", "", "NA"])), [1.5, np.nan, np.nan])
    assert as_numbers(pd.Series(["1.5", "null"])) is None
    assert as_levels(pd.Series(["10", "9", "", "9"])).codes.tolist() == [1, 0, -1, 0]
    assert as_levels(pd.Series(["NA", "EU"])).names == ("EU", "NA")
    assert as_texts(pd.Series([5.0, np.nan, 0.25])).tolist() == ["5", "", "0.25"]


def test_twenty_groups_all_look_different_and_the_smallest_are_pooled():
    codes = np.array([*range(22), *range(2, 22), -1])
    found = colours.groups(codes, [f"g{number}" for number in range(22)], most=20)
    assert len(set(zip(found.palette, found.shapes, strict=True))) == 22
    names = dict(found.entries)
    assert [names[code] for code in found.codes[[0, 2, -1]]] == ["(2 others)", "g2", "(blank)"]


def test_the_event_keeps_its_colour_wherever_its_name_sorts():
    found = colours.outcomes(np.array([0, 1, -1]), ["died", "survived"], event="died")
    assert [found.palette[code] for code in found.codes] == [EVENT, NON_EVENT, MUTED]
    assert len({found.shapes[code] for code in found.codes}) == 3


def test_a_ramp_runs_between_the_colours_of_its_legend():
    found = colours.ramp(np.array([2.0, 6.0, np.nan]), 2, 6)
    drawn = [found.palette[code] for code in found.codes]
    assert drawn == [found.ramp["colours"][0], found.ramp["colours"][-1], colours.MUTED]
