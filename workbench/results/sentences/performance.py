"""How well the model predicts, and what a black box would gain, in sentences."""

import math

from workbench.inference.black_box import BlackBox
from workbench.inference.comparison import Comparison
from workbench.inference.performance import Measured, Performance
from workbench.messages.text import Name, Stated, Text, names
from workbench.results.digits import minus
from workbench.results.naming import Naming, said, to_precision, with_unit
from workbench.selection import StudyState


def _with_ends(one: Measured, pattern: str = "z.2f") -> Stated:
    value, low, high = (minus(format(number, pattern)) for number in vars(one).values())
    return Stated(f"{value} ({low} to {high})", one)


def performance_sentences(study: StudyState, found: Performance) -> list[Text]:
    """The first says what matters most."""
    sentences, readout = [], study.family.readout(study.outcome)
    if found.errors:
        size, scale = found.errors[0], 100 if readout.is_chance else 1
        value, low, high = to_precision(
            [scale * one for one in vars(size).values()], scale * (size.high - size.low)
        )
        unit = "percentage points" if readout.is_chance else Naming(study).unit(study.response)
        sentences.append(
            Text(
                "For a row that it has not seen, the model misses ",
                Name(study.response),
                " by ",
                Stated(f"{with_unit(value, unit)} on average (95% interval {low} to {high})", size),
                ".",
            )
        )
    if found.auc:
        when = ""
        if found.horizon is not None:
            unit = Naming(study).unit(study.response)
            when = f" by {'time ' * (not unit)}{with_unit(said(found.horizon), unit)}"
        sentences.append(
            Text(
                f"Of two unseen rows, one with the event{when} and one without, the model gives "
                "the first the higher chance ",
                Stated(
                    f"{found.auc.value:.0%} of the time (95% interval {found.auc.low:.0%} to "
                    f"{found.auc.high:.0%})",
                    found.auc,
                ),
                ".",
            )
        )
    if not math.isnan((slope := found.slope).value):
        verdict = "compatible with the ideal of 1"
        if not slope.low <= 1 <= slope.high:
            verdict = f"so its predictions are too {'extreme' if slope.high < 1 else 'cautious'}"
            verdict = "close to the ideal of 1" if abs(slope.value - 1) < 0.1 else verdict
        sentences.append(Text("Its calibration slope is ", _with_ends(slope), f", {verdict}."))
    return sentences


def performance_method(found: Performance) -> str:
    censored = ", weighting by the inverse chance of being uncensored" * (found.horizon is not None)
    return f"We judged errors and calibration on those held-out predictions{censored}."


def confirmation_sentence(comparison: Comparison) -> Text:
    """The selected model as it stands, on the locked rows."""
    fit, locked = comparison.after.fit, comparison.confirmed
    if locked is None or any(
        v.levels != fit.design.variable(v.name).levels for v in locked.fit.design.variables
    ):
        return Text()
    score = fit.family.held_out(locked.fit.outcome, fit.linear_predictor(locked.fit.design))[0]
    label = fit.family.score.label + fit.outcome.observed.scale.qualifier
    return Text(
        f"On the {locked.rows:,} confirmation rows, its {label} is ",
        Stated(minus(f"{score:z.2f}"), locked),
        ".",
    )


def black_box_sentence(study: StudyState, found: BlackBox) -> Text:
    label = study.family.score.label + study.outcome.observed.scale.qualifier
    lead = f"On the same folds, {found.name} with all the features changes the {label} by "
    value, low, high = (minus(f"{one:+z.3f}") for one in (found.gain, found.low, found.high))
    change = Stated(f"{value} (95% interval {low} to {high})", found)
    if not found.is_large:
        verdict = (
            "does worse"
            if found.high < 0
            else "gains little"
            if found.low > 0
            else "gains nothing that these rows can show"
        )
        return Text(lead, change, f", so a black box {verdict}.")
    if found.leans_on:
        return Text(
            lead,
            change,
            ", a real gain; it leans on ",
            names(found.leans_on),
            ", which this model lacks.",
        )
    return Text(
        lead,
        change,
        ", a real gain; it leans on the same features, so look for curves and interactions.",
    )
