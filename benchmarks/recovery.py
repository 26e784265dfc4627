"""How often the advice finds what is there, and nothing where there is nothing.

`python -m benchmarks.recovery [TRIALS]` prints the table in docs/advice.md. All the data
are synthetic and seeded.
"""

import sys
from collections.abc import Callable
from functools import partial

import numpy as np

import workbench as wb
from tests.support.tables import FAMILIES, noise, of_family

_EFFECTS = [0.4, -0.4, 0.35, -0.35, 0.3]


def _study(family: str, rows: int, features: int, effects: list[float], seed: int) -> wb.Study:
    frame = noise(rows, [f"x{index}" for index in range(features)], seed)
    frame, options = of_family(family, frame, frame.iloc[:, : len(effects)] @ effects, seed)
    return wb.Study.start(frame, "y", **options)


def _nothing(family: str, rows: int, features: int, seed: int) -> bool:
    return not _study(family, rows, features, [], seed).recommend().kept


def _all_five(family: str, seed: int) -> bool:
    return {f"x{i}" for i in range(5)} <= set(
        _study(family, 1200, 40, _EFFECTS, seed).recommend().kept
    )


def _no_shape(family: str, seed: int) -> bool:
    return not _study(family, 500, 12, _EFFECTS, seed).recommend(shapes=True).shapes


def _explains_nothing(family: str, rows: int, features: int, seed: int) -> bool:
    return not _study(family, rows, features, [], seed).advise().kept


def _outcomes_kept(size: float, seed: int) -> set[str]:
    """Four unordered outcomes. Each of five features raises the odds of one of them."""
    frame, random = (
        noise(1200, [f"x{index}" for index in range(40)], seed),
        np.random.default_rng(seed + 1),
    )
    etas = size * frame.iloc[:, :5].to_numpy() @ np.eye(4)[[0, 1, 2, 3, 0]]
    frame["y"] = np.array(list("abcd"))[(etas + random.gumbel(size=etas.shape)).argmax(axis=1)]
    return set(wb.Study.start(frame, "y", family="multinomial").advise().kept)


def _others_kept(seed: int) -> int:
    return len(set(_study("linear", 300, 16, [0.5, 0.4], seed).advise().kept) - {"x0", "x1"})


SCENARIOS: dict[str, Callable[[int], bool]] = {
    "Noise, 60 x 1,000: nothing is recommended": partial(_nothing, "linear", 60, 1000),
    "Noise, 2,000 x 20: nothing is recommended": partial(_nothing, "linear", 2000, 20),
    "Noise, 200 x 30, yes/no: nothing is recommended": partial(_nothing, "logistic", 200, 30),
    "Noise, 300 x 16: the advice keeps nothing": partial(_explains_nothing, "linear", 300, 16),
    "Noise, 60 x 1,000: the advice keeps nothing": partial(_explains_nothing, "linear", 60, 1000),
    **{
        f"5 true features among 40 in 1,200 rows, {f}: all 5 are kept": partial(_all_five, f)
        for f in FAMILIES
    },
    "5 true features among 40 in 1,200 rows, 4 outcomes: the advice keeps all 5": lambda seed: (
        {f"x{index}" for index in range(5)} <= _outcomes_kept(0.5, seed)
    ),
    "Noise, 1,200 x 40, 4 outcomes: the advice keeps nothing": lambda seed: (
        not _outcomes_kept(0.0, seed)
    ),
    **{
        f"Straight data, 500 x 12, {f}: no shape is suggested": partial(_no_shape, f)
        for f in FAMILIES[:2]
    },
}


def main(trials: int = 100) -> None:
    print(f"| Scenario | Of {trials} trials |\n|---|---|")
    for name, scenario in SCENARIOS.items():
        print(f"| {name} | {np.mean(list(map(scenario, range(trials)))):.0%} |", flush=True)
    others = np.mean(list(map(_others_kept, range(trials))))
    print(f"| 2 true features among 16 in 300 rows: others that the advice keeps | {others:.2f} |")
    for rows, features in ((60, 1000), (2000, 20)):
        studies = (_study("linear", rows, features, [], seed) for seed in range(trials // 5))
        scores = np.array([study.recommend().validate()["score"] for study in studies], dtype=float)
        name = f"Noise, {rows:,} x {features:,}: the mean validated R² of {len(scores)} trials"
        print(f"| {name} | {scores.mean():.3f} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
