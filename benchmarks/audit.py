"""Holds the reports of many synthetic studies to rules that need no expected answer.

`python -m benchmarks.audit [STUDIES [FIRST_SEED]]` prints each broken rule, and exits 1 if any is.
"""

import json
import re
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np

import workbench as wb
from benchmarks.audit_studies import is_refused_by_name, synthetic_study
from workbench.export.bundle import Downloads
from workbench.export.summary import summary_text
from workbench.messages.notices import Voice
from workbench.results.report import Report
from workbench.results.sentences.effects import effect_findings
from workbench.selection.advice.costs import cost_of_toggling
from workbench.storage.source import Source
from workbench.storage.study_file import parse_study, reopen

_UNPRINTABLE = re.compile(
    r"\de\+\d|\b(nan|inf|None|True|False(?! alarms))\b|[-−]0(\.0+)?(?![.\d])|\d{16}|curve\("
    r"|ratio (of|is) 0\.0+\b(?!\d)|year.*\b1,9\d\d\b|\b(?P<word>\w{3,}) (?P=word)\b"
)


def broken_rules(study: wb.Study, source: Source) -> list[str]:
    result = study.compare().to_dict()
    text = summary_text(Report(study.compare(), Voice.REPORT).document())
    unprintable = (f"prints '{found.group()}'" for found in _UNPRINTABLE.finditer(text))
    return [
        *unprintable,
        *_terms(result),
        *_sentences(study, result),
        *_methods(study, result, " ".join(text.split())),
        *_costs(study),
        *_levels(study, result),
        *_predictions(study),
        *_downloads(study, source, result),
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
        if effects[1:] or not one.is_known or effects[0].outcome:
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
            paid = f"{then.rowset.explained(then.terms):z.4f}"
            if paid not in (promised := cost_of_toggling(now, name)):
                yield f"toggling {name} gives {paid}, but '{promised}'"


def _levels(study: wb.Study, result: dict[str, Any]) -> Iterator[str]:
    if not study.kept or study.is_shrunken:
        return
    if not study.tests()["p"].dropna().between(0, 1).all():
        yield "a term's p value is no chance"
    null = float(study.family.readout(study.outcome).scale.is_ratio)
    for pair in study.contrasts(study.kept[-1]).dropna().to_dict("records"):
        if (pair["p"] < 1 - result["level"]) == (pair["low"] <= null <= pair["high"]):
            yield f"the p value of a contrast disagrees with its interval: {pair}"


def _predictions(study: wb.Study) -> Iterator[str]:
    found = study.predict(study.table.given.frame.iloc[:30]).dropna(subset=["low", "high"])
    if found["prediction"].dtype.kind != "f":
        return
    if not np.isfinite(found["prediction"]).all():
        yield "a prediction is not finite"
    if (found["low"] > found["prediction"] + 1e-9).any() or (
        found["high"] < found["prediction"] - 1e-9
    ).any():
        yield "a prediction lies outside its interval"


def _downloads(study: wb.Study, source: Source, result: dict[str, Any]) -> Iterator[str]:
    """All but the two with figures, which are slow to draw."""
    makers = Downloads(study.compare(), source).documents()
    made = {name: make() for name, make in makers.items() if not name.startswith("report.")}
    again = reopen(parse_study(made["study.json"]), source).compare().to_dict()
    if json.dumps(again, allow_nan=False) != json.dumps(result, allow_nan=False):
        yield "the saved study opens with another result"


def main(count: int = 396, first: int = 0) -> int:
    refused = broken = 0
    for seed in range(first, first + count):
        try:
            found = broken_rules(*synthetic_study(seed))
        except wb.WorkbenchError as problem:
            found, refused = [], refused + 1
            if not is_refused_by_name(problem):
                print(f"{seed}: refused: {problem}")
        broken += bool(found)
        for rule in dict.fromkeys(found):
            print(f"{seed}: {rule}", flush=True)
    print(f"Of {count} studies, {broken} broke a rule and {refused} were refused.")
    return int(broken > 0)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
