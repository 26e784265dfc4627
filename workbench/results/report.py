"""A study's whole result. The app shows its pieces, and every download renders its `document`."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from workbench.errors import WorkbenchError
from workbench.inference import checks
from workbench.inference.black_box import black_box
from workbench.inference.comparison import Comparison
from workbench.inference.performance import Performance, performance
from workbench.inference.validation import Validation, validate
from workbench.messages.notices import Urgency, Voice
from workbench.messages.text import Explanation, Name, Text, Words, run_on
from workbench.messages.wording import capitalised, counted, joined
from workbench.results import findings
from workbench.results.changes import move_warnings
from workbench.results.document import Block, Bullets, Document, Section, Table
from workbench.results.naming import Naming
from workbench.results.sentences import held_out, narrative
from workbench.results.sentences.effects import effect_sentences, effects_preface
from workbench.results.sentences.methods import methods_paragraph, with_citations
from workbench.results.sentences.performance import (
    black_box_sentence,
    confirmation_sentence,
    performance_method,
    performance_sentences,
)
from workbench.results.sentences.results import results_paragraph
from workbench.results.tables.confusion import confusion_table
from workbench.results.tables.cut_offs import cut_off_table
from workbench.results.tables.description import description_table
from workbench.results.tables.designs import chances_table, imputation_table, left_out_table
from workbench.results.tables.equation import equation_table
from workbench.results.tables.levels import level_methods, level_tables
from workbench.results.tables.models import model_table
from workbench.results.tables.records import log_table
from workbench.results.tables.selected import coefficient_table
from workbench.runtime.caching import cached_property
from workbench.selection.preparation.candidates import NOT_NAMED
from workbench.version import PROGRAM

CLOSING = f"Made with {PROGRAM}. The estimates describe associations, not causes."
_RANDOMISED = f"Made with {PROGRAM}. Only what was randomised can be read as a cause."
_MOST_MOVES, _MOST_LOG_LINES = 12, 200


class Report:
    """Each piece is worked out when it is first asked for, and has the reader's names in it."""

    def __init__(self, comparison: Comparison, voice: Voice = Voice.REPORT) -> None:
        self.comparison, self.study, self._voice = comparison, comparison.study, voice
        self.naming = Naming(self.study)

    def _named(self, texts: Iterable[Words]) -> list[Text]:
        return [self.naming(text) for text in texts if text]

    @cached_property
    def effects(self) -> list[Text]:
        return self._named(effect_sentences(self.comparison))

    @property
    def focus_reasons(self) -> list[Text]:
        return self._named(narrative.focus_reasons(self.study))

    @property
    def interval_limits(self) -> list[Text]:
        return self._named(narrative.interval_limits(self.comparison))

    @cached_property
    def what_changed(self) -> list[Text]:
        return self._named(narrative.what_changed(self.comparison))

    @cached_property
    def validation(self) -> Validation:
        return validate(self.study)

    @property
    def validation_sentences(self) -> list[Text]:
        """A planned model is there to estimate, and how well it predicts is beside the point."""
        if self.study.is_as_planned:
            return []
        parts = held_out.validation_sentence, held_out.validation_limits
        return self._named(part(self.study, self.validation) for part in parts)

    @cached_property
    def performance(self) -> Performance | None:
        return performance(self.study) if self.study.is_shrunken else None

    @property
    def performance_sentences(self) -> list[Text]:
        """Only a model that is there to predict has them."""
        if not self.study.is_shrunken:
            return []
        found = performance_sentences(self.study, self.performance) if self.performance else []
        return self._named([*found, confirmation_sentence(self.comparison)])

    @property
    def black_box_sentences(self) -> list[Text]:
        if not self.study.reporting.black_box:
            return []
        try:
            return self._named([black_box_sentence(self.study, black_box(self.study))])
        except WorkbenchError:  # the study has changed since it was asked for
            return []

    @cached_property
    def warnings(self) -> list[Text]:
        """About the models. Like the log, they keep the file's own names."""
        moved = move_warnings(self.comparison)
        if (more := len(moved) - _MOST_MOVES) > 0:
            moved[_MOST_MOVES:] = [
                f"{more:,} more features flipped or moved: see the coefficient table."
            ]
        return said_once([*findings.model_notes(self.comparison, self._voice), *map(Text, moved)])

    @cached_property
    def results_paragraph(self) -> Text:
        return self.naming(
            results_paragraph(
                self.comparison,
                self.validation,
                *self.performance_sentences,
                *self.black_box_sentences,
            )
        )

    @cached_property
    def methods(self) -> tuple[Text, list[str]]:
        """The paragraph, and the works that it cites."""
        closing = run_on(
            [
                *level_methods(self.comparison),
                held_out.validation_method(self.validation) * (not self.study.is_as_planned),
                performance_method(self.performance) if self.performance else "",
            ]
        )
        paragraph, works = with_citations(methods_paragraph(self.comparison, closing))
        return self.naming(paragraph), list(map(str, works))

    @cached_property
    def tables(self) -> list[Table]:
        comparison = self.comparison
        found = (
            description_table(comparison),
            model_table(comparison),
            coefficient_table(comparison, comparison.after, standardised=True),
            *level_tables(comparison),
            imputation_table(comparison),
            chances_table(comparison),
            self.confusion,
            cut_off_table(self.performance),
            equation_table(comparison) if comparison.after.fit.shrinkage else None,
            left_out_table(comparison),
        )
        shown = (table.named(self.naming) for table in found if table and table.lines)
        return [replace(table, name=f"Table {place}") for place, table in enumerate(shown, 1)]

    @cached_property
    def confusion(self) -> Table | None:
        return confusion_table(self.study)

    @cached_property
    def log(self) -> Table:
        return log_table(self.study)

    def document(self, whole_log: bool = False) -> Document:
        """Pages have room for only the start of a very long log."""
        study, notices = self.study, findings.data_notices(self.study)
        doubts = [Text(n.text(self._voice)) for n in notices if n.urgency > Urgency.NOTE]
        notes = [n.text(self._voice) for n in notices if n.urgency is Urgency.NOTE]
        notes += filter(None, [findings.unloggable_message(study)])
        notes += [
            f"Set aside '{e.column}': {e.reason}."
            for e in study.analysis.prepared.set_aside
            if e.reason != NOT_NAMED
        ]
        warnings, (methods, references) = said_once([*doubts, *self.warnings]), self.methods
        sections = [
            Section("answer", "The answer", self._answer(len(warnings))),
            Section("results", "Results", [self.results_paragraph, *self.tables]),
            Section("warnings", "Warnings", _bullets(warnings)),
            Section("checks", "Checks", [*_bullets(self._verdicts()), run_on(self.what_changed)]),
            Section("methods", "Methods", [methods]),
            Section("references", "References", list(map(Text, references))),
            Section("data", "Data notes", _bullets([*notes, *self._renamed()])),
            Section("log", "Decision log", [self._log(whole_log)]),
        ]
        rows, arm = counted(study.size, "row"), study.options.randomised
        return Document(
            self.naming(
                Text(
                    Text("The effect of ", Name(arm), " on ")
                    if arm
                    else "A model to predict "
                    if study.is_shrunken
                    else "Features associated with ",
                    study.family.topic(study.outcome),
                )
            ),
            Text(
                capitalised(str(study.family.fitted_by(study.outcome))),
                ", shrunken," * study.is_shrunken,
                f" on {rows} of {study.table.name}",
            ),
            [section for section in sections if section.blocks],
            _RANDOMISED if arm else CLOSING,
        )

    def _answer(self, warnings: int) -> list[Block]:
        closing: list[Words] = [
            effects_preface(self.comparison) * bool(self.effects),
            *self.focus_reasons,
            *self.validation_sentences * (not self.study.is_shrunken),
            *self.black_box_sentences,
            f"Read the {counted(warnings, 'warning').removeprefix('1 ')} below." * bool(warnings),
        ]
        advice = self.naming(narrative.which_interval(self.comparison, self._voice))
        nothing = self._named([findings.nothing_found(self.study)])
        return [
            *nothing,
            *[run_on([*self.performance_sentences, *self.validation_sentences])]
            * self.study.is_shrunken,
            *_bullets(self.effects),
            run_on(closing),
            run_on([advice, *self.interval_limits]),
        ]

    def _verdicts(self) -> list[str]:
        diagnosis = checks.diagnose(self.study)
        if diagnosis is None:
            return [checks.UNAVAILABLE]
        return [f"{check.title}: {check.verdict}" for check in diagnosis.checks]

    def _renamed(self) -> list[str]:
        shown = {
            name: self.naming.plain(name) for name in (self.study.response, *self.study.features)
        }
        pairs = [f"'{name}' is {other}" for name, other in shown.items() if other != name]
        lead = "The warnings, these notes and the log use the file's own names"
        return [f"{lead}: {joined(pairs, 60)}."] if pairs else []

    def _log(self, whole: bool) -> Block:
        log = self.log
        if not log.lines:
            return Text("No decisions were taken.")
        if whole or (rest := len(log.lines) - _MOST_LOG_LINES) <= 0:
            return log
        note = f"The other {rest:,} are in results.xlsx and summary.txt."
        return replace(log, lines=log.lines[:_MOST_LOG_LINES], notes=[note])


def said_once(warnings: Iterable[Text]) -> list[Text]:
    """Where several models draw the same warning, its explanation is given with the first."""
    explained, shortened = set[Explanation](), []
    for warning in dict.fromkeys(warnings):
        shortened.append(warning.map(lambda span: "" if span in explained else span))
        explained.update(span for span in warning.spans if isinstance(span, Explanation))
    return shortened


def _bullets(items: Sequence[Words]) -> list[Bullets]:
    return [Bullets(list(map(Text, items)))] if items else []
