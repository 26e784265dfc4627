"""A study's options. Each is declared once: its keyword, flag, control, check and saved key."""

import copy
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from numbers import Integral
from typing import Any

from workbench.errors import WorkbenchError
from workbench.messages.notices import Answer
from workbench.messages.wording import listed
from workbench.models.families import FAMILIES
from workbench.selection import option_kinds as kinds
from workbench.selection.settings import require_between
from workbench.tables import Table


@dataclass(frozen=True)
class Option:
    kind: kinds.Value
    help: str = ""
    # Its name in the app: on its control, and in the list of the person's answers.
    label: str = ""
    # For a column that describes the rows and is no feature: "the weights".
    role: str = ""
    # Whether only some families take it. It is then forgotten when the response changes.
    of_response: bool = False
    # Whether the response may be among its columns.
    allows_response: bool = False
    # Whether it decides which rows are locked away.
    moves_the_split: bool = False
    check: Callable[[Any], None] = lambda value: None
    # The first version of the study file that has it. An older file gets its default.
    since: int = 1
    # The keyword, and the key in the study file. It is the name of its field in `Options`.
    name: str = ""

    @property
    def flag(self) -> str:
        return f"--{self.name.replace('_', '-')}"


def _option(default: object, kind: kinds.Value, help: str = "", **facts: Any) -> Any:
    metadata = {"option": Option(kind, help, **facts)}
    return field(default_factory=lambda: copy.copy(default), metadata=metadata)


def _check_seed(seed: object) -> None:
    if not isinstance(seed, Integral) or not 0 <= int(seed) < 2**32:
        raise WorkbenchError(f"The seed must be a whole number from 0 to {2**32 - 1}.")


def _check_family(name: str | None) -> None:
    if name is not None and name not in FAMILIES:
        raise WorkbenchError(f"There is no family '{name}'. Choose from {listed(list(FAMILIES))}.")


def _check_imputations(count: object) -> None:
    if (
        isinstance(count, bool)
        or not isinstance(count, Integral)
        or count not in (0, *range(2, 201))
    ):
        raise WorkbenchError(f"The number of imputations must be from 2 to 200, not {count!r}.")


