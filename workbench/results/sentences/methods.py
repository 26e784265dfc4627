"""A methods paragraph, written from what was really done."""

from collections import defaultdict
from collections.abc import Iterator, Sequence, Sized
from typing import cast

from workbench.inference.adjustment import Adjustment
from workbench.inference.comparison import Comparison
from workbench.inference.correction import FEWEST_COMPARISONS
from workbench.inference.interval_advice import ToReport, interval_advice
from workbench.messages import references
from workbench.messages.references import Reference
from workbench.messages.text import Cited, Name, Span, Text, Words, listing, names, run_on
from workbench.messages.wording import counted, joined, listed, number, percent
from workbench.models.shapes import Curve
from workbench.models.variables import by_scale
from workbench.results.table_changes import change_sentences
from workbench.results.unused_rows import idle_counts
from workbench.selection import Decision, Step, StudyState
from workbench.selection.decisions import recoding_of
from workbench.selection.preparation.candidates import NOT_NAMED
from workbench.selection.rowset import without
from workbench.selection.rules import rule_of
from workbench.tables.columns.context import marker_texts, markers_by_column
from workbench.tables.options import Markers
from workbench.version import PROGRAM

_MOST_NAMES = 30


def methods_paragraph(comparison: Comparison, *closing: Words) -> Text:
    study = comparison.study
    return run_on([*_data(study), *_selection(study), *_inference(comparison), *closing])


def with_citations(paragraph: Text) -> tuple[Text, list[Reference]]:
    """With a citation where each method is first named, and the works in their order."""
    works: list[Reference] = []

    def cite(span: Span) -> Words:
        if not isinstance(span, Cited) or span.work in works:
            return span
        works.append(span.work)
        return Text(span, span.pattern.format(span.work.citation))

    return paragraph.map(cite), sorted(works, key=lambda work: str(work).casefold())


def _data(study: StudyState) -> Iterator[Words]:
    prepared, total, sampling = (
        study.analysis.prepared,
        study.observations(),
        study.outcome.sampling,
    )
    yield Text(
        "We modelled ",
        study.family.subject(study.outcome),
        " by ",
        study.family.fitted_by(study.outcome),
        f" in {PROGRAM}, starting from ",
        f"{counted(len(study.features), 'candidate feature')} and " * (not study.is_as_planned),
        f"{counted(total, 'row')}.",
    )
    yield from change_sentences(study)
    if frequency := study.options.frequency:
        yield Text("Each line of the table counted as many rows as its ", Name(frequency), " says.")
    yield from study.family.clauses(study.outcome)
    if aside := [
        e.column
        for e in prepared.set_aside
        if e.column not in study.options.roles.values() and e.reason != NOT_NAMED
    ]:
        yield Text(
            f"We set aside the column{'s' * bool(aside[1:])} ", names(aside, _MOST_NAMES), "."
        )
    yield from _made_missing(study)
    yield from _rearranged(study)
    if len(prepared.locked):
        when = "After the data had been explored" if study.locked_late else "Before selection"
        whole = f" in {sampling.taken_whole}" * bool(sampling.taken_whole)
        how = f"drawn at random{whole} (seed {study.options.seed})"
        how = "taken from the end of the series" if study.options.time else how
        yield (
            f"{when}, {counted(study.observations(prepared.locked), 'row')} were {how} and held "
            "back for confirmation."
        )
    if filled := [variable.name for variable in study.variables if variable.filled is not None]:
        yield Text(
            "Missing values of ",
            names(filled),
            " were ",
            _filling(prepared.design.imputations),
            ".",
        )
    if lost := total - study.observations(prepared.locked) - study.size:
        idle = " or that held no observation" * bool(idle_counts(study))
        which = (
            f"{counted(lost, 'row')} with blanks{idle}" if idle else counted(lost, "incomplete row")
        )
        yield f"We left out {which}, leaving {study.size:,}."
    yield sampling.methods()
    for scale, columns in by_scale(study.variables).items():
        yield Text(f"We took the {scale.noun} of ", names(columns), ".")
    if categories := [variable.name for variable in study.variables if variable.levels]:
        has_blanks = bool(study.table.frame[categories].isna().to_numpy()[prepared.rows].any())
        blanks = ", with missing values as a level of their own" * has_blanks
        yield f"Each category entered as one block of indicator variables{blanks}."


