"""The tables and the models that are held to R. Both sides read them from here."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import workbench as wb
from sample_data import wide
from sample_data.catalogue import SAMPLES

RESULTS = Path(__file__).with_name("results.json")
OUTSIDE_RESULTS = Path(__file__).with_name("outside_results.json")
FAMILIES = ("linear", "logistic", "poisson", "negative_binomial", "ordinal", "cox")
RATINGS = ["poor", "fair", "good", "excellent"]


@dataclass(frozen=True)
class Case:
    # An outside case's takes the folder of reference files.
    load: Callable
    response: str
    # Keywords of `Study.start`, always with the family.
    options: dict
    # None stands for every column that has no other role.
    features: list | None = None
    curve: str | None = None
    interaction: tuple = ()
    hc3: bool = False
    level: float = 0.95
    predicted_rows: int = 3
    # Further estimators of results.R, each with how near it must come.
    peers: dict = field(default_factory=dict)
    # Whether R draws imputations of its own, so that only simulation error is left to compare.
    mice_imputes: bool = False

    @property
    def roles(self):
        keys = ("exposure", "status", "cluster", "weights")
        return [self.response, *(self.options[key] for key in keys if key in self.options)]

    def table(self, *folder):
        frame = self.load(*folder)
        return frame[[*self.features, *self.roles]] if self.features else frame

    def study(self, table):
        study = wb.Study.start(table, self.response, **self.options)
        study = study.curve(self.curve) if self.curve else study
        return study.interact(*self.interaction) if self.interaction else study

    def tables_for_r(self, table, study):
        """The table, or each of our imputations of it."""
        if "impute" not in self.options or self.mice_imputes:
            return [table]
        return [_completed(table, study, index) for index in range(self.options["impute"])]


def _completed(table, study, imputation):
    """The one use of internals, since nothing public gives the imputed values."""
    design = study.analysis.design.completed(imputation)
    gappy = map(design.variable, table.columns[table.isna().any()])
    return table.assign(**{v.name: v.in_own_units for v in gappy})


def as_csv(table):
    return table.to_csv(index=False, float_format="%.12g", lineterminator="\n")


def checksum(tables):
    return hashlib.sha256("".join(map(as_csv, tables)).encode()).hexdigest()[:16]


def synthetic(family, rows=300, groups=18, blanks=False):
    """With unequal groups, spreads and weights, a bend and ties, so that each convention shows."""
    random = np.random.RandomState(FAMILIES.index(family))
    site = np.sort(np.append(np.arange(groups), groups * random.rand(rows - groups) ** 2)).astype(
        int
    )
    random.shuffle(site)
    site_age, site_effect = random.standard_normal((2, groups))[:, site]
    age, dose = random.standard_normal((2, rows))
    age = 0.8 * age + 0.6 * site_age
    dose = 0.4 * age + 0.9 * dose
    arm, smoker = random.choice(3, rows, p=[0.45, 0.35, 0.2]), random.rand(rows) < 0.4
    years = random.uniform(0.5, 3, rows).round(2)
    signal = 0.4 * age - 0.15 * age**2 + dose * (0.3 - 0.2 * arm) + 0.3 * arm - 0.4 * smoker
    signal += 0.3 * site_effect
    frame = pd.DataFrame(
        {
            "age": (50 + 10 * age).round(1),
            "arm": np.array(["a", "b", "c"])[arm],
            "dose": np.exp(2 + 0.5 * dose).round(2),
            "smoker": smoker.astype(int),
            "site": [f"site {number}" for number in site],
            "stands for": (40 * np.exp(0.5 * random.standard_normal(rows) + 0.3 * arm)).round(1),
            "years": years,
            **_response(family, signal, years, 1 + smoker, random),
        }
    )
    if blanks:
        frame["dose"] = frame["dose"].mask(random.rand(rows) < np.where(age > 0, 0.3, 0.1))
        frame["smoker"] = frame["smoker"].mask(random.rand(rows) < 0.1)
    return frame


def _response(family, signal, years, spread, random):
    rows = len(signal)
    match family:
        case "linear":
            return {"y": (20 + 2 * signal + spread * random.standard_normal(rows)).round(2)}
        case "logistic":
            return {"y": np.where(signal + random.logistic(size=rows) > 0, "yes", "no")}
        case "poisson":
            return {"y": random.poisson(years * np.exp(signal))}
        case "negative_binomial":
            return {"y": random.poisson(years * np.exp(1 + signal) * random.gamma(2, 0.5, rows))}
        case "ordinal":
            cuts = np.digitize(signal + random.logistic(size=rows), [-1, 0, 1.5])
            return {"y": np.array(RATINGS)[cuts]}
    times, ends = random.exponential(20 * np.exp(-signal)), random.uniform(5, 50, rows)
    return {"y": np.ceil(np.minimum(times, ends)), "died": (times <= ends).astype(int)}


def _designs(family):
    own = {"ordinal": {"order": RATINGS}, "cox": {"status": "died"}}.get(family, {})

    def case(*parts, table=None, **more):
        options = {"family": family, **own} | {k: v for part in parts for k, v in part.items()}
        load = partial(synthetic, family, blanks="impute" in options, **table or {})
        return Case(load, "y", options, ["age", "arm", "dose", "smoker"], **more)

    groups, weights, imputed = {"cluster": "site"}, {"weights": "stands for"}, {"impute": 5}
    logs = {"log": ["dose", "y"] if family == "linear" else ["dose"]}
    exposure = {"exposure": "years"} if family in ("poisson", "negative_binomial") else {}
    shapes = {"curve": "age", "interaction": ("arm", "dose")}
    designs = {
        "plain": case(peers={"polr": 1e-3} if family == "ordinal" else {}),
        "groups": case(groups, peers={"vcovCL": 1e-9} if family == "linear" else {}),
        "over 2,000 groups": case(groups, table={"rows": 3000, "groups": 2001}),
        "weights": case(weights),
        "groups and weights": case(groups, weights),
        "imputed": case(imputed),
        "curve": case(curve="age"),
        "interaction": case(interaction=("arm", "dose")),
        "logarithms": case(logs),
        "all at once": case(groups, weights, imputed, logs, exposure, level=0.9, **shapes),
    }
    if exposure:
        designs["exposure"] = case(exposure)
    if family == "linear":
        designs["HC3"] = case(hc3=True)
        designs["HC3 with shapes"] = case(hc3=True, **shapes)
        designs["HC3, imputed"] = case(imputed, hc3=True)
        designs["curve of few rows"] = case(table={"rows": 80}, curve="age")
        designs["imputed by mice"] = case({"impute": 100}, mice_imputes=True)
    return {f"{family}: {name}": one for name, one in designs.items()}


def _sample(name):
    sample = SAMPLES[name]
    family = "logistic" if name == "breast-cancer" else "linear"
    features = {
        # Without the cars' names, which are set aside.
        "cars": ["cylinders", "horsepower", "weight in lbs", "acceleration", "year", "origin"],
        # All 30 separate the outcomes.
        "breast-cancer": ["mean radius", "mean texture", "mean smoothness", "worst symmetry"],
        "wide": list(wide.TRUE_FEATURES),
    }
    options = {"family": family, **sample.options}
    return Case(sample.load, sample.response, options, features.get(name))


def _outside_table(name, folder):
    frame = pd.read_csv(folder / "designs" / f"{name}.csv")
    if name == "gbsg":
        # In months, for many ties.
        return frame.drop(columns="pid").assign(rfstime=np.ceil(frame["rfstime"] / 30))
    return frame.assign(liked=frame["eval"] > 4) if "eval" in frame else frame


def _outside(name, response, family, features=None, options=None, **more):
    options = {"family": family, **(options or {})}
    return Case(partial(_outside_table, name), response, options, features, **more)


def _teaching(response, family, tolerance):
    case = partial(_outside, "TeachingRatings", response, family)
    features = ["gender", "beauty", "division"]
    return {
        f"teaching: {family}, groups": case(
            features, {"cluster": "prof"}, peers={"vcovCL": tolerance}
        ),
        f"teaching: {family}, weights": case(features, {"weights": "students"}),
        f"teaching: {family}, shapes": case(
            ["gender", "beauty", "age"],
            curve="age",
            interaction=("beauty", "gender"),
            predicted_rows=12,
        ),
    }


CASES = {
    **{name: case for family in FAMILIES for name, case in _designs(family).items()},
    **{f"sample: {name}": _sample(name) for name in SAMPLES if name != "wines"},
}
# Public tables in the folder that WORKBENCH_REFERENCE_DATA names.
OUTSIDE_CASES = {
    "chemists: poisson": _outside("bioChemists", "art", "poisson"),
    "chemists: negative_binomial": _outside("bioChemists", "art", "negative_binomial"),
    "insurance: exposure": _outside(
        "Insurance", "Claims", "poisson", ["District"], {"exposure": "Holders"}
    ),
    "values: ordinal": _outside(
        "WVS",
        "poverty",
        "ordinal",
        options={"order": ["Too Little", "About Right", "Too Much"]},
        peers={"polr": 1e-3},
    ),
    "cancer: cox": _outside("gbsg", "rfstime", "cox", options={"status": "status"}),
    "cancer: cox, weights": _outside(
        "gbsg",
        "rfstime",
        "cox",
        ["size", "nodes", "hormon"],
        {"status": "status", "weights": "age"},
    ),
    **_teaching("eval", "linear", 1e-9),
    # vcovCL corrects the residuals after it applies the working weights, and we do so before.
    **_teaching("liked", "logistic", 5e-4),
    "air: imputed by mice": _outside(
        "airquality", "Temp", "linear", options={"impute": 100}, mice_imputes=True
    ),
}
