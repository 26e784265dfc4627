"""`results.xlsx`: every table of the result, with numbers as numbers."""

import pandas as pd

from workbench.export.spreadsheet import workbook_bytes
from workbench.inference.effects import effects_frame, effects_of
from workbench.results.flow import flow_frame, flow_stages
from workbench.results.paper import CLOSING, Paper
from workbench.results.tabulation import coefficient_frame, log_table, named_models


def results_xlsx(paper: Paper) -> bytes:
    comparison, validation = paper.comparison, paper.results.validation
    fits = [
        {"model": name, "rows": model.rows}
        | {key: model.measures[key] for key in model.family.measure_labels}
        | {"aic": model.aic, "bic": model.bic, "largest_vif": model.largest_vif}
        for name, model in named_models(comparison).items()
    ]
    log = log_table(paper.study).drop(columns="R²").astype({"No.": int})
    for key in ("r2_before", "r2_after"):
        log[key] = [decision.evidence.get(key) for decision in paper.study.decisions]
    notes = [(t.name, text) for t in paper.tables for text in (f"{t.caption}.", *t.notes)]
    return workbook_bytes(
        {
            **{table.name: table.numbers for table in paper.tables},
            "Fit": pd.DataFrame(fits),
            "Validation": pd.DataFrame([validation.to_dict()]),
            "Effects": effects_frame(effects_of(comparison)),
            "Coefficients": coefficient_frame(comparison),
            "Flow": flow_frame(flow_stages(comparison)),
            "Log": log,
            "Notes": pd.DataFrame([*notes, ("All", CLOSING)], columns=["sheet", "note"]),
        }
    )
