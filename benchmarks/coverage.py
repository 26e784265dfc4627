"""How often each kind of 95% interval covers its target after a selection.

`python -m benchmarks.coverage` prints the table in docs/intervals.md. A coefficient's target is its
value in the selected model, fitted to the noise-free response on the same rows.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

import workbench as wb
from workbench.inference.model import Model

ROWS, FEATURES, THRESHOLD = 40, 12, 0.3
KINDS = ("ordinary", "adjusted", "confirmed")


@dataclass(frozen=True)
class Scenario:
    correlation: float
    effects: tuple[float, ...]


SCENARIOS = {
    "12 independent noise features": Scenario(0.0, ()),
    "Neighbours correlated 0.6; effects 0.4, 0, 0, 0.3, 0, 0, -0.2": Scenario(
        0.6, (0.4, 0, 0, 0.3, 0, 0, -0.2)
    ),
}


def simulate(scenario: Scenario, trials: int, seed: int = 0) -> pd.DataFrame:
    """One row for each kept coefficient: its trial, and whether each kind of interval covered."""
    random = np.random.RandomState(seed)
    distance = np.abs(np.subtract.outer(range(FEATURES), range(FEATURES)))
    root = np.linalg.cholesky(scenario.correlation**distance)
    effects = np.pad(scenario.effects, (0, FEATURES - len(scenario.effects)))
    found = []
    for trial in range(trials):
        # Twice the rows: half select and give the first two kinds, half confirm.
        frame = pd.DataFrame(random.standard_normal((2 * ROWS, FEATURES)) @ root.T).add_prefix("x")
        truth = frame.to_numpy() @ effects
        study = wb.Study.start(
            frame.assign(y=truth + random.standard_normal(2 * ROWS)), "y", holdout=0.5, seed=trial
        )
        study = study.apply_suggestions(min_relevance=THRESHOLD, max_correlation=1.0)
        if not study.kept:
            continue
        comparison, prepared = study.confirm().compare(), study.analysis.prepared
        assert comparison.confirmed is not None
        columns = np.column_stack([np.ones(2 * ROWS), frame[study.kept]])
        targets = [
            np.linalg.lstsq(columns[r], truth[r])[0][1:] for r in (prepared.rows, prepared.locked)
        ]
        covered = (
            _covers(comparison.after, "ci", targets[0]),
            _covers(comparison.after, "adjusted_ci", targets[0]),
            _covers(comparison.confirmed, "ci", targets[1]),
        )
        found.append(pd.DataFrame(dict(zip(KINDS, covered, strict=True))).assign(trial=trial))
    return pd.concat(found)


def _covers(model: Model, interval: str, targets: np.ndarray) -> np.ndarray:
    low, high = np.array([getattr(term, interval) for term in model.terms]).T
    return np.asarray((low <= targets) & (targets <= high))


def coverage(covered: pd.DataFrame, kind: str) -> tuple[float, float]:
    """The share covered, and its standard error with each trial as a cluster."""
    share = float(covered[kind].mean())
    deviations = (covered[kind] - share).groupby(covered["trial"].to_numpy()).sum()
    return share, float(np.sqrt((deviations**2).sum()) / len(covered))


def main(trials: int = 2000) -> None:
    print(
        "| Scenario | Intervals | Ordinary | Selection-adjusted | Confirmed "
        "|\n|---|---|---|---|---|"
    )
    for name, scenario in SCENARIOS.items():
        covered = simulate(scenario, trials)
        cells = ["{:.1%} ± {:.1%}".format(*coverage(covered, kind)) for kind in KINDS]
        print(f"| {name} | {len(covered):,} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
