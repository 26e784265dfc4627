"""The false coverage rate of the intervals that `advise` ends with.

`python -m benchmarks.coverage_advice [TRIALS [SEED]]` prints the tables in docs/intervals.md. The
features are real, from scikit-learn, statsmodels and vega-datasets, and the responses are
synthetic. An interval's target is its coefficient in the selected model, with that model's scales
and shapes, fitted to many fresh responses on the same rows.
"""

import sys
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
import statsmodels.api as sm
from sklearn import datasets

import workbench as wb
from sample_data.catalogue import SAMPLES
from workbench.inference.coefficient_estimates import to_report
from workbench.inference.comparison import Comparison
from workbench.models.arrays import Floats
from workbench.models.blas import one_thread
from workbench.models.fit import Fit
from workbench.models.variables import Variable
from workbench.selection.rowset import RowSet

TRUTHS = "fitted", "two strong", "all marginal", "weak bend", "none"
_FRESH = 80


def _sample(name: str) -> pd.DataFrame:
    """With its own response last, which only the fitted truth uses."""
    frame = SAMPLES[name].load()
    response = pd.factorize(frame.pop(SAMPLES[name].response), sort=True)[0]
    return frame.select_dtypes("number").assign(real=response).dropna()


def _statsmodels(name: str) -> pd.DataFrame:
    data = getattr(sm.datasets, name).load_pandas()
    real = np.asarray(data.endog, dtype=float).reshape(len(data.exog), -1)
    return pd.DataFrame(data.exog).assign(
        real=real[:, 0] / (real.sum(axis=1) if real.shape[1] > 1 else 1)
    )


def _wine() -> pd.DataFrame:
    frame = datasets.load_wine(as_frame=True).data
    return pd.DataFrame(frame.assign(real=frame.pop("alcohol")))


@dataclass(frozen=True)
class Design:
    table: Callable[[], pd.DataFrame]
    rows: int
    family: str = "linear"
    options: Mapping[str, Any] = field(default_factory=dict)
    # Whether the person drops the advised member of the closest pair, to keep its twin.
    swaps: bool = False
    # Whether the response is skewed, so that its logarithm is in question.
    is_skewed: bool = False


def _star() -> pd.DataFrame:
    return _statsmodels("star98").iloc[:, [*range(12), -1]]


DESIGNS = {
    "Diabetes": Design(lambda: _sample("diabetes"), 442),
    "Diabetes, 60 rows": Design(lambda: _sample("diabetes"), 60),
    "Wine, skewed response": Design(_wine, 178, is_skewed=True),
    "Breast cancer": Design(lambda: _sample("breast-cancer"), 200),
    "Breast cancer, twin swapped": Design(lambda: _sample("breast-cancer"), 200, swaps=True),
    "Diabetes, twin swapped": Design(lambda: _sample("diabetes"), 200, swaps=True),
    "Schools, logistic": Design(_star, 303, "logistic"),
    "Health visits, Poisson": Design(lambda: _statsmodels("randhie"), 300, "poisson"),
    "Cars, negative binomial": Design(lambda: _sample("cars"), 250, "negative_binomial"),
    "Marriages, ordinal": Design(lambda: _statsmodels("fair"), 300, "ordinal"),
    "Diabetes, Cox": Design(lambda: _sample("diabetes"), 250, "cox", {"status": "ended"}),
    "Wine, 30 groups": Design(_wine, 178, options={"cluster": "group"}),
    "Marriages, weights": Design(lambda: _statsmodels("fair"), 300, options={"weights": "weight"}),
    "Diabetes, imputed": Design(lambda: _sample("diabetes"), 250, options={"impute": 5}),
    "Wine, multinomial": Design(_wine, 178, "multinomial"),
}


