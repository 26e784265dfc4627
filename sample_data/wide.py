"""A synthetic wide table: 2,000 measurements on 500 wheat plots, of which 7 decide the yield.

Its values must never change, since a saved study refers to them. So the draws are whole numbers
from numpy's frozen RandomState stream, and all that follows is elementwise +, x, / and square
root, which every platform rounds alike.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

ROWS = 500
RESPONSE = "grain yield"


@dataclass(frozen=True)
class Group:
    """Each quantity is one cluster: 25 correlated readings, at `first`, `first + step`, ..."""

    name: str
    quantities: str
    label: str
    first: int
    step: int

    def clusters(self) -> Iterator[list[str]]:
        for quantity in self.quantities.split(", "):
            yield [self.label.format(quantity, self.first + k * self.step) for k in range(25)]


GROUPS = (
    Group(
        "Soil",
        "nitrate, phosphate, potassium, sulfate, calcium, magnesium, salinity, clay, carbon, zinc",
        "soil {} at {} cm", 4, 4,
    ),
    Group(
        "Weather",
        "rainfall, sunshine, wind, humidity, day warmth, night warmth, dew, ozone, haze, pressure",
        "{} in week {}", 1, 1,
    ),
    Group(
        "Canopy",
        "height, cover, greenness, leaf area, leaf angle, tillers, wax, gloss, density, volume",
        "canopy {} on day {}", 30, 5,
    ),
    Group(
        "Roots",
        "length, mass, width, tips, hairs, branching, angle, porosity, lignin, mycorrhiza",
        "root {} at {} cm", 4, 4,
    ),
    Group(
        "Leaf chemistry",
        "proline, sucrose, starch, malate, citrate, glycine, betaine, lutein, silica, protein",
        "leaf {} on day {}", 30, 5,
    ),
    Group(
        "Gene expression",
        "dehydrin, aquaporin, expansin, rubisco, catalase, chitinase, kinase, invertase, "
        "peroxidase, histone",
        "{} gene {}", 1, 1,
    ),
    Group(
        "Microbes",
        "Bacillus, Pseudomonas, Streptomyces, Rhizobium, Azospirillum, Trichoderma, Fusarium, "
        "Pythium, Nitrospira, Glomus",
        "{} strain {}", 1, 1,
    ),
    Group(
        "Pests",
        "aphids, thrips, mites, midges, slugs, sawflies, rust, mildew, blotch, weeds",
        "{} in week {}", 1, 1,
    ),
)  # fmt: skip

# The change in yield, in tonnes a hectare, for one standard deviation of each true feature.
EFFECTS = {
    "soil nitrate at 32 cm": 0.50,
    "rainfall in week 14": 0.45,
    "canopy greenness on day 90": 0.42,
    "rust in week 18": -0.40,
    "root length at 60 cm": 0.38,
    "Fusarium strain 7": -0.36,
    "dehydrin gene 12": 0.34,
}
TRUE_FEATURES = tuple(EFFECTS)
NOISE = 0.4


def groups() -> dict[str, str]:
    """Each feature's group, in column order."""
    return {name: group.name for group in GROUPS for names in group.clusters() for name in names}


def generate() -> pd.DataFrame:
    stream = np.random.RandomState(2000)
    columns = {}
    response = 8 + NOISE * _bell(stream, 1)[0]
    for group in GROUPS:
        shared = _bell(stream, 1)[0]
        for names in group.clusters():
            cluster = _blend(shared, _bell(stream, 1)[0], share=0.15)
            level = int(stream.randint(20, 200, dtype=np.int32))
            shares = stream.randint(62, 86, len(names), dtype=np.int32).tolist()
            for name, share, own in zip(names, shares, _bell(stream, len(names)), strict=True):
                values = _blend(cluster, own, 0.9 if name in EFFECTS else share / 100)
                response = response + EFFECTS.get(name, 0) * values
                columns[name] = _to_hundredths(level * (1 + 0.15 * values))
    table = np.array([_to_hundredths(response), *columns.values()])
    return pd.DataFrame(table.T, columns=[RESPONSE, *columns])


def _bell(stream: np.random.RandomState, count: int) -> NDArray[np.float64]:
    """Nearly normal, with unit variance. True normal draws use the platform's logarithm."""
    draws = stream.randint(0, 4096, (6, count, ROWS), dtype=np.int32).sum(axis=0)
    values: NDArray[np.float64] = (draws - 3 * 4095) / math.sqrt((4096**2 - 1) / 2)
    return values


def _blend(
    shared: NDArray[np.float64], own: NDArray[np.float64], share: float
) -> NDArray[np.float64]:
    return math.sqrt(share) * shared + math.sqrt(1 - share) * own


def _to_hundredths(values: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.rint(values * 100) / 100
