"""Readable stand-ins for the characters that a terminal's code page lacks."""

import codecs
import io
import re
import unicodedata

_SIGNS = {
    **{"²": "^2", "³": "^3", "−": "-", "–": "-", "—": "-", "×": "x", "·": "*", "±": "+/-"},
    **{"≤": "<=", "≥": ">=", "≈": "~", "≠": "!=", "∞": "inf", "√": "sqrt", "→": "->", "←": "<-"},
    **{"‘": "'", "’": "'", "“": '"', "”": '"', "°": "deg", "µ": "u", "μ": "u", "λ": "lambda"},
    **dict(zip("▁▂▃▄▅▆▇█", "_.:-=+*#", strict=True)),
}
_LETTER = re.compile(r"(GREEK|LATIN) (SMALL|CAPITAL) LETTER (?:FINAL |DOTLESS )?(\w+)(?: WITH .*)?")


def spell_out_what_cannot_be_printed(stream: object) -> None:
    if isinstance(stream, io.TextIOWrapper):
        codecs.register_error("workbench-spelled", _spelled)
        stream.reconfigure(errors="workbench-spelled")


def _spelled(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_stand_in, error.object[error.start : error.end])), error.end


def _stand_in(character: str) -> str:
    if character in _SIGNS:
        return _SIGNS[character]
    if letter := _LETTER.fullmatch(unicodedata.name(character, "")):
        return letter[3].lower() if letter[2] == "SMALL" else letter[3].capitalize()
    plain = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    # Names in another script have no Latin spelling, and escapes at least keep them apart.
    return plain or character.encode("ascii", "backslashreplace").decode()
