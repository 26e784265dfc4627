"""The wizard's sample tables, each with its credit."""

import gzip
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from sample_data import designs, wide


@dataclass(frozen=True)
class Sample:
    title: str
    response: str
    shows: str
    credit: str
    load: Callable[[], pd.DataFrame]
    groups: Callable[[], Mapping[str, str]] = dict
    # Keywords of the study that it is meant for.
    options: Mapping[str, Any] = field(default_factory=dict)


def _diabetes() -> pd.DataFrame:
    names = [
        "age", "sex", "body mass index", "blood pressure", "total cholesterol", "LDL cholesterol",
        "HDL cholesterol", "cholesterol / HDL", "log triglycerides", "blood sugar",
    ]  # fmt: skip
    features, response = _diabetes_arrays()
    return pd.DataFrame(features, columns=names).assign(progression=response)


def _diabetes_arrays() -> tuple[np.ndarray, np.ndarray]:
    """Importing scikit-learn would delay the first screen by a second, so try its files first."""
    package = find_spec("sklearn")
    folder = Path(package.origin if package and package.origin else "").parent / "datasets" / "data"
    try:
        with (
            gzip.open(folder / "diabetes_data_raw.csv.gz") as features,
            gzip.open(folder / "diabetes_target.csv.gz") as response,
        ):
            return np.loadtxt(features), np.loadtxt(response)
    except OSError:
        from sklearn.datasets import load_diabetes

        bunch = load_diabetes(scaled=False)
        return bunch.data, bunch.target


def _cars() -> pd.DataFrame:
    from vega_datasets import local_data

    cars = pd.DataFrame(json.loads(local_data.cars.raw()))
    cars["Year"] = cars["Year"].str[:4].astype("int64")
    return cars.rename(columns=lambda name: name.replace("_", " ").lower())


def _breast_cancer() -> pd.DataFrame:
    from sklearn.datasets import load_breast_cancer

    bunch = load_breast_cancer(as_frame=True)
    frame: pd.DataFrame = bunch.data.assign(malignant=np.where(bunch.target == 0, "yes", "no"))
    return frame


def _wines() -> pd.DataFrame:
    from sklearn.datasets import load_wine

    bunch = load_wine(as_frame=True)
    frame: pd.DataFrame = bunch.data.rename(columns=lambda name: name.replace("_", " "))
    return frame.assign(cultivar=np.array(["A", "B", "C"])[bunch.target])


_SYNTHETIC = "Synthetic, from this project's seeded generator."
DEFAULT = "diabetes"
SAMPLES = {
    "diabetes": Sample(
        "Diabetes: 442 patients",
        "progression",
        "Disease progression after one year. The blood lipids overlap heavily, and sex matters "
        "only beside the others.",
        "Efron, Hastie, Johnstone and Tibshirani (2004), from scikit-learn, unscaled.",
        _diabetes,
    ),
    "cars": Sample(
        "Cars: 406 models",
        "miles per gallon",
        "Fuel economy, with a category, a few blanks, and four measures of size that say one "
        "thing.",
        "Ramos and Donoho (1983), from vega-datasets.",
        _cars,
    ),
    "breast-cancer": Sample(
        "Breast cancer: 30 features, yes/no",
        "malignant",
        "Cell nuclei in tight clusters of features. All 30 together separate the tumours "
        "perfectly, so only a smaller model has odds ratios.",
        "Wolberg, Street and Mangasarian (1995), from scikit-learn.",
        _breast_cancer,
    ),
    "wines": Sample(
        "Wines: three outcomes with no order",
        "cultivar",
        "The chemistry of 178 Italian wines from three cultivars. A few measurements part them "
        "perfectly, so the model needs Firth's penalty.",
        "Forina and others, from scikit-learn.",
        _wines,
        options={"family": "multinomial", "firth": True},
    ),
    "wide": Sample(
        "Synthetic: 2,000 features",
        wide.RESPONSE,
        f"Named groups of correlated features. Only these {len(wide.TRUE_FEATURES)} make the "
        f"response: {', '.join(wide.TRUE_FEATURES)}.",
        _SYNTHETIC,
        wide.generate,
        wide.groups,
    ),
    "seedlings": Sample(
        "Seedlings: a count (synthetic)",
        "seedlings",
        "Seedlings in 400 plots. Only plant cover, soil moisture and grazing make the response.",
        _SYNTHETIC,
        designs.seedlings,
        options={"family": "poisson"},
    ),
    "ticks": Sample(
        "Ticks: a count that varies widely (synthetic)",
        "ticks",
        "Ticks in 400 plots, which vary far more than a Poisson model allows.",
        _SYNTHETIC,
        designs.ticks,
        options={"family": "negative_binomial"},
    ),
    "election": Sample(
        "Voters: a rating",
        "own position (left to right)",
        "Where 944 voters in the United States placed themselves in 1996, from 1 to 7.",
        "American National Election Studies (1996), from statsmodels.",
        designs.election,
        options={"family": "ordinal"},
    ),
    "trial": Sample(
        "Relapse: a time to an event (synthetic)",
        "months",
        "Months until relapse for 600 patients, some of whom had none while they were followed.",
        _SYNTHETIC,
        designs.trial,
        options={"family": "cox", "status": "relapse"},
    ),
}
