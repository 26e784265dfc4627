"""Small synthetic tables that several test modules share."""

import numpy as np
import pandas as pd

import workbench as wb

WINE_KEPT = [
    "volatile acidity",
    "chlorides",
    "total sulfur dioxide",
    "density",
    "sulphates",
    "alcohol",
]
AWKWARD = ["y.1", "C [units]", "it's", "a:Q", "const", "**b**", "$a$", "=1+1", "<b>"]
MARKUP = "<img src=x onerror=alert(1)> ![x](http://localhost/x.png) \"\"\" ''' {{ 7*7 }} \\"


def noise(rows, names, seed=0):
    values = np.random.default_rng(seed).normal(size=(rows, len(names)))
    return pd.DataFrame(values, columns=list(names))


def linear(rows=120, seed=0):
    """`a` and `b` matter, `twin` repeats `a`, `c` is noise, and `site` has three levels."""
    frame = noise(rows, ["a", "b", "c", "twin", "y"], seed)
    frame["twin"] = frame["a"] + 0.4 * frame["twin"]
    frame["site"] = np.random.default_rng(seed + 1).choice(["east", "north", "west"], rows)
    frame["y"] += 2 * frame["a"] - frame["b"] + 1.5 * (frame["site"] == "west")
    return frame[["a", "b", "c", "twin", "site", "y"]]


def bent(rows=400, seed=0):
    """As `linear`, but `c` has a U shape, and `a` and `b` interact."""
    frame = linear(rows, seed)
    return frame.assign(y=frame["y"] + 0.6 * frame["c"] ** 2 + 0.7 * frame["a"] * frame["b"])


FAMILIES = ("linear", "logistic", "poisson", "negative_binomial", "ordinal", "cox")


def of_family(family, frame, score, seed=0):
    """The frame with a response `y` whose linear predictor is `score`, and the study's options."""
    random, options = np.random.default_rng(seed + 1000), {"family": family}
    score, rows = np.asarray(score), len(frame)
    if family == "cox":
        times, ends = random.exponential(np.exp(-score)), random.exponential(2, rows)
        frame = frame.assign(died=(times < ends).astype(int))
        return frame.assign(y=np.minimum(times, ends).round(2)), options | {"status": "died"}
    responses = {
        "linear": lambda: score + random.normal(size=rows),
        "logistic": lambda: (score + random.logistic(size=rows) > 0).astype(int),
        "poisson": lambda: random.poisson(np.exp(score + 0.5)),
        "negative_binomial": lambda: random.poisson(
            np.exp(score + 0.5) * random.gamma(2, 0.5, rows)
        ),
        "ordinal": lambda: 1 + np.searchsorted([-1.5, 0, 1], score + random.logistic(size=rows)),
    }
    return frame.assign(y=responses[family]()), options


def usual(family, rows=300, seed=0):
    """`linear`'s features, with a response of this family."""
    frame = linear(rows, seed).drop(columns="y")
    return of_family(
        family, frame, 0.6 * frame["a"] - 0.4 * frame["b"] + 0.6 * (frame["site"] == "west"), seed
    )


def designed(family, **design):
    """As `usual`, with the columns for any design, and blanks where they are to be imputed."""
    frame, options = usual(family)
    frame = frame.assign(group=np.arange(300) // 10, weight=1 + np.arange(300) % 3)
    frame["a"] = frame["a"].where(frame.index % 9 > 0) if "impute" in design else frame["a"]
    return frame, options | design | {"ignore": sorted({"group", "weight"} - set(design.values()))}


def awkward(rows=80):
    frame = noise(rows, AWKWARD, seed=3)
    levels = ["=2+2", "**x**", "<i>", "'quoted", "@home"]
    frame["@kind"] = np.random.default_rng(4).choice(levels, rows)
    frame["=y <u>"] = frame[AWKWARD].sum(axis=1) + noise(rows, "e", seed=5)["e"]
    return frame


def wine(reference_data):
    table = wb.read_table(reference_data / "regression" / "winequality-red.csv")
    return wb.Study.start(table, "quality")


def terms(model):
    return {term["term"]: term for term in model["terms"]}
