"""What the person has answered or set, one line each, so that any of it can be taken back."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

import streamlit as st

from workbench.messages.wording import joined, percent
from workbench.models.families import FAMILIES
from workbench.selection import Options
from workbench.selection.options import RESPONSE_OPTIONS, STUDY_OPTIONS
from workbench.selection.preparation.questions import declined_text
from workbench.tables.options import EVERY_COLUMN, OPTIONS_BY_NAME
from workbench.ui.text import literal
from workbench.ui.widgets import button_about

T = TypeVar("T")
# Past this many columns in one option, they share a line.
_MOST_LINES = 8


@dataclass(frozen=True)
class Given(Generic[T]):
    text: str
    # The options as they would be without it.
    without: T


def reading_answers(reading: Mapping[str, Any]) -> Iterator[Given[dict[str, Any]]]:
    """The sheet is no answer but the choice of the data, and so is not listed."""
    for name, value in reading.items():
        option, rest = OPTIONS_BY_NAME[name], {k: v for k, v in reading.items() if k != name}
        if name == "sheet" or not option.public:
            continue
        shown = dict(option.choices).get(value, value) if isinstance(value, str) else value
        for text, left in _parts(option.label, shown, option.type == "columns"):
            yield Given(text, rest | ({name: left} if left else {}))


def study_answers(options: Options) -> Iterator[Given[Options]]:
    for key in options.dismissed:
        rest = tuple(other for other in options.dismissed if other != key)
        yield Given(declined_text(key), replace(options, dismissed=rest))
    if options.family:
        plain = replace(options.for_another_response(), dismissed=options.dismissed)
        yield Given(f"{STUDY_OPTIONS['family'].label}: {FAMILIES[options.family].title}", plain)
    for name, option in STUDY_OPTIONS.items():
        if name in ("dismissed", "family") or not options.is_set(name):
            continue
        value = percent(options.holdout) if name == "holdout" else getattr(options, name)
        for text, left in _parts(option.label, value, name not in RESPONSE_OPTIONS):
            changes: dict[str, Any] = {name: left}
            yield Given(text, replace(options, **changes) if left else options.without(name))


def _parts(label: str, value: Any, is_divisible: bool) -> Iterator[tuple[str, Any]]:
    """Each part of an option's value in words, with what is left of the value without it."""
    if isinstance(value, Mapping) and len(value) <= _MOST_LINES:
        for column, own in value.items():
            where = "every column" if column == EVERY_COLUMN else f"'{column}'"
            yield f"{label}, for {where}: {_text(own)}", {k: value[k] for k in value if k != column}
    elif is_divisible and isinstance(value, list | tuple) and len(value) <= _MOST_LINES:
        for one in value:
            yield f"{label}: {one}", type(value)(other for other in value if other != one)
    else:
        yield label if value is True else f"{label}: {_text(value)}", None


def _text(value: Any) -> str:
    if isinstance(value, Mapping | list | tuple):
        return joined([_text(one) for one in value])
    return "no" if value is False else f"{value:g}" if isinstance(value, float) else str(value)


def show_answers(
    answers: Sequence[Given[T]], take_back: Callable[[T], None], expanded: bool
) -> None:
    if not answers:
        return
    with st.expander("Your answers and settings", expanded), st.container(gap="xxsmall"):
        for place, one in enumerate(answers):
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.markdown(literal(one.text), width="stretch")
                key = f"take_back_{place}"
                button_about(one.text, "Take back", key, take_back, one.without, type="tertiary")
