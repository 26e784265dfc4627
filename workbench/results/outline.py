"""The whole result as sections of sentences and tables. Every output is a rendering of this."""

from dataclasses import dataclass, field

import pandas as pd

from workbench.inference import checks
from workbench.inference.comparison import Comparison
from workbench.inference.validation import Validation, validate
from workbench.messages.notices import Urgency, Voice
from workbench.results import design_tables, findings, held_out, narrative, tabulation
from workbench.results.changes import term_changes
from workbench.results.effect_sentences import effect_sentences, effects_preface
from workbench.results.methods import methods_paragraph, outcome_text
from workbench.runtime.caching import cached_property

_MOST_WARNINGS = 12


@dataclass(frozen=True, eq=False)
class Section:
    key: str
    title: str
    sentences: list[str]
    tables: list[pd.DataFrame] = field(default_factory=list)


class Results:
    """Each part is worked out when it is first asked for."""

    def __init__(self, comparison: Comparison, voice: Voice = Voice.REPORT) -> None:
        self.comparison, self.study, self._voice = comparison, comparison.study, voice

    @property
    def title(self) -> str:
        return f"A model of {outcome_text(self.study)}, from {self.study.table.name}"

    @cached_property
    def effects(self) -> list[str]:
        return effect_sentences(self.comparison)

    @cached_property
    def validation(self) -> Validation:
        return validate(self.study)

    @property
    def validation_sentences(self) -> list[str]:
        parts = held_out.validation_sentence, held_out.validation_limits
        return [text for part in parts if (text := part(self.study, self.validation))]

    @cached_property
    def warnings(self) -> list[str]:
        moved = [change.warning for change in term_changes(self.comparison) if change.warning]
        if (more := len(moved) - _MOST_WARNINGS) > 0:
            moved[_MOST_WARNINGS:] = [
                f"{more:,} more terms flipped or moved: see the coefficient table."
            ]
        return findings.model_notes(self.comparison, self._voice) + moved

    @property
    def methods(self) -> str:
        return methods_paragraph(
            self.comparison, held_out.validation_method(self.validation)
        ).strip()

    @cached_property
    def sections(self) -> list[Section]:
        study, notices = self.study, findings.data_notices(self.study)
        doubts = [n.text(self._voice) for n in notices if n.urgency > Urgency.NOTE]
        notes = [n.text(self._voice) for n in notices if n.urgency is Urgency.NOTE]
        aside = [f"Set aside '{e.column}': {e.reason}." for e in study.analysis.prepared.set_aside]
        found = [
            self._answer(),
            *self._coefficients(),
            Section("warnings", "Warnings", [*doubts, *self.warnings]),
            self._checks(),
            Section("data", "Data notes", [*notes, *aside]),
            Section("methods", "Methods", [self.methods]),
            Section(
                "log",
                "Decision log",
                [] if study.decisions else ["No decisions were taken."],
                [tabulation.log_table(study)] if study.decisions else [],
            ),
        ]
        return [section for section in found if section.sentences or section.tables]

    def _answer(self) -> Section:
        nothing = filter(None, [findings.nothing_found(self.study)])
        preface = [effects_preface(self.comparison)] if self.effects else []
        sentences = [*nothing, *self.effects, *preface, *self.validation_sentences]
        parts = (
            design_tables.focus_table,
            design_tables.rating_table,
            design_tables.imputation_table,
        )
        tables = [table for part in parts if len(table := part(self.comparison))]
        return Section(
            "answer", "The result", sentences + design_tables.focus_reasons(self.comparison), tables
        )

    def _coefficients(self) -> list[Section]:
        comparison, confirmed = self.comparison, self.comparison.confirmed
        both_units = (False, True) if comparison.after.terms else ()
        return [
            Section(
                "coefficients",
                "Coefficients of the selected model",
                [
                    narrative.which_interval(comparison, self._voice),
                    *narrative.interval_limits(comparison),
                    *tabulation.shape_note(self.study),
                    *tabulation.response_unit(self.study),
                ],
                [tabulation.reading_table(comparison, units) for units in both_units],
            ),
            Section(
                "confirmed",
                "Coefficients on the confirmation rows",
                [],
                [tabulation.confirmed_table(comparison, confirmed, units) for units in both_units]
                if confirmed
                else [],
            ),
            Section(
                "result",
                "What changed",
                narrative.what_changed(comparison),
                [tabulation.fit_table(comparison).reset_index(names="")],
            ),
        ]

    def _checks(self) -> Section:
        diagnosis = checks.diagnose(self.study)
        verdicts = [f"{c.title}: {c.verdict}" for c in diagnosis.checks] if diagnosis else []
        return Section("checks", "Checks", verdicts or [checks.UNAVAILABLE])
