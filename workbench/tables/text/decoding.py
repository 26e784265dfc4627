"""Any text encoding in; UTF-8 with plain line ends out."""

import codecs
import re
import unicodedata
from itertools import islice

import pyarrow as pa

from workbench.errors import WorkbenchError
from workbench.tables.answers import offer
from workbench.tables.formats import not_a_table
from workbench.tables.notes import Notes
from workbench.tables.options import Options
from workbench.tables.text.east_asian import chinese_or_korean

OTHER_ENCODING = offer("Correct letters that look wrong", "encoding")
_SAMPLE = 65_536
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_LATIN_PAGES = ("cp1252", "cp1250", "mac-roman", "cp850")
_OTHER_PAGES = (
    *("cp1251", "koi8_r", "cp866", "cp1253", "cp1255", "cp1256", "cp874"),
    *("cp932", "euc_jp", "gb18030", "cp949", "cp950"),
)
_RUN = re.compile(rb"[\x80-\xff]{3,}|(?<![A-Za-z])[\x80-\xff]{2}(?![A-Za-z])")
# What a wrong Latin code page produces: a sign inside a word, or a capital after a small letter.
_GARBLED = re.compile(
    r"[\ufffd\x80-\x9f¤¦¨¬¯¸ƒˆ˜†‡˘˙˛˝ˇ∞≠∏∫◊\u2500-\u259f]|[¡¿](?=[CF]\b)"
    r"|(?<=[A-Za-z])[¡-©«®±¶¹»-¿³÷‚„…‰‹›™•](?=[a-z])|(?<=[a-z])[À-ÖØ-ÞŒŠŽŸĄĆČĘŁŃŘŚŤŹŻ]"
)
# No doubled first consonant, and at most one of the six common last ones.
_USUAL_SYLLABLE = re.compile(
    "[^\u1101\u1104\u1108\u110a\u110d].[\u11a8\u11ab\u11af\u11b7\u11b8\u11bc]?"
)


def _stray_byte(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("workbench-cp1252", _stray_byte)


def to_utf8(data: bytes, options: Options, notes: Notes) -> bytes:
    encoding = options.encoding or _marked_encoding(data)
    if encoding:
        data = _recoded(data, encoding)
    _refuse_binary(data)
    if not encoding:
        encoding = "utf-8"
        if not _is_utf8(data):
            data, encoding = _from_legacy(data, options.edition, notes)
    notes.settings["encoding"] = encoding
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n")
    if b"\r" in data:
        # An old Mac, or a script that forgot newline="" on Windows and wrote two returns.
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b"\x00" in data:
        if b"\x00" * 256 in data:
            raise WorkbenchError("A part of this file is blanked out by damage. Get a fresh copy.")
        data = data.replace(b"\x00", b"")
        notes.add("Invisible NUL characters were removed from the cells.")
    return data.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark shows in digits and separators: every other byte is zero.
    even, odd = data[:4096:2], data[1:4096:2]
    if odd.count(0) > 0.5 * len(odd) and even.count(0) < 0.05 * len(even):
        return "utf-16-le"
    if even.count(0) > 0.5 * len(even) and odd.count(0) < 0.05 * len(odd):
        return "utf-16-be"
    return None


def _recoded(data: bytes, encoding: str) -> bytes:
    try:
        return data.decode(encoding).encode()
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "ignore").count("\n") + 1
        raise WorkbenchError(
            f"Line {line:,} is not valid {encoding} text. The file is damaged or cut short, "
            "or has another encoding.",
            OTHER_ENCODING,
        ) from None
    except (LookupError, ValueError):
        raise WorkbenchError(
            f"'{encoding}' is not an encoding that can read this file. Try utf-8, utf-16 or cp1252."
        ) from None


def _refuse_binary(data: bytes) -> None:
    sample = data[:_SAMPLE]
    controls = len(re.findall(rb"[\x01-\x08\x0e-\x19]", sample))
    if controls > 0.01 * len(sample) or sample.count(0) > 0.4 * len(sample):
        raise not_a_table("a binary or damaged file")


def _is_utf8(data: bytes) -> bool:
    if data.isascii():
        return True
    try:
        # Checked in place: decoding could take four times the file's size.
        one_cell(data).cast(pa.large_string())
    except pa.ArrowInvalid:
        return False
    return True


def one_cell(data: bytes | memoryview) -> pa.Array:
    """`data` as an Arrow array of one value, without a copy."""
    offsets = pa.array([0, len(data)], pa.int64()).buffers()[1]
    return pa.Array.from_buffers(pa.large_binary(), 1, [None, offsets, pa.py_buffer(data)])


def _from_legacy(data: bytes, edition: int, notes: Notes) -> tuple[bytes, str]:
    words = re.finditer(rb"[A-Za-z]{0,20}[\x80-\xff][^\x00-\x2f;]{0,80}", data)
    sample = b" ".join(word[0] for word in islice(words, 2000))
    as_utf8 = sample.decode("utf-8", "replace")
    broken = as_utf8.count("\ufffd")
    east_asian = chinese_or_korean(sample) if edition > 1 else None
    if not east_asian and len(re.findall(r"[^\x00-\x7f]", as_utf8)) >= 2 * broken:
        notes.add(
            "The file is UTF-8 but for a few characters, which were read as Western European "
            "(cp1252).",
            OTHER_ENCODING,
        )
        return data.decode("utf-8", "workbench-cp1252").encode(), "utf-8"
    encoding = east_asian or _code_page(sample)
    notes.add(f"The file is not UTF-8 and was read as {encoding}.", OTHER_ENCODING)
    return data.decode(encoding, "replace").encode(), encoding


def _code_page(sample: bytes) -> str:
    """Accents stand alone among plain letters; other scripts come in runs.

    A statistical detector needs running text, and misjudges the lone ° or é of a table.
    """
    garbled = {page: len(_GARBLED.findall(sample.decode(page, "replace"))) for page in _LATIN_PAGES}
    high = len(re.findall(rb"[\x80-\xff]", sample))
    in_runs = sum(map(len, _RUN.findall(sample)))
    if in_runs > 0.4 * high or min(garbled.values()) > max(0.25 * high, 2):
        from charset_normalizer import from_bytes

        distinct = b" ".join(dict.fromkeys(sample.split()))
        matches = list(from_bytes(distinct, cp_isolation=list(_OTHER_PAGES), threshold=0.3))
        if matches:
            best = matches[0]
            is_chinese = best.encoding == "cp949" and not _is_korean(str(best))
            return "gb18030" if is_chinese else str(best.encoding)
    return min(garbled, key=garbled.__getitem__)


def _is_korean(text: str) -> bool:
    """Chinese read as Korean gives Chinese characters, or syllables that Korean seldom uses."""
    syllables = re.findall("[가-힣]", text)
    rare = sum(not _USUAL_SYLLABLE.fullmatch(unicodedata.normalize("NFD", s)) for s in syllables)
    return not re.search("[一-鿿]", text) and rare <= 0.4 * len(syllables)
