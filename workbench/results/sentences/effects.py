"""One sentence for each kept feature, in the data's own units, and with no claim of cause."""

import math
from itertools import groupby

import numpy as np

from workbench.inference.averaging import Averager
from workbench.inference.coefficient_estimates import joint_p
from workbench.inference.comparison import Comparison
from workbench.inference.effects import Effect, effects_of, is_clearly_curved
from workbench.inference.estimate import Estimate, IntervalKind
from workbench.inference.interval_advice import ToReport, interval_advice, interval_kind
from workbench.inference.reversals import reversal
from workbench.messages.text import Level, Name, Stated, Text, listing, names, run_on
from workbench.messages.wording import counted, number, percent
from workbench.models.repeats import quantiles
from workbench.results.digits import digits_of, in_units, minus, span_of, value_of
from workbench.results.naming import Naming, said, with_unit
from workbench.selection.rowset import without

MOST_LEVELS = 3
_ROWS_FOR_A_TURN, _BARELY = 500, 0.05


def effects_preface(comparison: Comparison) -> str:
    level = percent(comparison.reporting.level)
    kind = interval_kind(comparison, comparison.reported)
    if comparison.is_confirmed:
        intervals = f"{level} intervals from the confirmation rows"
    else:
        intervals = f"{f'{kind} ' * comparison.study.is_selected}{level} intervals"
    if interval_advice(comparison).kind is ToReport.FOCUS:
        intervals += ", but the first is an ordinary one, which needs no adjustment"
    study, told = comparison.study, {effect.feature for effect in effects_of(comparison)}
    has_others, options = len(told) > 1 or bool(study.options.adjust_for), study.options
    naming = Naming(study)
    alike = " between rows that are alike in the other features" * has_others
    if options.within:
        alike = f" between rows with the same '{naming.plain(options.within)}'"
        alike += " that are alike in the other features" * has_others
    lead = f"These are differences{alike}, and need not be causes."
    if options.randomised:
        lead = (
            f"'{naming.plain(options.randomised)}' was assigned at random, so the difference "
            "estimates its effect"
        )
        lead += ", provided that the other features were measured before that" * has_others + "."
        lead += " The other differences need not be causes." * (len(told) > 1)
    if kind is IntervalKind.SHRUNKEN:
        return f"{lead} They are shrunken, and overlapping features share their part."
    return f"{lead} In brackets are {intervals}."


def effect_sentences(comparison: Comparison) -> list[Text]:
    return [
        run_on(
            [
                Text(finding, _shapes(comparison, effects[0].feature), "."),
                _reversal(comparison, effects[0]),
            ]
        )
        for effects, finding in effect_findings(comparison)
    ]


def effect_findings(comparison: Comparison) -> list[tuple[list[Effect], Text]]:
    """Each feature's effects, and what they say in one clause."""
    groups = (list(own) for _, own in groupby(effects_of(comparison), key=lambda one: one.feature))
    return [(effects, _finding(comparison, effects)) for effects in groups]


def _finding(comparison: Comparison, effects: list[Effect]) -> Text:
    study, fit, name = comparison.study, comparison.reported.fit, effects[0].feature
    feature, known = Name(name), [effect for effect in effects if effect.mean.is_known]
    if not known:
        return Text(feature, " has no estimate: the warnings say why")
    readout, value = fit.family.headline(fit.outcome), Naming(study).value
    subject, start = readout.subject, value(name, known[0].start)
    if known[0].outcome:
        return _of_outcomes(comparison, known, len(effects))
    if len(effects) == 1:
        (effect,) = known
        where = Text(" where ", feature, " is ", value(name, effect.end), " rather than ", start)
        lead = subject.capitalised()
        if effect.members:
            lead = Text(names(effect.members, 9), " matter only together, as one block: ", subject)
            where = Text(
                " where ", _score(comparison), " is at its upper quartile rather than its lower"
            )
        elif effect.is_doubling and readout.is_additive:
            where = Text(" for each doubling of ", feature)
        doubt = _doubt(effect) * ((name,) not in study.shapes)
        return Text(lead, " is ", _change(effect.headline), where, _ratio(effect), doubt)
    largest = sorted(known, key=lambda effect: -effect.headline.size)[:MOST_LEVELS]
    parts = listing([Text(_change(e.headline), " for ", value(name, e.end)) for e in largest])
    rest = len(effects) - len(largest)
    more = f" ({counted(rest, 'more level')} in the table)" * bool(rest)
    lead = Text("Compared with rows where ", feature, " is ", start, ", ")
    return Text(lead, subject, " is ", parts, _ratios_of_levels(largest), more)