def _signal(scores: Floats, real: Floats, truth: str, random: np.random.Generator) -> Floats:
    """In units of the noise. `scores` are the standardised features."""
    rows, count = scores.shape
    first, second = random.choice(count, 2, replace=False)
    if truth == "fitted":
        fitted = scores @ np.linalg.lstsq(scores, real - real.mean())[0]
        return np.asarray(fitted / max((real - fitted).std(), fitted.std() / 1.5))
    if truth == "all marginal":
        return np.asarray(scores @ random.choice([-2.0, 2.0], count) / np.sqrt(rows))
    signal = 8 * (
        scores[:, first] + scores[:, second] * np.sign(scores[:, first] @ scores[:, second])
    )
    if truth == "weak bend":
        bend = scores[:, first].clip(-2.5, 2.5) ** 2
        signal += 3 * (bend - bend.mean()) / (bend.std() or 1.0)
    return np.asarray(signal / np.sqrt(rows) * (truth != "none"))


def _responses(
    design: Design, signal: Floats, copies: int, random: np.random.Generator
) -> dict[str, Any]:
    """For the rows, `copies` times over. A signal of 1 / √rows is about one standard error."""
    eta = np.tile(signal.clip(-4, 4) if design.family != "linear" else signal, copies)
    noise = random.normal(size=len(eta))
    if "cluster" in design.options:
        shared = random.normal(size=(copies, 30))[:, np.arange(len(signal)) % 30].ravel()
        noise = np.sqrt(0.7) * noise + np.sqrt(0.3) * shared
    match design.family:
        case "logistic":
            return {"y": (2 * eta + random.logistic(size=len(eta)) > 0).astype(int)}
        case "poisson":
            return {"y": random.poisson(3 * np.exp(0.55 * eta))}
        case "negative_binomial":
            return {"y": random.poisson(3 * np.exp(0.8 * eta) * random.gamma(3, 1 / 3, len(eta)))}
        case "ordinal":
            return {
                "y": np.searchsorted([-1.2, 0, 1.2], 1.8 * eta + random.logistic(size=len(eta)))
            }
        case "multinomial":
            etas = np.column_stack([0 * eta, 2.4 * eta, 1.2 * np.abs(eta) - 1.2 * eta])
            return {"y": (etas + random.gumbel(size=etas.shape)).argmax(axis=1)}
        case "cox":
            times, ends = random.exponential(np.exp(-1.2 * eta)), random.exponential(2.5, len(eta))
            return {"y": np.minimum(times, ends), "ended": (times < ends).astype(int)}
    return {"y": np.exp(0.25 * (eta + noise)) if design.is_skewed else eta + noise}


def _advised(design: Design, frame: pd.DataFrame) -> wb.Study:
    start = wb.Study.start(frame, "y", family=design.family, **design.options)
    study = start.advise()
    if not (design.swaps and study.kept and study.dropped):
        return study
    pairs = product(study.kept, study.dropped)
    member, _ = max(pairs, key=lambda pair: abs(study.analysis.strength_between(*pair)))
    return study.drop(member, "its twin is easier to measure").advise()


def _limit(fit: Fit, whole: pd.DataFrame, fresh: dict[str, Floats]) -> Fit | None:
    """The same terms on the rows without their blanks, for many fresh responses."""
    rows = np.tile(np.arange(len(whole)), _FRESH)
    outcome = fit.outcome.take(rows)
    observed = replace(outcome.observed, values=outcome.observed.scale.forward(fresh["y"]))
    roles = {role: replace(part, values=fresh[part.name]) for role, part in outcome.roles.items()}
    variables = {
        v.name: replace(v, filled=None, imputed=None, values=_values(v, whole)[rows])
        for v in fit.design.variables
    }
    design = replace(
        fit.design,
        outcome=replace(outcome, observed=observed, roles=roles),
        by_name=variables,
        row_numbers=rows,
    )
    solution = RowSet(design).solve(design.names)
    return fit.family.fit(design, solution) if solution else None


