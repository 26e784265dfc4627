"""How often the interval that the program says to report covers the truth, design by design.

`python -m benchmarks.coverage_designs [TRIALS]` prints the table in docs/intervals.md. All the data
are synthetic. Where the program asks for something first, such as HC3 errors, that is done.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import workbench as wb
from tests.support.tables import FAMILIES, noise, of_family
from workbench.inference.interval_advice import ToReport, interval_advice
from workbench.models import families

# A study, and the true coefficient of each term that is judged.
Trial = tuple[wb.Study, dict[str, float]]


def _groups(family: str, seed: int) -> Trial:
    """15 groups of 3 to 60 rows. Half of the feature's variance lies between them."""
    groups = np.repeat(np.arange(15), np.geomspace(3, 60, 15).astype(int))
    shared = noise(15, "xe", seed + 10**6).iloc[groups].reset_index(drop=True)
    frame = (noise(len(groups), "xz", seed) + shared[["x", "x"]].to_numpy() * [1, 0]).assign(
        g=groups
    )
    frame, options = of_family(family, frame, 0.5 * frame["z"] + shared["e"], seed)
    return wb.Study.start(frame, "y", cluster="g", **options), {"x": 0.0}


def _focus(family: str, seed: int) -> Trial:
    """30 candidates, of which four add 0.6 each to the variable and 0.15 each to the response."""
    frame = noise(200 if family == "linear" else 400, ["x", *(f"z{i}" for i in range(29))], seed)
    shared = frame[["z0", "z1", "z2", "z3"]].sum(axis=1)
    frame["x"] += 0.6 * shared
    frame, options = of_family(family, frame, 0.2 * frame["x"] + 0.15 * shared, seed)
    return wb.Study.start(frame, "y", **options).focus("x").recommend(), {"x": 0.2}


def _weights(seed: int) -> Trial:
    """Rows with a high response are sampled up to five times as often."""
    frame = noise(1000, "xy", seed).assign(y=lambda f: f["y"] + 0.5 * f["x"])
    chances = np.interp(frame["y"], [-1.5, 1.5], [0.1, 0.5])
    sample = frame.assign(w=1 / chances)[np.random.default_rng(seed + 10**6).random(1000) < chances]
    return wb.Study.start(sample, "y", weights="w"), {"x": 0.5}


def _missing(seed: int) -> Trial:
    """30% of the feature is blank, more often where the response is high."""
    frame = noise(300, "xzy", seed).assign(x=lambda f: f["x"] + 0.5 * f["z"])
    frame["y"] += 0.5 * frame["x"] + 0.3 * frame["z"]
    pull = frame["y"] + np.random.default_rng(seed + 10**6).logistic(size=300)
    frame["x"] = frame["x"].mask(pull > pull.quantile(0.7))
    return wb.Study.start(frame, "y", impute=20), {"x": 0.5}


def _spread(seed: int) -> Trial:
    """The 25 rows of one level vary six times as much as the other 225, and a rule then selects."""
    frame = noise(250, "abcdey", seed).assign(kind=np.repeat(["p", "q", "r"], [125, 100, 25]))
    is_wide = frame["kind"] == "r"
    frame["y"] = frame["y"] * np.where(is_wide, 6, 1) + 3 * is_wide + frame["a"]
    return wb.Study.start(frame, "y").apply_suggestions(), {"kind[r]": 3.0}


def _noise(family: str, seed: int) -> Trial:
    """The best of 20 noise features."""
    frame = noise(150, [f"x{i}" for i in range(20)], seed)
    frame, options = of_family(family, frame, np.zeros(150), seed)
    study = wb.Study.start(frame, "y", **options)
    best = study.analysis.most_relevant(study.features)[0]
    return study.apply_suggestions(study.analysis.relevance_of(best) - 1e-6), {best: 0.0}


def _wandering(values: pd.DataFrame, alike: float) -> pd.DataFrame:
    """Each column as a series with that autocorrelation, and a variance of 1."""
    first = values.iloc[:1].to_numpy() / np.sqrt(1 - alike**2)
    series = lfilter([np.sqrt(1 - alike**2)], [1, -alike], np.vstack([first, values[1:]]), axis=0)
    return pd.DataFrame(series, columns=values.columns)