def _ratios_of_levels(effects: list[Effect]) -> Text:
    """A trial with several arms needs them as much as one with two."""
    risks = [_change(one.risk_ratio) for one in effects if one.risk_ratio]
    odds = [_change(one.ratio) for one in effects if one.ratio]
    if not len(risks) == len(odds) == len(effects) > 1:
        return Text()
    return Text("; the risk ratios are ", listing(risks), ", and the odds ratios ", listing(odds))


def _of_outcomes(comparison: Comparison, known: list[Effect], count: int) -> Text:
    """For the level that differs most: the outcome that gains most, and the one that loses most."""
    effect, value = max(known, key=lambda one: one.mean.size), Naming(comparison.study).value
    name, chances = effect.feature, effect.chances
    lost, *_, gained = sorted(chances, key=lambda level: chances[level].centre)
    told = list(chances) if len(chances) == 3 else [gained, lost]
    first, *others = sorted(told, key=lambda level: -chances[level].size)
    parts = [Text(Level(first), " is ", _change(chances[first]))]
    parts += [Text("that of ", Level(level), " is ", _change(chances[level])) for level in others]
    rest = [counted(count - 1, "more level")] * (count > 1)
    rest += [counted(len(chances) - len(told), "more outcome")] * (len(chances) > len(told))
    is_clear = not all(chances[level].allows_none for level in told)
    return Text(
        "Where ",
        Name(name),
        " is ",
        value(name, effect.end),
        " rather than ",
        value(name, effect.start),
        ", the chance of ",
        listing(parts),
        ", but each interval includes no difference"
        * (not is_clear and (name,) not in comparison.study.shapes),
        f" ({' and '.join(rest)} in the table)" * bool(rest),
    )


def _score(comparison: Comparison) -> Text:
    """Two members are nearly always a difference, which is worth spelling out."""
    block = comparison.block
    assert block is not None
    if len(block.members) > 2 or np.prod(block.weights) >= 0:
        return Text("their weighted sum")
    order = np.argsort(-block.weights)
    more, less = (comparison.study.variable(block.members[place]).said for place in order)
    ratio = number(float(-block.weights[order[1]] / block.weights[order[0]]), ".3g")
    return Text(more, f" less {ratio} times ", less)


def _reversal(comparison: Comparison, effect: Effect) -> Text:
    if (
        effect.feature == comparison.study.options.randomised
        or (found := reversal(comparison, effect)) is None
    ):
        return Text()
    is_only = len(comparison.study.kept_names) == 2
    return Text(
        "On its own, ",
        Name(effect.feature),
        f" goes the other way{', if barely' * (abs(found.correlation) < _BARELY)} (r = ",
        Stated(minus(f"{found.correlation:.2f}"), found),
        "): the sign turns once ",
        "" if is_only else "the other features, above all ",
        names(found.turned_by),
        " is held equal." if is_only else ", are held equal.",
    )


def _change(estimate: Estimate) -> Text:
    """As in "lower by 11 kg (5 to 17)", or a ratio and its interval."""
    span = span_of if estimate.scale.is_ratio else _distances
    brackets = Text(
        " (", "no interval" if math.isnan(estimate.reported[0]) else span(estimate), ")"
    )
    brackets *= not estimate.is_shrunken
    if estimate.scale.is_ratio:
        return Text(value_of(estimate), brackets)
    size = digits_of(estimate).number(abs(estimate.scale.factor * estimate.value))
    word = "lower by " if estimate.value < 0 else "higher by "
    return Text(word, Stated(with_unit(size, estimate.unit), estimate), brackets)


