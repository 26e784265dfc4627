"""Synthetic samples of a count and of a censored time, and a real one of a rating.

A saved study refers to a sample's values, so they must never change. The draws come from numpy's
frozen RandomState stream, and are rounded.
"""

import numpy as np
import pandas as pd


def _features(random: np.random.RandomState, rows: int) -> tuple[np.ndarray, ...]:
    """Six standard scores, of which the first two overlap."""
    scores = random.standard_normal((6, rows))
    scores[1] = 0.8 * scores[0] + 0.6 * scores[1]
    return tuple(scores)


def _counts(seed: int, theta: float | None) -> tuple[pd.DataFrame, np.ndarray]:
    random, rows = np.random.RandomState(seed), 400
    cover, height, wet, slope, stones, light = _features(random, rows)
    grazed = random.rand(rows) < 0.4
    means = np.exp(1 + 0.45 * cover + 0.3 * wet - 0.5 * grazed)
    means *= random.gamma(theta, 1 / theta, rows) if theta else 1
    frame = pd.DataFrame(
        {
            "plant cover (%)": (50 + 12 * cover).round(),
            "plant height (cm)": (40 + 9 * height).round(),
            "soil moisture (%)": (25 + 5 * wet).round(1),
            "slope": np.abs(8 * slope).round(1),
            "stones (%)": (20 + 5 * stones).round(),
            "light (klx)": (60 + 10 * light).round(),
            "grazed": np.where(grazed, "yes", "no"),
        }
    )
    return frame, random.poisson(means)


def seedlings() -> pd.DataFrame:
    frame, counts = _counts(11, None)
    return frame.assign(seedlings=counts)


def ticks() -> pd.DataFrame:
    frame, counts = _counts(12, 1.2)
    return frame.assign(ticks=counts)


def trial() -> pd.DataFrame:
    random, rows = np.random.RandomState(13), 600
    size, marker, age, weight, pressure, _ = _features(random, rows)
    arm, stage = random.randint(2, size=rows), random.choice(3, rows, p=[0.4, 0.4, 0.2])
    hazards = np.exp(0.4 * size + 0.25 * age - 0.5 * arm + 0.45 * stage) / 50
    times, ends = random.exponential(1 / hazards), random.uniform(12, 60, rows)
    return pd.DataFrame(
        {
            "arm": np.array(["control", "treated"])[arm],
            "stage": np.array(["I", "II", "III"])[stage],
            "tumour size (mm)": (30 + 8 * size).round(),
            "marker": (5 + 1.2 * marker).round(2),
            "age": (62 + 9 * age).round(),
            "weight (kg)": (76 + 12 * weight).round(),
            "blood pressure": (130 + 14 * pressure).round(),
            "relapse": np.where(times <= ends, "yes", "no"),
            "months": np.ceil(np.minimum(times, ends)),
        }
    )


def election() -> pd.DataFrame:
    from statsmodels.datasets import anes96

    names = {
        "age": "age",
        "educ": "education (1 to 7)",
        "income": "income (1 to 24)",
        "TVnews": "days of TV news a week",
        "logpopul": "log population",
        "ClinLR": "view of Clinton (left to right)",
        "DoleLR": "view of Dole (left to right)",
        "selfLR": "own position (left to right)",
    }
    frame: pd.DataFrame = anes96.load_pandas().data[list(names)].rename(columns=names).round(3)
    return frame
