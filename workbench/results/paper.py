"""The result in the order and the words of a paper. Word, HTML and LaTeX are renderings of this."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd

from workbench.messages.wording import capitalised, counted, joined
from workbench.results import findings, narrative, tabulation
from workbench.results.description_table import description_table
from workbench.results.design_tables import focus_reasons
from workbench.results.effect_sentences import effect_sentences, effects_preface
from workbench.results.further_tables import imputation_table, rating_table, standardised_table
from workbench.results.model_table import model_table
from workbench.results.naming import Naming
from workbench.results.outline import Results
from workbench.results.paper_table import Column, Line, PaperTable
from workbench.results.prose import Prose
from workbench.results.results_paragraph import results_paragraph
from workbench.runtime.caching import cached_property
from workbench.version import PROGRAM

CLOSING = f"Made with {PROGRAM}. The estimates describe associations, not causes."
_MOST_LOG_LINES, _EXPLANATION = 200, 60


@dataclass(frozen=True)
class Bullets:
    items: Sequence[str]


@dataclass(frozen=True, eq=False)
class Part:
    """A string is a paragraph. The pictures of the same key follow the blocks."""

    key: str
    title: str
    blocks: Sequence[str | Bullets | PaperTable]


class Paper:
    """Each piece is worked out when it is first asked for."""

    def __init__(self, results: Results) -> None:
        self.results, self.comparison, self.study = results, results.comparison, results.study
        self._naming, self._prose = Naming(self.study, quotes=False), Prose(self.study)

    @property
    def title(self) -> str:
        return f"Features associated with {self._naming.plain(self.study.response)}"

    @property
    def subtitle(self) -> str:
        analysis = self.study.analysis
        rows = counted(analysis.row_count, "row")
        return f"{capitalised(analysis.family.method)} on {rows} of {self.study.table.name}"

    @cached_property
    def description(self) -> PaperTable:
        return description_table(self.comparison)

    @cached_property
    def models(self) -> PaperTable:
        return model_table(self.comparison)

    @cached_property
    def tables(self) -> list[PaperTable]:
        parts = standardised_table, imputation_table, rating_table
        found = self.description, self.models, *(part(self.comparison) for part in parts)
        shown = (table for table in found if table and table.lines)
        return [replace(table, name=f"Table {place}") for place, table in enumerate(shown, 1)]

    @cached_property
    def results_paragraph(self) -> str:
        return results_paragraph(self.comparison, self.results.validation)

    @cached_property
    def methods(self) -> tuple[str, list[str]]:
        """The paragraph, and the works that it cites."""
        paragraph, works = self._prose.cited(self.results.methods)
        return paragraph, list(map(str, works))

    @cached_property
    def parts(self) -> list[Part]:
        comparison, (methods, references) = self.comparison, self.methods
        said = {section.key: section.sentences for section in self.results.sections}
        changed = self._prose.plain(" ".join(narrative.what_changed(comparison)))
        warnings, notes = said_once(said.get("warnings", [])), said.get("data", [])
        found = [
            Part("answer", "The answer", self._answer(len(warnings))),
            Part("results", "Results", [self.results_paragraph, *self.tables]),
            Part("warnings", "Warnings", _bullets(warnings)),
            Part("checks", "Checks", [*_bullets(said["checks"]), changed]),
            Part("methods", "Methods", [methods]),
            Part("references", "References", references),
            Part("data", "Data notes", _bullets([*notes, *self._renamed()])),
            Part("log", "Decision log", said["log"] or [self._log()]),
        ]
        return [part for part in found if part.blocks]

    def _answer(self, warnings: int) -> list[str | Bullets]:
        effects = effect_sentences(self.comparison, quotes=False)
        closing = [effects_preface(self.comparison)] * bool(effects)
        closing += focus_reasons(self.comparison, quotes=False)
        closing += map(self._prose.plain, self.results.validation_sentences)
        closing += [f"Read the {counted(warnings, 'warning')} below."] * bool(warnings)
        advice = [
            narrative.which_interval(self.comparison),
            *narrative.interval_limits(self.comparison),
        ]
        nothing = self._prose.plain(findings.nothing_found(self.study))
        return [
            *filter(None, [nothing]),
            *_bullets(list(map(self._prose.without_quoted_levels, effects))),
            " ".join(closing),
            self._prose.plain(" ".join(advice)),
        ]

    def _renamed(self) -> list[str]:
        """The warnings and the log are a record, so they keep the file's own names."""
        names = {
            name: self._naming.plain(name) for name in (self.study.response, *self.study.features)
        }
        pairs = [f"'{name}' is {shown}" for name, shown in names.items() if shown != name]
        lead = "The warnings, these notes and the log use the file's own names"
        return [f"{lead}: {joined(pairs, 60)}."] if pairs else []

    def _log(self) -> PaperTable:
        log: pd.DataFrame = tabulation.log_table(self.study)
        shown = log.head(_MOST_LOG_LINES).to_numpy().tolist()
        rest = len(log) - len(shown)
        return PaperTable(
            "Log",
            "Every decision, in the order taken",
            tuple(Column(title, is_text=True) for title in log.columns),
            tuple(Line(tuple(cells)) for cells in shown),
            (f"The other {rest:,} are in results.xlsx and summary.txt.",) * bool(rest),
            log,
        )


def said_once(warnings: Sequence[str]) -> list[str]:
    """Where several models draw the same warning, its explanation is given with the first."""
    seen, shortened = set[str](), []
    for warning in dict.fromkeys(warnings):
        finding, *rest = re.split(r"(?<=\.) (?=[A-Z])", warning)
        # A short sentence says which model is meant, or what to do.
        new = [text for text in rest if text not in seen or len(text) < _EXPLANATION]
        seen.update(rest)
        shortened.append(" ".join([finding, *new]))
    return shortened


def _bullets(items: Sequence[str]) -> list[Bullets]:
    return [Bullets(items)] if items else []
