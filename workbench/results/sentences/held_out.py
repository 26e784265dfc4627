"""Validation and the bootstrap, in sentences."""

import math

from workbench.inference.stability import Bootstrap
from workbench.inference.validation import Validation
from workbench.messages import references
from workbench.messages.text import Cited, Stated, Text, Words, names, run_on
from workbench.results.digits import minus
from workbench.selection import StudyState
from workbench.selection.rules.recommended import Recommended

# Further below, the digits only tell how far one prediction flew off.
_HOPELESS = -10


def validated_score(study: StudyState, found: Validation, words: tuple[str, str, str]) -> Text:
    """`words` are the verb, and what the interval and the model with all features are called."""
    score, low, high, everything = (
        Stated(minus(f"{value:z.2f}" if value > _HOPELESS else f"below {_HOPELESS}"), found)
        for value in (found.score, *found.interval, found.all_features)
    )
    verb, interval, rival = words
    measure = found.measure.label + study.outcome.observed.scale.qualifier
    has_rival = bool(study.dropped or study.shapes) and not math.isnan(found.all_features)
    against = Text(", against ", everything, f" {rival}", " as straight lines" * bool(study.shapes))
    if found.score <= _HOPELESS:
        why = ", as some predictions are wildly off"
        return Text(f"{measure} {verb.split()[0]} ", score, why)
    ends = Text(f" (95% {interval} ", low, " to ", high, ")")
    has_ends = not any(map(math.isnan, found.interval))
    return Text(f"{measure} {verb} ", score, ends * has_ends, against * has_rival)


def validation_sentence(study: StudyState, found: Validation) -> Text:
    if math.isnan(found.score):
        return Text(
            "The rows are too few to validate this model: a fold would leave too few to fit it."
        )
    score = validated_score(study, found, ("is about", "interval", "with all the features"))
    is_chance = found.interval[0] <= found.measure.chance <= found.interval[1]
    doubt = " That cannot be told from predicting by chance." * is_chance
    doubt += " That is worse than chance." * (found.interval[1] < found.measure.chance)
    # A treatment can have a clear effect and still tell little about any one row.
    doubt *= not study.options.randomised
    if not study.kept_names and found.procedure.stages:
        return Text("With the search repeated in each fold, the held-out ", score, ".", doubt)
    return Text("On rows that it has not seen, the model's ", score, ".", doubt)


def validation_limits(study: StudyState, found: Validation) -> Text:
    """What the score does not allow for. Empty when it allows for the whole selection."""
    unrepeated: list[Words] = []
    if by_hand := study.analysis.most_relevant(found.procedure.by_hand):
        unrepeated.append(Text("your own decisions about ", names(by_hand, 3)))
    if study.withdrawn or study.preselected:
        unrepeated.append("the choice of the candidates")
    if not unrepeated or math.isnan(found.score):
        return Text()
    return Text(
        "The folds cannot repeat ",
        run_on(unrepeated, " or "),
        ". That part is not validated, so the score is optimistic if a look at the response "
        "guided it.",
    )


def validation_method(found: Validation) -> Text:
    if math.isnan(found.score):
        return Text()
    repeated = Cited("the rule-based selection inside each fold", references.AMBROISE_2002)
    return Text(
        f"We estimated {found.measure.label} on new rows by ",
        Cited(f"{found.folds}-fold cross-validation", references.STONE_1974),
        f" over {found.taken_whole}" * bool(found.taken_whole),
        Text(", repeating ", repeated) * bool(found.procedure.stages),
        "; decisions made by hand were held fixed" * bool(found.procedure.by_hand),
        "; blanks were filled with each fold's medians" * found.had_blanks,
        ".",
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
