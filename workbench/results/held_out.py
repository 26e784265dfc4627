"""Validation and the bootstrap, in sentences."""

import math

from workbench.inference.stability import Bootstrap
from workbench.inference.validation import Validation
from workbench.messages.wording import listed
from workbench.selection import StudyState
from workbench.selection.rules.recommended import Recommended


def validation_sentence(study: StudyState, found: Validation) -> str:
    if math.isnan(found.score):
        return "The rows are too few to validate this model: a fold would leave too few to fit it."
    label, (low, high) = found.measure.label, found.interval
    scale = " of the logarithm" * (not study.outcome.response.scale.keeps_units)
    sentence = (
        f"On rows that it has not seen, the model's {label}{scale} is about {found.score:z.2f} "
        f"(95% interval {low:z.2f} to {high:z.2f})"
    )
    if (study.dropped or study.shapes) and not math.isnan(found.all_features):
        sentence += f", against {found.all_features:z.2f} with all the features"
        sentence += " as straight lines" * bool(study.shapes)
    if low <= found.measure.chance:
        return f"{sentence}. That cannot be told from predicting by chance."
    return f"{sentence}."


def validation_limits(study: StudyState, found: Validation) -> str:
    """What the score does not allow for. Empty when it allows for the whole selection."""
    unrepeated = []
    if by_hand := study.analysis.most_relevant(found.procedure.by_hand):
        unrepeated.append(f"your own decisions about {listed(by_hand, 3)}")
    if study.withdrawn or study.preselected:
        unrepeated.append("the choice of the candidates")
    if not unrepeated or math.isnan(found.score):
        return ""
    return (
        f"The folds cannot repeat {' or '.join(unrepeated)}. That part is not validated, so the "
        "score is optimistic if a look at the response guided it."
    )


def validation_method(found: Validation) -> str:
    if math.isnan(found.score):
        return ""
    repeated = ", repeating the rule-based selection inside each fold" * bool(
        found.procedure.stages
    )
    replayed = "; decisions made by hand were held fixed" * bool(found.procedure.by_hand)
    replayed += "; blanks were filled with each fold's medians" * found.had_blanks
    return (
        f"We estimated {found.measure.label} on new rows by {found.folds}-fold "
        f"cross-validation{' over whole groups' * found.by_group}{repeated}{replayed}."
    )


def bootstrap_caption(bootstrap: Bootstrap) -> str:
    rules = bootstrap.procedure.rules
    searches = any(isinstance(rule, Recommended) for rule in rules)
    who = "the recommendation keeps" if searches else "the rules that you used keep"
    if bootstrap.is_hypothetical:
        advice = "recommendation" if searches else "thresholds"
        who = f"the {advice}, which you did not use, would keep"
    constraints = bootstrap.procedure.constraints
    own = " Your own decisions stand in every resample." * bool(
        constraints.dropped | constraints.required
    )
    return f"How often {who} each feature in {bootstrap.count} seeded bootstrap resamples.{own}"