def _distances(estimate: Estimate) -> Stated:
    """After "lower by", a minus sign would mean the opposite of the same sign in a table."""
    digits, (low, high) = digits_of(estimate), in_units(estimate, estimate.reported)
    if low < 0 < high:
        return Stated(f"{digits.end(-low)} lower to {digits.end(high)} higher", estimate)
    near, far = sorted([abs(low), abs(high)])
    return Stated(digits.span((near, far)), estimate)


def _ratio(effect: Effect) -> Text:
    if effect.ratio is None or effect.ratio.scale == effect.headline.scale:
        return Text()
    name = effect.ratio.scale.name
    own = Text(f"{'an' if name[0] in 'aeiou' else 'a'} {name} of ", value_of(effect.ratio))
    if risks := effect.risk_ratio:
        risk = Text("a risk ratio of ", _change(risks))
        return Text(", ", risk, " and ", own, " (", span_of(effect.ratio), ")")
    return Text(", ", own)


def _doubt(effect: Effect) -> str:
    """A difference and a ratio rest on different approximations, and can part at the edge."""
    spans_none, link = effect.headline.allows_none, effect.link
    if link is None or math.isnan(link.reported[0]) or link.allows_none == spans_none:
        return ", but the interval includes no difference" * spans_none
    ratio = "leaves out" if spans_none else "includes"
    return f"; that is borderline, as the interval of the {link.scale.name} {ratio} 1"


def _shapes(comparison: Comparison, name: str) -> Text:
    """A shape that was added by hand may have no evidence for it."""
    model, curved, partners = comparison.reported, "", {True: list[str](), False: list[str]()}
    for term in model.fit.design.terms:
        if not (term.is_shape and name in term.features):
            continue
        is_clear = joint_p(comparison, model, [term.name]) < 1 - comparison.reporting.level
        is_clear |= comparison.study.is_shrunken
        if term.features[1:]:
            partners[is_clear] += without(term.features, [name])
        elif is_clear:
            whose = "the model's line" if model.fit.shrinkage else "the relation"
            curved = f"; {whose} is curved{_turn(comparison, name)}"
        else:
            curved = "; a curve was allowed, but the evidence for it is weak"
    clauses = [
        Text(f"; that is an average, as the difference {verb} on ", names(partners[is_clear]))
        for is_clear, verb in ((True, "depends"), (False, "was allowed to depend"))
        if partners[is_clear]
    ]
    return Text(curved, *clauses)


def turn_clause(comparison: Comparison, name: str) -> str:
    """For a finding that stands without `_shapes`."""
    turn = _turn(comparison, name) if is_clearly_curved(comparison, name) else ""
    return turn and f"; the relation is curved{turn}"


def _turn(comparison: Comparison, name: str) -> str:
    """Between its quartiles a U can show no difference, so its turning point is said."""
    study, fit = comparison.study, comparison.reported.fit
    variable, readout = fit.design.variable(name), fit.family.readouts(fit.outcome).get("")
    if readout is None:
        return ""
    averager = Averager(fit, study.options.seed, _ROWS_FOR_A_TURN)
    low, high = quantiles(variable.values, [0.05, 0.95], fit.outcome.sampling.repeats)
    grid = np.linspace(low, high, 41)
    means = np.array([averager.readouts({name: value}, [readout])[0].value for value in grid])
    for word, heights in (("lowest", means), ("highest", -means)):
        place = int(heights.argmin())
        if min(heights[0], heights[-1]) - heights[place] > 0.2 * np.ptp(means):
            values = variable.scale.inverse(grid)
            near = round(values[place], 1 - math.floor(math.log10(np.ptp(values))))
            return f", and {word} near {with_unit(said(near), Naming(study).unit(name))}"
    return ""