def _filling(imputations: int) -> Words:
    if not imputations:
        return "set to the median"
    return Text(
        f"imputed {imputations} times by chained equations with ",
        Cited("predictive mean matching", references.VAN_BUUREN_2011),
        ", with the response as a predictor. We selected once, on the stacked imputations, "
        "and pooled by ",
        Cited("Rubin's rules", references.RUBIN_1987),
        " with ",
        Cited("Barnard and Rubin's degrees of freedom", references.BARNARD_1999),
    )


def _rearranged(study: StudyState) -> Iterator[Words]:
    given = study.table.options
    if rows := given.get("skip_rows"):
        yield f"We left out {counted(len(cast(Sized, rows)), 'row')} of the file by choice."
    if given.get("skip_hidden"):
        yield "We left out the rows that were hidden in the sheet."
    if filled := cast(Sequence[str], given.get("fill_down")):
        yield Text("Blanks in ", names(filled), " took the label above them.")
    decided = recoding_of(study.recodings).possible_in(study.plain.design).merges
    for name, levels in (
        *study.options.merged.items(),
        *((n, sorted(some)) for n, some in decided),
    ):
        yield Text(f"We merged the levels {listed(levels)} of ", Name(name), ".")


def _made_missing(study: StudyState) -> Iterator[Words]:
    table, used = study.table.as_read, study.table.with_sources([study.response, *study.features])
    given = cast(Markers, table.options.get("missing", ()))
    by_values = defaultdict(list)
    for name, values in markers_by_column(given, list(table.kinds)).items():
        if name in used:
            by_values[listed(marker_texts(values))].append(name)
    for texts, columns in by_values.items():
        yield Text(f"We treated {texts} as missing in ", names(columns, _MOST_NAMES), ".")
    if unread := [s for s in table.suspects if s.unreadable and s.column in used]:
        cells = listing(
            [Text(f"{s.unreadable:,} in ", Name(s.column)) for s in unread], _MOST_NAMES
        )
        yield Text("Entries that were not numbers (", cells, ") were treated as missing.")


def ground_of(decision: Decision) -> str:
    if rule := rule_of(decision):
        return rule.describe()
    return {
        Step.PAIRS: "by our choice within a correlated pair",
        Step.SIZE: "to reduce the size of the model",
        Step.GRID: "after reviewing the features and their subsets on a grid",
        Step.RADVIZ: "after reviewing a Radviz plot and the best subsets",
    }.get(decision.step, "by our own judgement")


