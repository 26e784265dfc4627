"""Names that fit their room."""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache

_WORD = re.compile(r"[^ _]+[ _]*|[ _]+")
# In ems, for Arial: the downloads use it or its like, and the app's own font is narrower.
_EMS = {
    **dict.fromkeys("ijl'|", 0.23),
    **dict.fromkeys(" ftI.,:;![]/", 0.28),
    **dict.fromkeys("r-()", 0.34),
    **dict.fromkeys("cksvxyz", 0.5),
    **dict.fromkeys("mMw", 0.83),
    **dict.fromkeys("W%@…", 1.0),
}


def text_width(text: str, size: float) -> float:
    """An estimate, in pixels, of the longest line at that font size."""
    return size * max(sum(map(_ems, line)) for line in text.split("\n"))


@lru_cache(maxsize=1024)
def _ems(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF":
        return 1.0
    return _EMS.get(letter, 0.72 if letter.isupper() else 0.56)


def shorten(text: str, most: int) -> str:
    """To at most that many characters."""
    return _cut(text, most, len)


@lru_cache(maxsize=2048)
def wrap(text: str, pixels: float, size: float, lines: int = 2) -> str:
    """Lines of at most that width, joined by newlines. Only the last can be cut."""

    def measure(part: str) -> float:
        return text_width(part.rstrip(), size)

    rest = " ".join(text.split())
    done: list[str] = []
    while len(done) < lines - 1 and measure(rest) > pixels:
        line = ""
        for word in _WORD.findall(rest):
            if measure(line + word) > pixels:
                break
            line += word
        line = line or rest[: _most_letters(rest, pixels, measure)]
        done.append(line.rstrip())
        rest = rest[len(line) :].lstrip()
    return "\n".join([*done, _cut(rest, pixels, measure)])


def _most_letters(text: str, room: float, measure: Callable[[str], float]) -> int:
    count = 1
    while count < len(text) and measure(text[: count + 1]) <= room:
        count += 1
    return count


def _cut(text: str, room: float, measure: Callable[[str], float]) -> str:
    """In the middle, as long names often differ only at their end; between words if possible."""
    if measure(text) <= room:
        return text
    words, best = _WORD.findall(text), ""
    head, tail = 1, 1
    while head + tail < len(words):
        start, end = "".join(words[:head]), "".join(words[-tail:])
        joined = f"{start.rstrip(' _')}…{end}"
        if measure(joined) > room:
            break
        best = joined
        head, tail = (head, tail + 1) if 2 * len(end) < len(start) else (head + 1, tail)
    if measure(best) >= 0.55 * room:
        return best
    room -= measure("…")
    end = text[-_most_letters(text[::-1], room / 3, measure) :]
    return f"{text[: _most_letters(text, room - measure(end), measure)]}…{end}"
