"""`results.xlsx`: every table of the result, with numbers as numbers."""

import pandas as pd

from workbench.export.spreadsheet import workbook_bytes
from workbench.inference.effects import effects_frame
from workbench.messages.text import Text
from workbench.results.flow import flow_frame, flow_stages
from workbench.results.report import CLOSING, Report
from workbench.results.tables.records import coefficient_frame
from workbench.results.tables.selected import fit_table


def results_xlsx(report: Report) -> bytes:
    comparison = report.comparison
    notes = [(t.name, Text(one).bare) for t in report.tables for one in (f"{t.title}.", *t.notes)]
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
        }
    )
