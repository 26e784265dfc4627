"""`results.xlsx`: every table of the result, with numbers as numbers."""

import pandas as pd

from workbench.export.scoring_sheet import ScoringSheet
from workbench.export.spreadsheet import workbook_bytes
from workbench.inference.effects import effects_frame
from workbench.messages.text import Text
from workbench.results.flow import flow_frame, flow_stages
from workbench.results.report import CLOSING, Report
from workbench.results.tables.records import coefficient_frame
from workbench.results.tables.selected import fit_table

_MOST_SCORED = 500


def results_xlsx(report: Report) -> bytes:
    comparison = report.comparison
    notes = [(t.name, Text(one).bare) for t in report.tables for one in (f"{t.title}.", *t.notes)]
    fit = comparison.after.fit
    can_score = 0 < len(fit.design.labels) <= _MOST_SCORED and fit.unbounded is None
    return workbook_bytes(
        {
            **{table.name: table.numbers for table in report.tables},
            "Fit": fit_table(comparison).numbers,
            "Validation": pd.DataFrame([report.validation.to_dict()]),
            "Effects": effects_frame(comparison),
            "Coefficients": coefficient_frame(comparison),
            "Flow": flow_frame(flow_stages(comparison)),
            "Log": report.log.numbers,
            "Notes": pd.DataFrame([*notes, ("All", CLOSING)], columns=["sheet", "note"]),
        },
        {"Score a row": lambda *sheet: ScoringSheet(comparison, *sheet).fill()}
        if can_score
        else {},
    )
