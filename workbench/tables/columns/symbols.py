"""What people write around a number: currency, percent, units and the accountant's minus."""

import re
from typing import NamedTuple

UNIT = (
    r"[kmµμunp]?g|[kcmµμun]?m|[mµμud]?[lL]|[mµμn]?s|sec|min|h|hrs?|[kM]?Hz|[kM]?Wh?|m?V|mA|[kM]?J"
    r"|[hkM]?Pa|m?bar|mmHg|psi|°[CF]?|℃|kcal|[mµμn]M|[mµμ]?mol|pp[mb]|lbs?|oz|ft|mph|rpm|bpm|ha"
)
_CURRENCY = r"(?:US|R|A|C|NZ|HK)?\$|[€£¥₹₩₽₺₪฿₫¢]|USD|EUR|GBP|CHF|JPY|CNY|INR|CAD|AUD|kr\.?|zł|Kč"
_DRESSED = re.compile(
    rf"(?P<before>{_CURRENCY})? ?(?P<open>\()?(?P<sign>[-+])? ?(?P<inside>{_CURRENCY})? ?"
    r"(?P<late_sign>[-+])?(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?\.?(?:[eEdD][-+]\d+|[eE]\d+)?)"
    rf"(?P<minus>-)? ?(?P<after>{_CURRENCY}|[%‰]|(?:{UNIT})[²³]?(?:/(?:{UNIT})[²³]?)?)?"
    r"(?P<close>\))?",
    re.ASCII,
)
_PLAIN_FORMS = str.maketrans(
    "０１２３４５６７８９．，＋％−–—‐‑‒－’\xa0\u202f\u2009" + "٠١٢٣٤٥٦٧٨٩٫",
    "0123456789.,+%-------'   " + "0123456789.",
)


class Undressed(NamedTuple):
    """`bare` is a sign, digits and marks; it is empty if the text is no number."""

    bare: str
    symbol: str = ""
    # Whether its minus sign or its digits were written in an unusual way.
    respelled: bool = False


def undress(text: str) -> Undressed:
    plain = text.translate(_PLAIN_FORMS)
    # A leading apostrophe is how a spreadsheet marks a number typed as text.
    parts = _DRESSED.fullmatch(plain.removeprefix("'"))
    if not parts or bool(parts["open"]) != bool(parts["close"]):
        return Undressed("")
    signs = [parts[name] for name in ("open", "sign", "late_sign", "minus") if parts[name]]
    symbols = [parts[name] for name in ("before", "inside", "after") if parts[name]]
    if len(signs) > 1 or len(symbols) > 1:
        return Undressed("")
    sign = "-" if signs and signs[0] != "+" else ""
    respelled = bool(parts["open"] or parts["minus"]) or plain != text.replace("’", "'")
    return Undressed(sign + parts["digits"].lower().replace("d", "e"), "".join(symbols), respelled)
