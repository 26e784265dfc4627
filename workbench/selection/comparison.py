"""The model with all features beside the model with the kept ones."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from workbench.caching import cached_property
from workbench.errors import WorkbenchError
from workbench.models.families.linear import EXACT_FIT
from workbench.models.inference.posi import Posi
from workbench.models.results import Model
from workbench.selection import cautions
from workbench.selection.analysis import Analysis, Fitter, Names
from workbench.selection.decisions import Step
from workbench.selection.outdated import outdated_message
from workbench.selection.settings import Reporting
from workbench.wording import counted, listed

if TYPE_CHECKING:
    from workbench.selection.study import Study


@dataclass(frozen=True)
class Adjustment:
    k: float
    method: str
    # In standardised units.
    sigma: float


@dataclass(frozen=True, eq=False, repr=False)
class Comparison:
    study: "Study"
    reporting: Reporting
    before: Model | None
    after: Model
    adjustment: Adjustment | None
    # The kept features on the confirmation rows, once the person has asked.
    confirmed: Model | None = None
    why_unconfirmed: str = ""

    @property
    def confirmation_flaw(self) -> str:
        """Why the confirmation rows are no longer an independent check; empty while they are."""
        study, look = self.study, self.study.look
        if study.locked_late:
            return "The confirmation rows were locked away only after they had been seen"
        if look and (look.reconfigured or set(look.kept) != set(study.kept_names)):
            return "The study was changed after the look at the confirmation rows"
        return ""

    @cached_property
    def data_notes(self) -> list[str]:
        table = self.study.table
        suspects = [suspect.message for suspect in table.suspects]
        return [*table.notes, *suspects, *self.study.analysis.prepared.notes]

    @cached_property
    def model_notes(self) -> list[str]:
        study, analysis = self.study, self.study.analysis
        notes = list(self.after.notes)
        if self.before is None:
            notes.append(
                f"There is no model with all features: {too_many(analysis, study.features)}."
            )
        else:
            notes += [
                f"{n} This concerns the model with all features."
                for n in self.before.notes
                if n not in notes
            ]
        if self.confirmed:
            locked = analysis.confirmation(study.kept_names)[1]
            notes += [f"Confirmation rows: {n}" for n in (*locked.notes, *self.confirmed.notes)]
        if self.why_unconfirmed:
            notes.append(self.why_unconfirmed)
        if self.confirmation_flaw:
            notes.append(f"{self.confirmation_flaw}, so they are not an independent check.")
        if crowded := [
            d for d in study.dropped.values() if d.step is Step.SIZE and "top" in d.evidence
        ]:
            notes.append(f"{counted(len(crowded), 'more feature')} had to go: {crowded[0].reason}.")
        if study.outdated:
            notes.append(outdated_message(study.outdated))
        weak = {name for name, why in study.dropped.items() if why.step is Step.RELEVANCE}
        weak -= set(study.outdated)
        pairs = [
            (name, str(why.evidence["partner"]))
            for name, why in study.dropped.items()
            if why.evidence.get("partner") in analysis.design.position
        ]
        found = [
            *cautions.suspiciously_strong(analysis, study.kept_names)[:3],
            *cautions.weak_but_useful(analysis, study.features, weak)[:3],
            *cautions.doubtful_pairs(analysis, pairs)[:3],
            *cautions.overlapping(analysis, study.kept_names, most=3),
        ]
        return notes + [caution.message for caution in found]

    def to_dict(self) -> dict[str, Any]:
        """The JSON of `workbench select`."""
        study, design, adjustment = self.study, self.study.analysis.design, self.adjustment
        return {
            "response": study.response,
            "rows_used": design.rows,
            "kept": study.kept,
            "dropped": [
                {"feature": name, "step": str(why.step), "reason": why.reason}
                for name, why in study.dropped.items()
            ],
            "set_aside": [
                {"column": entry.column, "reason": entry.reason}
                for entry in study.analysis.prepared.set_aside
            ],
            "notes": self.data_notes + self.model_notes,
            "before": self.before and self.before.to_dict(),
            "after": self.after.to_dict(),
            "confirmed": self.confirmed and self.confirmed.to_dict(),
            "level": self.reporting.level,
            "errors": "HC3" if self.uses_hc3 else "classical",
            "adjustment": adjustment and {"k": adjustment.k, "method": adjustment.method},
            "event": design.response.levels[1] if design.binary else None,
        }

    @property
    def uses_hc3(self) -> bool:
        return self.reporting.robust and not self.after.logistic


def too_many(fitter: Fitter, names: Names) -> str:
    terms = int(fitter.design.widths[fitter.design.positions(names)].sum())
    return f"{counted(terms, 'term')} and an intercept need more than {fitter.design.rows:,} rows"


def compare(study: "Study", reporting: Reporting) -> Comparison:
    analysis, kept = study.analysis, study.kept_names
    if not kept:
        raise WorkbenchError(
            "No features are left: every one was dropped. Restore at least one, or lower the "
            "relevance threshold, to fit a model."
        )
    # The adjustment allows for a choice among the candidates, not for a choice of them.
    beyond = study.preselected or study.withdrawn
    adjustment = None if beyond else _adjustment(analysis, kept, reporting.level)
    after = analysis.model(kept, reporting, adjustment.k * adjustment.sigma if adjustment else None)
    if after is None:
        raise WorkbenchError(
            f"Too many features are kept for a model: {too_many(analysis, kept)}. "
            "Drop some, or apply the suggestions."
        )
    before = analysis.model(study.features, reporting)
    confirmed, why = None, ""
    if study.look and study.options.holdout:
        try:
            confirmed = _confirmed(analysis.confirmation(kept)[0], kept, reporting)
        except WorkbenchError as problem:
            why = str(problem)
    return Comparison(study, reporting, before, after, adjustment, confirmed, why)


def _adjustment(analysis: Analysis, kept: Names, level: float) -> Adjustment | None:
    full, selected = analysis.solve(analysis.names), analysis.solve(kept)
    if full is None or selected is None or analysis.design.binary or full.unexplained < EXACT_FIT:
        return None
    posi = analysis.cache.get(
        ("posi",), lambda: Posi.of(full, analysis.by_name, analysis.options.seed)
    )
    k, method = analysis.cache.get(("multiplier", level), lambda: posi.multiplier(level))
    # PoSI asks for the full model's sigma. But what a dropped feature explained is noise in a new
    # sample, so alone that sigma can give intervals narrower than the ordinary ones.
    return Adjustment(k, method, max(full.sigma, selected.sigma))


def _confirmed(locked: Fitter, kept: Names, reporting: Reporting) -> Model:
    if flat := [name for name in kept if len(locked.design.variable(name).levels) == 1]:
        raise WorkbenchError(f"The confirmation rows hold only one level of {listed(flat)}.")
    model = locked.model(kept, reporting)
    if model is None:
        raise WorkbenchError(f"The confirmation rows are too few: {too_many(locked, kept)}.")
    return model