def _selection(study: StudyState) -> Iterator[Words]:
    grounds, outdated = defaultdict(list), set(study.outdated)
    for name, decision in study.dropped.items():
        when = " in an earlier version of the data, which no longer holds" * (name in outdated)
        grounds[ground_of(decision) + when].append(name)
    options = study.options
    if options.planned:
        yield (
            "The model was specified before the data were analysed"
            + ", but we then departed from it" * study.is_selected
            + "."
        )
    if options.randomised:
        yield Text(Name(options.randomised), " was assigned at random.")
    if adjusted := [name for name in options.adjust_for if name in study.kept_names]:
        yield Text("We adjusted for ", names(adjusted, _MOST_NAMES), ".")
    if pinned := without(study.pinned, options.required):
        yield Text("We required ", names(pinned, _MOST_NAMES), " to stay in the model.")
    if study.focused:
        shared = [name for name in study.confounders if name in study.kept_names]
        yield Text(
            "The variable of interest was ",
            Name(study.focused),
            ". Following the double selection of ",
            Cited.by_authors(references.BELLONI_2014),
            ", we also looked for the features that predict it, and kept ",
            names(shared, _MOST_NAMES) or "none",
            " on that ground.",
        )
    # The search for shapes comes after the drops, as it did in the study.
    methods = {rule.method(study.situation): rule.step is Step.RADVIZ for rule in study.rules_used}
    yield from (text for text, is_late in methods.items() if not is_late)
    for ground, columns in grounds.items():
        yield Text("We dropped ", names(columns, _MOST_NAMES), f" {ground}.")
    if study.withdrawn:
        yield Text(
            "After seeing the data we dropped ",
            names(study.withdrawn),
            ", and removed them from the candidates.",
        )
    if study.preselected:
        yield "The candidates had been picked by looking at the same outcome."
    kept = set(study.kept_names)
    if pairs := [p for p in study.situation.constraints.accepted_pairs if kept.issuperset(p)]:
        yield f"We chose to keep both members of {counted(len(pairs), 'correlated pair')}."
    if grounds and study.family.correlated_as:
        yield f"Correlations with the outcome had it {study.family.correlated_as}."
    if grounds and any(variable.width > 1 for variable in study.variables):
        canonical = Cited("first canonical correlation", references.HOTELLING_1936)
        yield Text("For a category, correlation means the ", canonical, ".")
    yield from (text for text, is_late in methods.items() if is_late)
    yield from _shapes(study)
    final = listing([study.variable(name).said for name in study.kept_names], 100)
    yield Text("The final model holds ", final or "no feature", ".")


def _shapes(study: StudyState) -> Iterator[Text]:
    for term in study.rowset.design.terms[len(study.features) :]:
        features = listing([study.variable(name).said for name in term.features])
        if isinstance(term, Curve):
            spline = Cited("restricted cubic spline", references.DURRLEMAN_1989)
            knots = joined([number(knot) for knot in term.knots])
            yield Text(features, " entered as a ", spline, f" with knots at {knots}.")
        else:
            yield Text("We included the interaction of ", features, ".")


def _inference(comparison: Comparison) -> Iterator[Words]:
    study, fit, widening = comparison.study, comparison.after.fit, comparison.widening
    level, is_vouched_for = (
        percent(comparison.reporting.level),
        interval_advice(comparison).kind is ToReport.FOCUS,
    )
    if fit.shrinkage:
        yield (
            "We shrank the final estimates by a ridge penalty for each term, whose size was learnt "
            "from the rows by empirical Bayes. That left them worth "
            f"{fit.shrinkage.freedom:.1f} free parameters of {len(fit.slopes):,}, and with no "
            "confidence intervals."
        )
        return
    yield Text(
        f"Ordinary intervals are {level} ",
        fit.outcome.sampling.intervals(fit),
        "; as they ignore the selection, they are exploratory" * study.is_selected,
        Text(", except for ", Name(study.focused or "")) * is_vouched_for,
        ".",
    )
    if isinstance(widening, Adjustment):
        yield Text(
            "Selection-adjusted intervals and p values follow ",
            Cited.by_authors(references.BERK_2013),
            f", with K = {widening.k:.3f} from {widening.method} and "
            f"{fit.family.adjustment_basis(fit.errors)}.",
        )
    elif widening:
        yield (
            "For the selected model we report selection-corrected intervals and p values, by "
            "Šidák's method for an effective number of comparisons, which runs from "
            f"{FEWEST_COMPARISONS:g} for a term that any sample would choose to all the candidates "
            "for a doubtful one. They are meant to keep the expected share of the reported "
            "intervals that miss their coefficient in the selected model at or under "
            f"{percent(1 - comparison.reporting.level)}, which is approximate: it rests on "
            "simulation, and not on a proof."
        )
    if comparison.confirmed:
        yield (
            f"We refitted the final model on {comparison.confirmed.rows:,} held-back rows "
            "that were complete in its variables."
        )
        if comparison.confirmation_flaw:
            yield f"{comparison.confirmation_flaw}, so that is not an independent check."