def _values(variable: Variable, whole: pd.DataFrame) -> Floats:
    if variable.imputed is None:
        return variable.values
    return variable.scale.forward(whole[variable.name].to_numpy(float))


def trials(
    name: str, truth: str, count: int, seed: int
) -> Iterator[tuple[Comparison | None, Floats]]:
    """Each study, and the targets of its slopes. None where the advice keeps nothing."""
    design = DESIGNS[name]
    random = np.random.default_rng([seed, list(DESIGNS).index(name), TRUTHS.index(truth)])
    table = design.table().sample(design.rows, random_state=0).reset_index(drop=True).astype(float)
    real = table.pop("real").to_numpy()
    scores = ((table - table.mean()) / table.std()).to_numpy()
    extra = {"group": np.arange(design.rows) % 30, "weight": random.uniform(1, 5, design.rows)}
    for _ in range(count):
        signal = _signal(scores, real, truth, random)
        frame = table.assign(**_responses(design, signal, 1, random))
        frame = frame.assign(**{n: one for n, one in extra.items() if n in design.options.values()})
        if "impute" in design.options:
            gappy = table.columns[2:5]
            frame[gappy] = frame[gappy].mask(random.random((design.rows, 3)) < 0.15)
        study = _advised(design, frame)
        if not study.kept:
            yield None, np.empty(0)
            continue
        comparison = study.compare()
        limit = _limit(comparison.after.fit, table, _responses(design, signal, _FRESH, random))
        assert limit is not None
        yield comparison, limit.combine(limit.slope_weights)[0]


@one_thread()
def scenario(name: str, truth: str, count: int = 100, seed: int = 0) -> dict[str, Any]:
    """A study that reports no interval has missed none."""
    misses, widths, strong = np.zeros((count, 2)), [], []
    for trial, (comparison, targets) in enumerate(trials(name, truth, count, seed)):
        if comparison is None:
            continue
        model, missed = comparison.after, []
        for term, target in zip((t for t in model.terms if not t.redundant), targets, strict=True):
            low, high = to_report(comparison, model, term)[0]
            if low < high:
                missed.append([not low <= target <= high, not term.ci[0] <= target <= term.ci[1]])
                widths.append((high - low) / (term.ci[1] - term.ci[0]))
                strong += widths[-1:] * (abs(term.estimate) > 6 * term.se)
        misses[trial] = np.mean(missed, axis=0) if missed else 0.0
    rate, ordinary = misses.mean(axis=0)
    error = misses[:, 0].std(ddof=1) / np.sqrt(count)
    return {
        "design": name,
        "truth": truth,
        "rate": rate,
        "error": error,
        "ordinary": ordinary,
        "widths": widths,
        "strong": strong,
    }


def _median(parts: pd.Series) -> float:
    return float(np.median([width for part in parts for width in part]))


def main(count: int = 200, seed: int = 0) -> None:
    names, truths = zip(*product(DESIGNS, TRUTHS), strict=True)
    with ProcessPoolExecutor() as pool:
        runs = pool.map(partial(scenario, count=count, seed=seed), names, truths)
        found = pd.DataFrame(list(runs))
    print(f"| Design | {' | '.join(map(str.capitalize, TRUTHS))} | Ordinary, worst | Width |")
    print("|---" * (len(TRUTHS) + 3) + "|")
    for name, own in found.groupby("design", sort=False):
        rates = " | ".join(f"{rate:.1%}" for rate in (*own["rate"], own["ordinary"].max()))
        print(f"| {name} | {rates} | {_median(own['widths']):.2f} |")
    worst = found.sort_values("rate").iloc[-1]
    print(
        f"\nMean {found['rate'].mean():.1%}, worst {worst['rate']:.1%} ± {worst['error']:.1%}; "
        f"ordinary {found['ordinary'].mean():.1%}. Median width {_median(found['widths']):.2f}, "
        f"and {_median(found['strong']):.2f} where |t| > 6."
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
