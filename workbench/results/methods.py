"""A methods paragraph, written from what was really done."""

from collections import defaultdict
from collections.abc import Sequence, Sized
from typing import cast

from workbench.inference.comparison import Comparison
from workbench.inference.interval_advice import Report, interval_advice
from workbench.messages.wording import counted, joined, listed, percent
from workbench.models.shapes import Curve
from workbench.selection import Decision, Step, StudyState
from workbench.selection.rules import rule_of
from workbench.tables.columns.context import marker_texts, markers_by_column
from workbench.tables.options import Markers
from workbench.version import PROGRAM

_MOST_NAMES = 30


def methods_paragraph(comparison: Comparison, *closing: str) -> str:
    return " ".join(
        [*_data(comparison), *_selection(comparison), *_inference(comparison), *closing]
    )


def outcome_text(study: StudyState) -> str:
    return study.family.subject(study.outcome)


def _data(comparison: Comparison) -> list[str]:
    study = comparison.study
    design, prepared = study.analysis.design, study.analysis.prepared
    total = len(study.table.frame)
    model = study.family.method
    sentences = [
        f"We modelled {outcome_text(study)} by {model} in {PROGRAM}, starting from "
        f"{counted(len(study.features), 'candidate feature')} and {counted(total, 'row')}."
    ]
    if aside := [
        e.column for e in prepared.set_aside if e.column not in study.options.roles.values()
    ]:
        sentences.append(
            f"We set aside the column{'s' * bool(aside[1:])} {listed(aside, _MOST_NAMES)}."
        )
    sentences += _made_missing(study) + _rearranged(study)
    if len(prepared.locked):
        when = "After the data had been explored" if study.locked_late else "Before selection"
        sentences.append(
            f"{when}, {counted(len(prepared.locked), 'row')} were drawn at "
            f"random{' in whole groups' * bool(study.options.cluster)} (seed "
            f"{study.options.seed}) and held back for confirmation."
        )
    if filled := [variable.name for variable in design.variables if variable.filled is not None]:
        how = "set to the median"
        if design.imputations:
            how = (
                f"imputed {design.imputations} times by chained equations with predictive mean "
                "matching, with the response as a predictor. We selected once, on the stacked "
                "imputations, and pooled by Rubin's rules with Barnard and Rubin's degrees of "
                "freedom"
            )
        sentences.append(f"Missing values of {listed(filled)} were {how}.")
    if lost := total - len(prepared.locked) - design.rows:
        sentences.append(f"We left out {counted(lost, 'incomplete row')}, leaving {design.rows:,}.")
    if weights := design.outcome.weights:
        sentences.append(f"We used '{weights.name}' as sampling weights.")
    if logged := [
        variable.name for variable in design.variables if (not variable.scale.keeps_units)
    ]:
        sentences.append(f"We took the natural logarithm of {listed(logged)}.")
    if categories := [variable.name for variable in design.variables if variable.levels]:
        has_blanks = bool(study.table.frame[categories].isna().to_numpy()[prepared.rows].any())
        blanks = ", with missing values as a level of their own" * has_blanks
        sentences.append(f"Each category entered as one block of indicator variables{blanks}.")
    return sentences


def _rearranged(study: StudyState) -> list[str]:
    given, sentences = study.table.options, []
    if rows := given.get("skip_rows"):
        sentences.append(
            f"We left out {counted(len(cast(Sized, rows)), 'row')} of the file by choice."
        )
    if given.get("skip_hidden"):
        sentences.append("We left out the rows that were hidden in the sheet.")
    if filled := cast(Sequence[str], given.get("fill_down")):
        sentences.append(f"Blanks in {listed(filled)} took the label above them.")
    merged = study.options.merged.items()
    return sentences + [
        f"We merged the levels {listed(levels)} of '{name}'." for name, levels in merged
    ]


def _made_missing(study: StudyState) -> list[str]:
    table, used = study.table, {study.response, *study.features}
    given = cast(Markers, table.options.get("missing", ()))
    columns = defaultdict(list)
    for name, values in markers_by_column(given, list(table.kinds)).items():
        if name in used:
            columns[listed(marker_texts(values))].append(name)
    sentences = [
        f"We treated {values} as missing in {listed(names, _MOST_NAMES)}."
        for values, names in columns.items()
    ]
    if unread := [s for s in table.suspects if s.unreadable and s.column in used]:
        cells = joined([f"{s.unreadable:,} in '{s.column}'" for s in unread], _MOST_NAMES)
        sentences.append(f"Entries that were not numbers ({cells}) were treated as missing.")
    return sentences


