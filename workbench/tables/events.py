"""Which of a yes/no column's two values is the event, when nobody has chosen."""

import re
from collections.abc import Sequence

# Nobody wants the odds of these, though they often sort last. Old study files rely on this list.
_NON_EVENTS = {"control", "normal", "healthy", "negative", "survived", "well", "none", "unaffected"}
_NEGATION = re.compile(
    r"no|not|none|never|neither|nil|false|without|cannot|absent|absence|negative|neg|lacking"
    r"|non(?!agen).*|un(?!der|it|if)\w{3,}(ed|ful)"
    r"|nein|nicht|keine?r?|ohne|negativ[oa]?|sans|pas|n[ãa]o|niet|geen"
)
# "Intact" and "district" negate nothing, so these count only before a word of the other value.
_PREFIXES = ("un", "in", "im", "il", "ir", "dis", "a", "an", "no", "not")
_SHORTHANDS = {
    r"n['’]t\b": " not",
    r"\bw/o\b": "without",
    r"(?<=\w)[\s_-]free\b|^free (of|from)\b": " without",
    r"[-−–](ve)?\)?$|(?<=\w)negative\b": " negative",
}


def default_event(values: Sequence[str], released: bool = False) -> str:
    """The second of two `values`, in the column's order, unless it says that nothing happened.

    A negated value, such as "No diabetes", gives way to one that is not. Study files of version 1
    that name no event were made without that rule, and `released` leaves it out.
    """
    first, second = values
    if not released:
        negations = _negation(first, second), _negation(second, first)
        if negations[0] != negations[1]:
            return first if negations[0] < negations[1] else second
    return first if second.casefold() in _NON_EVENTS else second


def _negation(value: str, other: str) -> tuple[bool, int]:
    """Whether `value` opens with a negation, and how many it holds: more is more negated."""
    words, others = _words(value), _words(other)
    stems = [word for word in others if len(word) > 2]
    opposites = {prefix + stem for stem in stems for prefix in _PREFIXES}
    opposites |= {stem.removesuffix("ful") + "less" for stem in stems}
    negated = [word in opposites or bool(_NEGATION.fullmatch(word)) for word in words]
    return any(negated[:1]), sum(negated)


def _words(value: str) -> list[str]:
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", value.strip()).casefold()
    for shorthand, spelled_out in _SHORTHANDS.items():
        text = re.sub(shorthand, spelled_out, text)
    return re.findall(r"[^\W\d_]+", text)