@dataclass(frozen=True)
class Options:
    """What decides the rows and the candidate features."""

    ignore: tuple[str, ...] = _option(
        (), kinds.COLUMNS, "Keep a column out of both models.", label="Columns to ignore"
    )
    include: tuple[str, ...] = _option(
        (), kinds.COLUMNS, "Use a column that would be set aside.", label="Use although set aside"
    )
    log: tuple[str, ...] = _option(
        (),
        kinds.COLUMNS,
        "Take the natural logarithm of a column.",
        label="Take the logarithm of",
        allows_response=True,
    )
    fill_median: bool = _option(
        False,
        kinds.SWITCH,
        "Fill the features' blanks with medians.",
        label="Fill the features' blanks with their medians",
    )
    holdout: float = _option(
        0.0,
        kinds.number(float, "SHARE"),
        "Lock away rows that the selection never sees. They give intervals that it cannot bias.",
        label="Confirmation rows",
        moves_the_split=True,
        check=lambda share: require_between("share of confirmation rows (holdout)", share, 0, 0.9),
    )
    seed: int = _option(
        0,
        kinds.number(int, "N"),
        "For confirmation rows, folds and resamples.",
        label="Seed",
        moves_the_split=True,
        check=_check_seed,
    )
    event: str | None = _option(
        None,
        kinds.LEVEL,
        "The outcome that is modelled, or the status of an event.",
        label="Event",
        of_response=True,
    )
    family: str | None = _option(
        None,
        kinds.KEYWORD,
        f"The kind of model: {', '.join(FAMILIES)}.",
        label="Kind of response",
        check=_check_family,
        since=2,
    )
    exposure: str | None = _option(
        None,
        kinds.NUMERIC_COLUMN,
        "What the count is in proportion to, such as a time or a population.",
        label="Exposure",
        role="the exposure",
        of_response=True,
        since=2,
    )
    order: tuple[str, ...] = _option(
        (),
        kinds.ORDER,
        "A rating's levels from the lowest, parted by spaces or commas.",
        label="Order, from the lowest",
        of_response=True,
        since=2,
    )
    status: str | None = _option(
        None,
        kinds.COLUMN_OF_FEW_VALUES,
        "The column that says whether the event happened at that time.",
        label="Status",
        role="the status",
        of_response=True,
        since=2,
    )
    cluster: str | None = _option(
        None,
        kinds.ANY_COLUMN,
        "A subject, school or site whose rows are not independent of each other.",
        label="Groups",
        role="the groups",
        moves_the_split=True,
        since=2,
    )
    weights: str | None = _option(
        None,
        kinds.NUMERIC_COLUMN,
        "How many of the population each row stands for, as in a survey.",
        label="Sampling weights",
        role="the weights",
        since=2,
    )
    impute: int = _option(
        0,
        kinds.number(int, "M"),
        "Impute the features' blanks several times. That keeps the incomplete rows, and widens the "
        "intervals by what the blanks leave unknown.",
        label="Imputations",
        check=_check_imputations,
        since=2,
    )
    reference: Mapping[str, str] = _option(
        {},
        kinds.LEVEL_OF_EACH,
        "The level that a category's others are compared with.",
        label="Reference level",
        since=2,
    )
    merged: Mapping[str, tuple[str, ...]] = _option(
        {},
        kinds.LEVELS_OF_EACH,
        "Levels of a category that count as one.",
        label="Merged levels",
        since=2,
    )
    features: tuple[str, ...] = _option(
        (), kinds.SEVERAL_COLUMNS, "The only candidates.", label="The only features", since=3
    )
    adjust_for: tuple[str, ...] = _option(
        (),
        kinds.SEVERAL_COLUMNS,
        "Columns that stay in the model without being findings.",
        label="Only adjust for",
        since=3,
    )
    planned: bool = _option(
        False,
        kinds.SWITCH,
        "The model was fixed before the data were seen, so no drop is suggested.",
        label="A planned analysis",
        since=3,
    )
    randomised: str | None = _option(
        None,
        kinds.ANY_COLUMN,
        "The column that was assigned at random.",
        label="Assigned at random",
        since=3,
    )
    random: tuple[str, ...] = _option(
        (),
        kinds.SEVERAL_COLUMNS,
        "One or two columns of groups, such as subjects or blocks, that each get a random level.",
        label="Random levels for",
        role="groups with random levels",
        moves_the_split=True,
        since=3,
    )
    slope: str | None = _option(
        None,
        kinds.NUMERIC_COLUMN,
        "A feature whose slope varies at random between the first of those groups.",
        label="Random slope of",
        since=3,
    )
    within: str | None = _option(
        None,
        kinds.ANY_COLUMN,
        "Compare rows only inside each group, as in a panel or matched sets.",
        label="Compare only within",
        role="the groups that rows are compared within",
        moves_the_split=True,
        since=3,
    )
    strata: str | None = _option(
        None,
        kinds.ANY_COLUMN,
        "The strata of a survey. The groups are then its sampling units.",
        label="Survey strata",
        role="the strata",
        moves_the_split=True,
        since=3,
    )
    time: str | None = _option(
        None,
        kinds.COLUMN_OF_TIMES,
        "The order of a single series, whose neighbouring rows may be alike.",
        label="A series in the order of",
        role="the order in time",
        moves_the_split=True,
        since=3,
    )
    trials: str | None = _option(
        None,
        kinds.NUMERIC_COLUMN,
        "The number of trials in each row, of which the response counts the successes.",
        label="Out of",
        role="the trials",
        of_response=True,
        since=3,
    )
    entry: str | None = _option(
        None,
        kinds.NUMERIC_COLUMN,
        "The time from which a row was at risk, on the response's clock.",
        label="At risk from",
        role="the time of entry",
        of_response=True,
        since=3,
    )
    firth: bool = _option(
        False,
        kinds.SWITCH,
        "Firth's penalty, which gives finite odds ratios under separation or with few events.",
        label="Firth's penalty",
        of_response=True,
        since=3,
    )
    frequency: str | None = _option(
        None,
        kinds.NUMERIC_COLUMN,
        "How many alike observations each row stands for, as in a table of counts.",
        label="Frequencies",
        role="the frequencies",
        moves_the_split=True,
        since=3,
    )
    dismissed: tuple[str, ...] = _option(
        (), kinds.KEYS, "Answer a question with no, by the key that it gives.", since=2
    )

    def __post_init__(self) -> None:
        for name, option in STUDY_OPTIONS.items():
            option.check(getattr(self, name))

    @classmethod
    def of(cls, table: Table, keywords: Mapping[str, object]) -> "Options":
        """From the keywords of `Study.start`, where None stands for the default."""
        values: dict[str, Any] = {}
        for name, given in keywords.items():
            if name not in KEYWORDS:
                raise TypeError(f"Study.start() got an unexpected keyword argument '{name}'")
            if given is not None:
                values[name] = KEYWORDS[name].from_python(given, table)
        return cls(**values)

    @property
    def roles(self) -> dict[str, str]:
        """The columns that describe the rows, by their option. A second one's has "_2" added."""
        found = {
            name + f"_{place}" * (place > 1): column
            for name, option in STUDY_OPTIONS.items()
            if option.role
            for place, column in enumerate(option.kind.columns(getattr(self, name)), 1)
        }
        # Naming the same groups twice only asks for robust errors.
        return {k: v for k, v in found.items() if (k, v) != ("cluster", self.within)}

    @property
    def has_groups(self) -> bool:
        return bool(self.cluster or self.within or self.random)

    @property
    def required(self) -> tuple[str, ...]:
        """The features that the design needs, so that nothing may drop them."""
        return tuple(dict.fromkeys(filter(None, (self.randomised, *self.adjust_for, self.slope))))

    @property
    def response_roles(self) -> dict[str, str]:
        """Those of `roles` that the family reads. A row that lacks one is incomplete."""
        return {name: column for name, column in self.roles.items() if name in RESPONSE_OPTIONS}

    @property
    def columns(self) -> list[str]:
        """All that an option names."""
        return [one for name, kind in KEYWORDS.items() for one in kind.columns(getattr(self, name))]

    @property
    def split(self) -> tuple[object, ...]:
        """All that decides which rows are locked away."""
        return tuple(getattr(self, n) for n, one in STUDY_OPTIONS.items() if one.moves_the_split)

    def is_set(self, name: str) -> bool:
        return bool(getattr(self, name) != getattr(_DEFAULTS, name))

    def without(self, name: str) -> "Options":
        return replace(self, **{name: getattr(_DEFAULTS, name)})

    def answered(self, answer: Answer) -> "Options":
        """An answer adds to an option that holds several values, and replaces any other."""
        given: dict[str, Any] = (
            answer.value if isinstance(answer.value, dict) else {answer.option: answer.value}
        )
        changes: dict[str, Any] = {}
        for name, value in given.items():
            old = getattr(self, name)
            more = value if isinstance(value, list) else [value]
            changes[name] = (
                (*old, *more)
                if isinstance(old, tuple)
                else old | value
                if isinstance(old, dict)
                else value
            )
        answered = replace(self, **changes)
        # A column that gets a role is no longer merely ignored.
        ignore = tuple(name for name in answered.ignore if name not in answered.roles.values())
        return replace(answered, ignore=ignore)

    def for_another_response(self) -> "Options":
        """What was answered about the old response says nothing about the new one."""
        return self.with_response_of(_DEFAULTS)

    def with_response_of(self, other: "Options") -> "Options":
        """With all that `other` says about its response, in place of what this says."""
        dismissed = [key for key in self.dismissed if not key.startswith(_ABOUT_THE_RESPONSE)]
        dismissed += [key for key in other.dismissed if key.startswith(_ABOUT_THE_RESPONSE)]
        taken = {name: getattr(other, name) for name in ("family", *RESPONSE_OPTIONS)}
        return replace(self, dismissed=tuple(dismissed), **taken)

    def for_family(self, name: str) -> "Options":
        """A column keeps its role where the new family has that role too."""
        roles: dict[str, Any] = {r: c for r, c in self.roles.items() if r in FAMILIES[name].options}
        return replace(self.for_another_response(), family=name, dismissed=self.dismissed, **roles)

    def fitted_to(self, table: Table, response: str | None) -> "Options":
        """Without the columns that this table lacks, or that may not be its response."""
        changes: dict[str, Any] = {
            name: kind.keeping(
                getattr(self, name),
                table,
                None if STUDY_OPTIONS[name].allows_response else response,
            )
            for name, kind in KEYWORDS.items()
        }
        return replace(self, **changes)


STUDY_OPTIONS: dict[str, Option] = {
    one.name: replace(one.metadata["option"], name=one.name) for one in fields(Options)
}


def role_text(role: str) -> str:
    """For a key of `Options.roles`."""
    return STUDY_OPTIONS[role.rstrip("_0123456789")].role


KEYWORDS = {name: option.kind for name, option in STUDY_OPTIONS.items()}
RESPONSE_OPTIONS = [name for name, option in STUDY_OPTIONS.items() if option.of_response]
_DEFAULTS = Options()
_ABOUT_THE_RESPONSE = (
    "family",
    "follow-up",
    "cut: ",
    "entry: ",
    "trials: ",
    "exposure: ",
    "event: ",
    "endpoint: ",
    "censored",
    "answers",
)