def ground_of(decision: Decision) -> str:
    if rule := rule_of(decision):
        return rule.describe()
    return {
        Step.PAIRS: "by our choice within a correlated pair",
        Step.SIZE: "to reduce the size of the model",
        Step.GRID: "after reviewing the features and their subsets on a grid",
        Step.RADVIZ: "after reviewing a Radviz plot and the best subsets",
    }.get(decision.step, "by our own judgement")


def _selection(comparison: Comparison) -> list[str]:
    study = comparison.study
    grounds, outdated = defaultdict(list), set(study.outdated)
    for name, decision in study.dropped.items():
        when = " in an earlier version of the data, which no longer holds" * (name in outdated)
        grounds[ground_of(decision) + when].append(name)
    sentences = []
    if study.pinned:
        sentences.append(f"We required {listed(study.pinned, _MOST_NAMES)} to stay in the model.")
    if study.focused:
        shared = [name for name in study.confounders if name in study.kept_names]
        sentences.append(
            f"The variable of interest was '{study.focused}'. Following the double selection of "
            "Belloni, Chernozhukov and Hansen (2014), we also looked for the features that "
            f"predict it, and kept {listed(shared, _MOST_NAMES) or 'none'} on that ground."
        )
    # The search for shapes comes after the drops, as it did in the study.
    methods = {rule.method(study.situation): rule.step is Step.RADVIZ for rule in study.rules_used}
    sentences += [text for text, is_late in methods.items() if text and not is_late]
    sentences += [
        f"We dropped {listed(names, _MOST_NAMES)} {ground}." for ground, names in grounds.items()
    ]
    if study.withdrawn:
        sentences.append(
            f"After seeing the data we dropped {listed(study.withdrawn)}, and removed them "
            "from the candidates."
        )
    if study.preselected:
        sentences.append("The candidates had been picked by looking at the same outcome.")
    kept = set(study.kept_names)
    if pairs := [
        pair for pair in study.situation.constraints.accepted_pairs if kept.issuperset(pair)
    ]:
        sentences.append(
            f"We chose to keep both members of {counted(len(pairs), 'correlated pair')}."
        )
    if grounds and study.outcome.event:
        sentences.append("Correlations with the outcome had it coded 0 and 1.")
    if grounds and (study.analysis.design.widths > 1).any():
        sentences.append("For a category, correlation means the first canonical correlation.")
    sentences += [text for text, is_late in methods.items() if is_late] + _shapes(study)
    labels = [study.variable(name).label for name in study.kept_names]
    return [*sentences, f"The final model holds {listed(labels, 100) or 'no feature'}."]


def _shapes(study: StudyState) -> list[str]:
    sentences = []
    for term in study.rowset.design.terms[len(study.features) :]:
        labels = [study.variable(name).label for name in term.features]
        if isinstance(term, Curve):
            knots = joined([f"{knot:.4g}" for knot in term.knots])
            sentences.append(
                f"{listed(labels)} entered as a restricted cubic spline with knots at {knots}."
            )
        else:
            sentences.append(f"We included the interaction of {listed(labels)}.")
    return sentences


def interval_kind(comparison: Comparison) -> str:
    study, kind = comparison.study, comparison.after.family.intervals
    errors = (
        "" if comparison.errors == "classical" else f" with {comparison.errors} standard errors"
    )
    if clusters := study.outcome.clusters:
        count = study.outcome.group_count
        errors += f" for the {count:,} groups of '{clusters.name}'"
        if comparison.after.fit.degrees:
            kind, errors = "t intervals", f"{errors} (CR2, with Satterthwaite's degrees of freedom)"
    return kind + errors


def _inference(comparison: Comparison) -> list[str]:
    study, adjustment = comparison.study, comparison.adjustment
    caveat = "; as they ignore the selection, they are exploratory" if study.is_selected else ""
    if interval_advice(comparison).kind is Report.FOCUS:
        caveat += f", except for '{study.focused}'"
    level = percent(comparison.reporting.level)
    sentences = [f"Ordinary intervals are {level} {interval_kind(comparison)}{caveat}."]
    if adjustment:
        basis = "the information matrix. They are approximate"
        if comparison.after.family.has_spread:
            basis = "the larger of the error variances of the full and the selected model"
            basis += (
                ", or the robust error where that was larger. They are approximate"
                if comparison.after.fit.is_robust
                else "; they assume normal errors of equal variance"
            )
        sentences.append(
            "Selection-adjusted intervals follow Berk, Brown, Buja, Zhang and Zhao (2013), with "
            f"K = {adjustment.k:.3f} from {adjustment.method} and {basis}."
        )
    if comparison.confirmed:
        sentences.append(
            f"We refitted the final model on {comparison.confirmed.rows:,} held-back rows "
            "that were complete in its variables."
        )
        if comparison.confirmation_flaw:
            sentences.append(
                f"{comparison.confirmation_flaw}, so that is not an independent check."
            )
    return sentences
