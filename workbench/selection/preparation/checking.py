"""Refuses options that do not fit the table, the family or each other, before any row is read."""

from workbench.errors import WorkbenchError
from workbench.messages.notices import Answer
from workbench.messages.wording import joined
from workbench.models.families import FAMILIES, Family, family_with, usual_family
from workbench.models.transforms import LOG
from workbench.selection.options import RESPONSE_OPTIONS, STUDY_OPTIONS, Options, role_text
from workbench.selection.preparation.cells import is_numeric
from workbench.tables import Kind, Table, find_column


def family_of(table: Table, response: str, options: Options) -> Family:
    has_levels = table.frame[response].dtype == "category" or table.kinds[response] is Kind.YES_NO
    family = (
        FAMILIES[options.family]
        if options.family
        else usual_family(has_levels or bool(options.trials))
    )
    return family_with(family, bool(options.trials), options.firth)


def check(table: Table, response: str, options: Options) -> None:
    for name in (response, *options.columns):
        if name not in table.kinds:
            near = find_column(table.kinds, name)
            raise WorkbenchError(f"There is no column '{name}'. Did you mean '{near}'?")
    if not (table.frame[response].dtype == "category" or is_numeric(table.frame[response])):
        holds = "dates" if table.kinds[response] is Kind.DATE else "text"
        raise WorkbenchError(
            f"The response '{response}' holds {holds}, not numbers. Choose a column of numbers, "
            "or one with two values such as yes and no."
        )
    family = family_of(table, response, options)
    _check_family(family, response, options)
    columns = [response, *options.roles.values()]
    for role, name in options.roles.items():
        if columns.count(name) > 1:
            role = role_text(role)
            raise WorkbenchError(f"'{name}' cannot be {role}: it already has another role.")
    _check_design(family, options)
    for name in (*options.features, *options.required):
        if name in (*columns, *options.ignore):
            raise WorkbenchError(
                f"'{name}' cannot be a feature: it is the response, has another role or is ignored."
            )
    if options.randomised in options.adjust_for:
        raise WorkbenchError(
            f"'{options.randomised}' cannot be both randomised and only adjusted for."
        )
    if response in options.ignore:
        raise WorkbenchError(f"'{response}' is the response, so it cannot be ignored.")
    if both := set(options.ignore) & set(options.include):
        raise WorkbenchError(f"'{min(both)}' cannot be both ignored and included.")
    if options.impute and options.fill_median:
        raise WorkbenchError("Blanks can be imputed or filled with medians, but not both.")
    for name in (*options.reference, *options.merged):
        if name == response and name not in options.merged and family.reading.takes_reference:
            continue
        if name == response or table.frame[name].dtype != "category":
            raise WorkbenchError(
                f"'{name}' is not a category among the features, so it has no levels to set."
            )
    for name in options.log:
        if not is_numeric(table.frame[name]):
            raise WorkbenchError(f"'{name}' cannot be logged: it is not a column of numbers.")


# For each design, the options that it cannot be combined with.
_DESIGNS = {
    "random": ("within", "cluster", "strata", "time", "weights", "impute"),
    "within": ("strata", "time", "weights", "impute"),
    "time": ("cluster", "strata"),
    "frequency": ("weights", "trials", "within", "random", "strata", "time"),
    "firth": ("cluster", "within", "strata", "time", "weights", "impute"),
    "trials": ("within",),
}


def _check_design(family: Family, options: Options) -> None:
    for name, others in _DESIGNS.items():
        if not options.is_set(name):
            continue
        if other := next(filter(options.is_set, others), None):
            raise WorkbenchError(
                f"The options {name} ({STUDY_OPTIONS[name].label}) and {other} "
                f"({STUDY_OPTIONS[other].label}) cannot be combined. Take one of them away."
            )
        families = [one.name for one in FAMILIES.values() if name in one.designs]
        if families and name not in family.designs:
            groups = Answer("Allow for the groups in the errors", "cluster", control="Groups")
            raise WorkbenchError(
                f"The option {name} does not work with the {family.name} family, only with "
                f"{joined(families)}.",
                *[groups] * (name != "time"),
            )
    if options.within and options.cluster not in (None, options.within):
        raise WorkbenchError(
            "The options within and cluster can be combined only for the same column."
        )
    if len(options.random) > 2:
        raise WorkbenchError("At most two columns can have random levels.")
    if options.slope and not options.random:
        raise WorkbenchError(
            "A random slope needs its groups.",
            Answer("Name them", "random", control=STUDY_OPTIONS["random"].label),
        )


def _check_family(family: Family, response: str, options: Options) -> None:
    for name in RESPONSE_OPTIONS:
        if options.is_set(name) and name not in family.options:
            if name == "event" and not options.trials:
                raise WorkbenchError(f"'{response}' is not a yes/no response, so it has no event.")
            if name == "event":
                raise WorkbenchError("The options event and trials cannot be combined.")
            others = joined([one.name for one in FAMILIES.values() if name in one.options])
            raise WorkbenchError(f"The {family.name} family takes no {name}. That is for {others}.")
    for name, message in family.needs.items():
        if not options.is_set(name):
            answer = Answer("Name it", name, control=STUDY_OPTIONS[name].label)
            raise WorkbenchError(message.format(response), answer)
    if response in options.log and LOG not in family.response_scales:
        raise WorkbenchError(f"'{response}' cannot be logged: it is modelled by {family.method!s}.")