def _mixed(slope: str | None, seed: int) -> Trial:
    """The 15 unequal groups again. With `slope`, each has a slope of its own too."""
    frame = _groups("linear", seed)[0].table.frame
    own = noise(15, "s", seed + 2 * 10**6)["s"].to_numpy()[frame["g"]]
    frame = frame.assign(y=frame["y"] + 0.5 * bool(slope) * own * frame["x"])
    return wb.Study.start(frame, "y", random=["g"], slope=slope), {"x": 0.0}


def _within(family: str, seed: int) -> Trial:
    """40 groups of 6, whose levels go with the feature. A panel's noise drifts within a group."""
    level = noise(40, "l", seed + 10**6)["l"].to_numpy().repeat(6)
    frame = _wandering(noise(240, "xe", seed), 0.7).assign(g=np.arange(240) // 6)
    drift = frame.pop("e") * (family == "linear")
    frame["x"] += level
    frame, options = of_family(family, frame, 0.3 * frame["x"] + 0.5 * level + drift, seed)
    return wb.Study.start(frame, "y", within="g", **options), {"x": 0.3}


def _survey(seed: int) -> Trial:
    """15 strata of 2 units of 20 rows, with unequal weights. Units share part of both columns."""
    units = np.arange(600) // 20
    shared = noise(30, "xy", seed + 10**6).iloc[units].reset_index(drop=True)
    frame = (noise(600, "xy", seed) + 0.5 * shared).assign(stratum=units // 2, psu=units % 2)
    frame = frame.assign(y=frame["y"] + 0.3 * frame["x"], w=1 + units // 2 % 3)
    return wb.Study.start(frame, "y", strata="stratum", cluster="psu", weights="w"), {"x": 0.3}


def _series(seed: int) -> Trial:
    """The feature and the noise both have an autocorrelation of 0.7."""
    frame = _wandering(noise(200, "xy", seed), 0.7).assign(t=np.arange(200))
    return wb.Study.start(frame.assign(y=frame["y"] + 0.3 * frame["x"]), "y", time="t"), {"x": 0.3}


SCENARIOS: dict[str, Callable[[int], Trial]] = {
    "15 unequal groups, linear": partial(_groups, "linear"),
    "Sampling weights": _weights,
    "One level with six times the spread": _spread,
    "15 unequal groups, logistic": partial(_groups, "logistic"),
    "15 unequal groups, ordinal": partial(_groups, "ordinal"),
    "15 unequal groups, cox": partial(_groups, "cox"),
    "A random intercept, 15 unequal groups": partial(_mixed, None),
    "A random slope too": partial(_mixed, "x"),
    **{
        f"Within 40 groups, {name}": partial(_within, name)
        for name, family in families.FAMILIES.items()
        if "within" in family.designs
    },
    "A survey of 30 units in 15 strata": _survey,
    "A series of 200": _series,
    "A variable of interest, linear": partial(_focus, "linear"),
    "A variable of interest, logistic": partial(_focus, "logistic"),
    "30% of a feature missing at random": _missing,
    **{f"The best of 20 noise features, {family}": partial(_noise, family) for family in FAMILIES},
}


@dataclass(frozen=True)
class Coverage:
    share: float
    width: float
    count: int
    kinds: str


def coverage(scenario: Callable[[int], Trial], trials: int) -> Coverage:
    rows = []
    for seed in range(trials):
        study, truths = scenario(seed)
        comparison = study.compare()
        if (answer := interval_advice(comparison).answer) and answer.option == "hc3":
            comparison = study.compare(hc3=True)
        elif answer:
            comparison = study.reconfigure(study.options.answered(answer)).compare()
        kind = interval_advice(comparison).kind
        for term in (term for term in comparison.after.terms if term.term in truths):
            low, high = term.adjusted_ci if kind is ToReport.ADJUSTED else term.ci
            rows.append((low <= truths[term.term] <= high, high - low, str(kind).split(",")[0]))
    found = pd.DataFrame(rows, columns=["covers", "width", "kind"])
    kinds = ", ".join(found["kind"].value_counts().index)
    return Coverage(found["covers"].mean(), found["width"].median(), len(found), kinds)


def main(trials: int = 1000) -> None:
    print("| Scenario | Interval | Intervals | Covers | Median width |\n|---|---|---|---|---|")
    for name, scenario in SCENARIOS.items():
        found = coverage(scenario, trials)
        error = np.sqrt(found.share * (1 - found.share) / found.count)
        cells = (
            found.kinds,
            f"{found.count:,}",
            f"{found.share:.1%} ± {error:.1%}",
            f"{found.width:.2f}",
        )
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
