"""Reading options as the answers to notices, and the options once an answer is taken."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from workbench.messages.notices import Answer
from workbench.tables.options import EVERY_COLUMN, OPTIONS_BY_NAME, ReadingOption

_MOST_SPELLED = 3


def offer(label: str, name: str, value: Any = None, purpose: str = "") -> Answer:
    """Setting a reading option. Leave out `value` where only the person can know it."""
    option = OPTIONS_BY_NAME[name]
    answer = Answer(label, name, value, option.flag, control=option.label, purpose=purpose)
    if value is None:
        return answer
    if isinstance(value, Mapping) and len(value) > _MOST_SPELLED:
        first, rest = dict([*value.items()][:1]), " and likewise for the other columns"
        return replace(answer, flag=_flags(option, first) + rest, keyword=f"{name}={first!r}{rest}")
    return replace(answer, flag=_flags(option, value))


def answered(options: Mapping[str, Any], answer: Answer) -> dict[str, Any]:
    """`options` with the answer added. What they say about other columns stays."""
    return {**options, answer.option: _added(answer, options.get(answer.option))}


def for_sheet(options: Mapping[str, Any], sheet: str | None) -> dict[str, Any]:
    """`options` for another sheet of the same workbook: only what holds for any sheet stays."""
    kept: dict[str, Any] = {}
    for name, value in options.items():
        option = OPTIONS_BY_NAME[name]
        if option.type == "markers":
            kept[name] = value.get(EVERY_COLUMN) if isinstance(value, Mapping) else value
        elif not option.is_about_one_sheet:
            kept[name] = value
    return {name: value for name, value in (kept | {"sheet": sheet}).items() if value is not None}


def combined(answers: Iterable[Answer]) -> tuple[Answer, ...]:
    """Answers with the same label, each for its own column, as one answer for all of them."""
    values: dict[tuple[str, str, str], Any] = {}
    for answer in answers:
        key = answer.label, answer.option, answer.purpose
        values[key] = None if answer.value is None else _added(answer, values.get(key))
    return tuple(offer(label, name, value, aim) for (label, name, aim), value in values.items())


def _added(answer: Answer, known: Any) -> Any:
    value: Any = answer.value
    match OPTIONS_BY_NAME[answer.option].type if known else None:
        case "kinds":
            return {**known, **value}
        case "markers":
            merged = dict(known) if isinstance(known, Mapping) else {EVERY_COLUMN: list(known)}
            return merged | {name: [*merged.get(name, ()), *more] for name, more in value.items()}
        case "columns" | "rows":
            return list(dict.fromkeys([*known, *value]))
        case _:
            return value


def _flags(option: ReadingOption, value: Any) -> str:
    match option.type:
        case "switch":
            return option.flag if value else "--no-" + option.flag.removeprefix("--")
        case "kinds":
            words = [f"{column}={kind}" for column, kind in value.items()]
        case "markers":
            words = [f"{column}={one}" for column, markers in value.items() for one in markers]
        case "columns":
            words = value
        case "rows":
            words = [",".join(map(str, value))]
        case _:
            words = [str(value)]
    return " ".join(f"{option.flag} {shell_word(word)}" for word in words)


def shell_word(word: str) -> str:
    if re.fullmatch(r"[\w.,:=+/-]+", word):
        return word
    # Windows knows only double quotes, but a Unix shell would expand these signs inside them.
    if re.search(r'["$`\\!]', word):
        return "'" + word.replace("'", "'\\''") + "'"
    return f'"{word}"'
