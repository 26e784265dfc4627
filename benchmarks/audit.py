"""Holds the reports of many synthetic studies to rules that need no expected answer.

`python -m benchmarks.audit [STUDIES [FIRST_SEED]]` prints each broken rule, and exits 1 if any is.
"""

import re
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

import workbench as wb
from tests.support.tables import FAMILIES, of_family
from workbench.export.summary import summary_text
from workbench.messages.notices import Voice
from workbench.results.report import Report
from workbench.results.sentences.effects import effect_findings
from workbench.selection.advice.costs import cost_of_toggling

_DESIGNS: list[dict[str, Any]] = [
    {},
    {"cluster": "group"},
    {"weights": "weight"},
    {"impute": 3},
    {"holdout": 0.4},
]
_UNPRINTABLE = re.compile(
    r"\de\+\d|\b(nan|inf|None|True|False)\b|\d{16}|curve\(|ratio (of|is) 0\.0+\b(?!\d)"
    r"|year.*\b1,9\d\d\b|\b(\w{3,}) \3\b"
)


def synthetic_study(seed: int) -> wb.Study:
    """Awkward in ordinary ways: few rows, overlap, skew, a rare level, and odd units."""
    random = np.random.default_rng(seed)
    family, design = FAMILIES[seed % 6], _DESIGNS[seed % 5]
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
    frame, options = of_family(family, frame, pd.Series(signal.clip(-3, 3)), seed)
    extra = {"group": np.arange(rows) % 15, "weight": random.uniform(1, 6, rows)}
    frame = frame.assign(**{name: one for name, one in extra.items() if name in design.values()})
    if "impute" in design:
        frame["dose"] = frame["dose"].mask(random.random(rows) < 0.15)
    study = wb.Study.start(frame, "y", **options, **design)
    match random.integers(5):
        case 0:
            study = study.recommend(shapes=True)
        case 1:
            study = study.drop("twin").curve("year").interact("dose", "smokes")
        case 2:
            study = study.focus("smokes").advise()
        case _:
            study = study.advise()
    return study.confirm() if "holdout" in design and study.kept else study


def broken_rules(study: wb.Study) -> list[str]:
    result = study.compare().to_dict()
    text = summary_text(Report(study.compare(), Voice.REPORT).document())
    unprintable = (f"prints '{found.group()}'" for found in _UNPRINTABLE.finditer(text))
    return [
        *unprintable,
        *_terms(result),
        *_sentences(study, result),
        *_methods(study, result, " ".join(text.split())),
        *_costs(study),
    ]


def _terms(result: dict[str, Any]) -> Iterator[str]:
    for model in filter(None, (result[key] for key in ("before", "after", "confirmed"))):
        for term in (term for term in model["terms"] if term["reported_ci"]):
            low, high = term["reported_ci"]
            if (term["reported_p"] < 1 - result["level"]) == (low <= 0 <= high):
                yield f"the p value of {term['term']} disagrees with its interval"


def _sentences(study: wb.Study, result: dict[str, Any]) -> Iterator[str]:
    for effects, finding in effect_findings(study.compare()):
        said, one = str(finding), effects[0].headline
        if effects[1:] or not one.is_known or study.outcome.is_unordered:
            continue
        low, high = one.reported
        if not one.scale.is_ratio and ("lower by" in said) != (one.value < 0):
            yield f"the direction is wrong in: {said}"
        if "includes no difference" in said and not low <= one.scale.null <= high:
            yield f"the interval does not include no difference in: {said}"
        link = effects[0].link
        if "includes no difference" in said and link and not link.allows_none:
            yield f"the ratio's interval leaves out 1 in: {said}"
        if "percentage points" in said and max(-low, high) > 1:
            yield f"a chance moves by more than all of it in: {said}"
    curved = [s for s in result["shapes"] if not s["features"][1:] and not result["confirmed"]]
    for sentence in map(str, Report(study.compare(), Voice.REPORT).effects):
        for shape in (s for s in curved if f"where '{s['features'][0]}' is" in sentence):
            if "is curved" in sentence and not (shape["reported_p"] or 0.0) < 0.05:
                yield f"no evidence for the curve in: {sentence}"


def _methods(study: wb.Study, result: dict[str, Any], text: str) -> Iterator[str]:
    options = study.options
    may_name = {
        "HC3": result["errors"] == "HC3" or "Report intervals with HC3" in text,
        "cluster-robust": bool(options.cluster and not options.strata)
        or bool(options.within and result["family"] in ("linear", "poisson")),
        "rdinary least squares": result["family"] == "linear" and not options.weights,
        "selection-corrected": result["aim"] is not None,
        "imputations": bool(options.impute),
        "Brant": not (options.cluster or options.weights),
        "Schoenfeld": not (options.cluster or options.weights),
    }
    yield from (f"names {name}" for name, may in may_name.items() if name in text and not may)


def _costs(study: wb.Study) -> Iterator[str]:
    for name in (name for name in study.kept if name not in study.pinned):
        without = study.drop(name)
        for now, then in ((study, without), (without, without.restore(name))):
            paid = f"{then.rowset.explained(then.terms):.4f}"
            if paid not in (promised := cost_of_toggling(now, name)):
                yield f"toggling {name} gives {paid}, but '{promised}'"


def main(count: int = 300, first: int = 0) -> int:
    refused = broken = 0
    for seed in range(first, first + count):
        try:
            found = broken_rules(synthetic_study(seed))
        except wb.WorkbenchError as problem:
            found, refused = [], refused + 1
            print(f"{seed}: refused: {problem}")
        broken += bool(found)
        for rule in dict.fromkeys(found):
            print(f"{seed}: {rule}", flush=True)
    print(f"Of {count} studies, {broken} broke a rule and {refused} were refused.")
    return int(broken > 0)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
