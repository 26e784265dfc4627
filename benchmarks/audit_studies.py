"""Seeded synthetic studies for the audit, in every kind of outcome, design and aim."""

from typing import Any

import numpy as np
import pandas as pd

import workbench as wb
from tests.support.tables import FAMILIES, of_family
from workbench.storage.source import Source

# The two counts have no common factor, so consecutive seeds go through every pair.
_OUTCOMES = (*FAMILIES, "multinomial", "trials", "exposure", "entry", "firth")
_DESIGNS: list[dict[str, Any]] = [
    {},
    {"cluster": "group"},
    {"weights": "weight"},
    {"impute": 3},
    {"holdout": 0.4},
    {"within": "group"},
    {"random": ["group"]},
    {"strata": "stratum", "cluster": "group", "weights": "weight"},
    {"time": "turn"},
    {"frequency": "alike"},
    {"randomised": "smokes", "adjust_for": ["year"], "planned": True},
    {"fill_median": True, "cluster": "group", "holdout": 0.3},
]
_DESIGN_OPTIONS = "within", "random", "time", "frequency", "firth", "trials"


def synthetic_study(seed: int) -> tuple[wb.Study, Source]:
    """Awkward in ordinary ways: few rows, overlap, skew, a rare level, and odd units."""
    random = np.random.default_rng(seed)
    design = _DESIGNS[seed % len(_DESIGNS)]
    frame, signal = _features(random)
    frame, options = _with_outcome(_OUTCOMES[seed % len(_OUTCOMES)], frame, signal, random)
    source = Source("t.csv", _with_design(frame, design, random).to_csv(index=False).encode())
    study = wb.Study.start(source.read({}), "y", **options, **design)
    match 1 if design.get("planned") else random.integers(6):
        case 0:
            study = study.recommend(shapes=True)
        case 1:
            study = study if design.get("planned") else study.drop("twin")
            study = study.curve("year").interact("dose", "smokes")
        case 2:
            study = study.focus("smokes").advise()
        case 3:
            study = study.advise("predict")
        case _:
            study = study.advise()
    return study.confirm() if "holdout" in design and study.kept else study, source


def is_refused_by_name(problem: wb.WorkbenchError) -> bool:
    """A combination that is not supported, as against a study that should have worked."""
    said = str(problem)
    is_combination = "cannot be combined" in said or "does not work with" in said
    return is_combination and ("predict" in said or any(name in said for name in _DESIGN_OPTIONS))


def _features(random: np.random.Generator) -> tuple[pd.DataFrame, np.ndarray]:
    rows = int(random.choice([60, 120, 400]))
    a, b, c, d, e = random.normal(size=(5, rows))
    sites = random.choice(["east", "north", "west", "isle"], rows, p=[0.4, 0.3, 0.27, 0.03])
    frame = pd.DataFrame(
        {
            "income": np.exp(10 + 0.7 * a).round(),
            "dose": (0.02 + 0.003 * b).round(5),
            "twin": b + 0.4 * c,
            "year": (1970 + 8 * d).round(),
            "smokes": (e > 0.5).astype(int),
            "area": sites,
        }
    )
    parts = np.column_stack([a, b, d**2 - 1, e > 0.5, sites == "north", a * b])
    signal = parts @ (random.choice([0.0, 0.2, 0.6], 6) * random.choice([-1, 1], 6))
    return frame, signal.clip(-3, 3)


def _with_outcome(
    kind: str, frame: pd.DataFrame, signal: np.ndarray, random: np.random.Generator
) -> tuple[pd.DataFrame, dict[str, Any]]:
    rows, seed = len(frame), int(random.integers(10_000))
    sizes = random.integers(2, 40, rows)
    match kind:
        case "multinomial":
            best = (np.outer(signal, [0, 1, -1]) + random.gumbel(size=(rows, 3))).argmax(axis=1)
            return frame.assign(y=np.array(["ash", "elm", "oak"])[best]), {"family": kind}
        case "trials":
            successes = random.binomial(sizes, 1 / (1 + np.exp(-signal)))
            return frame.assign(y=successes, sown=sizes), {"trials": "sown"}
        case "exposure":
            frame, options = of_family("poisson", frame, signal + np.log(sizes / 10), seed)
            return frame.assign(months=sizes), options | {"exposure": "months"}
        case "entry":
            frame, options = of_family("cox", frame, signal, seed)
            joined = random.uniform(0, 0.5, rows).round(2)
            later = (frame["y"] + joined + 0.01).round(2)
            return frame.assign(y=later, joined=joined), options | {"entry": "joined"}
        case "firth":
            frame, options = of_family("logistic", frame, 2 * signal - 1, seed)
            return frame, options | {"firth": True}
    frame, options = of_family(kind, frame, signal, seed)
    return frame, options


def _with_design(
    frame: pd.DataFrame, design: dict[str, Any], random: np.random.Generator
) -> pd.DataFrame:
    rows = np.arange(len(frame))
    columns = {
        "group": rows % 15,
        "stratum": rows % 5,
        "weight": random.uniform(1, 6, len(rows)),
        "turn": rows,
        "alike": random.integers(1, 4, len(rows)),
    }
    if "impute" in design or "fill_median" in design:
        frame = frame.assign(dose=frame["dose"].mask(random.random(len(rows)) < 0.15))
    named = [one[0] if isinstance(one, list) else one for one in design.values()]
    return frame.assign(**{name: one for name, one in columns.items() if name in named})
