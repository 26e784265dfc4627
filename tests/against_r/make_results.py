"""Remakes R's results: python -m tests.against_r.make_results

It needs Rscript, with the packages that results.R names. The results for the outside tables are
remade too if WORKBENCH_REFERENCE_DATA names their folder.
"""

import json
import os
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.against_r.cases import CASES, OUTSIDE_CASES, OUTSIDE_RESULTS, RESULTS, as_csv, checksum


def request(case, table, stem):
    """What R is told of a case. Of our own results it gets only the two ends of each effect."""
    study = case.study(table)
    tables = case.tables_for_r(table, study)
    paths = [Path(f"{stem}-{index}.csv") for index in range(len(tables))]
    for path, one in zip(paths, tables, strict=True):
        path.write_text(as_csv(one), encoding="utf-8")
    return case.options | {
        "files": list(map(str, paths)),
        "checksum": checksum(tables),
        "response": case.response,
        "features": [name for name in table if name not in case.roles],
        "curve": case.curve,
        "interaction": case.interaction,
        "hc3": case.hc3,
        "level": case.level,
        "predicted_rows": case.predicted_rows,
        "peers": list(case.peers),
        "mice_imputes": case.mice_imputes,
        "contrasts": study.effects()[["feature", "from", "to"]].to_dict("records"),
    }


def laid_out(value, depth=3, indent=""):
    """JSON with a line for each part of a case, so that a change can be read in a diff."""
    if not depth or not isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False)
    inner = f"{indent} "
    lines = (f'{inner}"{key}": {laid_out(part, depth - 1, inner)}' for key, part in value.items())
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def remake(target, cases, *folder):
    with TemporaryDirectory() as scratch:
        requests = {
            name: request(case, case.table(*folder), Path(scratch, str(number)))
            for number, (name, case) in enumerate(cases.items())
        }
        asked, answered = Path(scratch, "requests.json"), Path(scratch, "results.json")
        asked.write_text(json.dumps(requests), encoding="utf-8")
        script = Path(__file__).with_name("results.R")
        subprocess.run(["Rscript", script, asked, answered], check=True)
        results = json.loads(answered.read_text(encoding="utf-8"))
    target.write_text(laid_out(results) + "\n", encoding="utf-8")
    print(f"Wrote {len(cases)} cases to {target.name}.")


if __name__ == "__main__":
    remake(RESULTS, CASES)
    if outside := os.environ.get("WORKBENCH_REFERENCE_DATA"):
        remake(OUTSIDE_RESULTS, OUTSIDE_CASES, Path(outside))
