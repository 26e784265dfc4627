"""The result as sections of sentences and tables, and those sections as plain text."""

import textwrap
from dataclasses import dataclass, field

import pandas as pd

from workbench.results import narrative, tabulation
from workbench.results.changes import term_changes
from workbench.results.methods import methods_paragraph, outcome_text
from workbench.selection import checks
from workbench.selection.comparison import Comparison

_MOST_WARNINGS = 12


@dataclass(frozen=True, eq=False)
class Section:
    key: str
    title: str
    sentences: list[str]
    tables: list[pd.DataFrame] = field(default_factory=list)


def model_warnings(comparison: Comparison) -> list[str]:
    moved = [change.warning for change in term_changes(comparison) if change.warning]
    if len(moved) > _MOST_WARNINGS:
        more = len(moved) - _MOST_WARNINGS
        moved[_MOST_WARNINGS:] = [
            f"{more:,} more terms flipped or moved: see the coefficient table."
        ]
    return comparison.model_notes + moved


def sections(comparison: Comparison) -> list[Section]:
    study, confirmed = comparison.study, comparison.confirmed
    diagnosis = checks.diagnose(study)
    verdicts = [f"{c.title}: {c.verdict}" for c in diagnosis.checks] if diagnosis else []
    aside = [f"Set aside '{e.column}': {e.reason}." for e in study.analysis.prepared.set_aside]
    suspects = [suspect.message for suspect in study.table.suspects]
    found = [
        Section(
            "result",
            "What changed",
            narrative.what_changed(comparison),
            [tabulation.fit_table(comparison).reset_index(names="")],
        ),
        Section(
            "coefficients",
            "Coefficients of the selected model",
            [
                narrative.which_interval(comparison),
                *narrative.interval_limits(comparison),
                *tabulation.response_unit(study),
            ],
            [tabulation.reading_table(comparison, standardised) for standardised in (False, True)],
        ),
        Section(
            "confirmed",
            "Coefficients on the confirmation rows",
            [],
            [tabulation.confirmed_table(comparison, confirmed, units) for units in (False, True)]
            if confirmed
            else [],
        ),
        Section("warnings", "Warnings", [*suspects, *model_warnings(comparison)]),
        Section(
            "validation",
            "Cross-validation",
            [tabulation.validation_note(study)],
            [tabulation.validation_table(comparison).reset_index(names="")],
        ),
        Section("checks", "Checks", verdicts or [checks.UNAVAILABLE]),
        Section(
            "data", "Data notes", [*(n for n in comparison.data_notes if n not in suspects), *aside]
        ),
        Section("methods", "Methods", [methods_paragraph(comparison)]),
        Section(
            "log",
            "Decision log",
            [] if study.decisions else ["No decisions were taken."],
            [tabulation.log_table(study)] if study.decisions else [],
        ),
    ]
    return [section for section in found if section.sentences or section.tables]


def title(comparison: Comparison) -> str:
    study = comparison.study
    return f"A model of {outcome_text(study)}, from {study.table.name}"


def plain_table(table: pd.DataFrame) -> str:
    """Left-aligned columns, with nothing cut off."""
    rows = [list(table.columns), *table.to_numpy().tolist()]
    cells = [[printable(str(cell)) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in cells)


def printable(text: str) -> str:
    """A line break or a terminal's escape code in a name must not act."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def summary_text(comparison: Comparison) -> str:
    blocks = [printable(title(comparison))]
    for section in sections(comparison):
        lines = [
            textwrap.fill(printable(sentence), 100, subsequent_indent="  ", break_on_hyphens=False)
            for sentence in section.sentences
        ]
        blocks.append("\n".join([section.title, "-" * len(section.title), *lines]))
        blocks += map(plain_table, section.tables)
    return "\n\n".join(blocks) + "\n"
