"""Samples for the Projector, loaded from installed libraries."""

import io
import math
from dataclasses import dataclass

import numpy as np
import pandas as pd


@dataclass(frozen=True, eq=False)
class EmbeddingSample:
    name: str
    # One row a point, and one column a dimension.
    vectors: pd.DataFrame
    metadata: pd.DataFrame
    label: str
    colour: str
    notes: tuple[str, ...]
    # A PNG sheet of thumbnails in the smallest square grid, row by row.
    sprites: bytes | None = None


def digits() -> EmbeddingSample:
    from PIL import Image
    from sklearn.datasets import load_digits

    data = load_digits(as_frame=True)
    count = len(data.images)
    side = math.isqrt(count - 1) + 1
    cells = np.zeros((side * side, 8, 8))
    cells[:count] = data.images / 16
    ink = cells.reshape(side, side, 8, 8).transpose(0, 2, 1, 3).reshape(side * 8, side * 8)
    # White ink on nothing, so that each point's colour shows behind its digit.
    pixels = np.dstack([np.ones_like(ink), ink])
    sheet = io.BytesIO()
    Image.fromarray((pixels * 255).round().astype(np.uint8)).save(sheet, "PNG")
    metadata = pd.DataFrame({"digit": data.target.astype("str").astype("category")})
    notes = (
        "Each point is a handwritten digit, placed by the darkness of its 8 × 8 pixels.",
        "Data: E. Alpaydin and C. Kaynak, UCI Machine Learning Repository, through scikit-learn.",
    )
    return EmbeddingSample("digits", data.data, metadata, "digit", "digit", notes, sheet.getvalue())


def cars() -> EmbeddingSample:
    from vega_datasets import local_data

    measures = {
        "Miles_per_Gallon": "miles per gallon",
        "Cylinders": "cylinders",
        "Displacement": "displacement",
        "Horsepower": "horsepower",
        "Weight_in_lbs": "weight (lb)",
        "Acceleration": "acceleration",
    }
    every = pd.read_json(local_data.cars.filepath).rename(columns=measures)
    complete = every.dropna().reset_index(drop=True)
    numbers = complete[list(measures.values())]
    described = {
        "name": complete["Name"],
        "origin": complete["Origin"].astype("category"),
        "year": pd.to_datetime(complete["Year"]).dt.year,
    }
    notes = (
        f"Each point is a car, placed by six standardised measures: {', '.join(numbers.columns)}.",
        f"{len(every) - len(complete)} of the {len(every)} cars lack a measure and are left out.",
        "Data: E. Ramos and D. Donoho, 1983 ASA Data Exposition, through vega-datasets.",
    )
    metadata = pd.concat([pd.DataFrame(described), numbers], axis=1)
    standardised = (numbers - numbers.mean()) / numbers.std()
    return EmbeddingSample("cars", standardised, metadata, "name", "origin", notes)
