"""Numbers as a paper prints them: with the digits that their precision supports."""

import math
import re

from workbench.inference.estimate import Estimate, Interval
from workbench.inference.model import Measure
from workbench.messages.text import Stated, Text
from workbench.messages.wording import number, vif_text
from workbench.results.naming import to_precision

DASH = "–"
_MOST_EXTRA_DIGITS = 3
_MEASURES = {"aic": ",.1f", "bic": ",.1f"}


def minus(text: str) -> str:
    return text.replace("-", "−")


def p_cell(p: float) -> str:
    return DASH if math.isnan(p) else "<0.001" if p < 0.001 else f"{p:.3f}"


def measure_cell(measure: Measure) -> Stated:
    if measure.key == "largest_vif":
        return Stated(vif_text(measure.value), measure)
    pattern = ",.0f" if isinstance(measure.value, int) else _MEASURES.get(measure.key, "z.3f")
    return Stated(minus(number(measure.value, pattern)), measure)


def value_of(estimate: Estimate) -> Stated:
    return Stated(digits_of(estimate).number(estimate.scale.factor * estimate.value), estimate)


def span_of(estimate: Estimate) -> Stated:
    return Stated(digits_of(estimate).span(in_units(estimate, estimate.reported)), estimate)


def estimate_cell(estimate: Estimate) -> Text:
    if not estimate.is_known:
        return Text(DASH)
    if estimate.is_shrunken:
        return Text(value_of(estimate))
    return Text(value_of(estimate), " (", span_of(estimate), ")")


def in_units(estimate: Estimate, interval: Interval) -> Interval:
    return estimate.scale.factor * interval[0], estimate.scale.factor * interval[1]


def digits_of(estimate: Estimate) -> "Digits":
    return Digits(in_units(estimate, estimate.ordinary), estimate.scale.is_ratio)


class Digits:
    """For an estimate and its intervals, set by the width of the ordinary one."""

    def __init__(self, interval: Interval, is_ratio: bool) -> None:
        self._width, self._is_ratio = interval[1] - interval[0], is_ratio

    def number(self, value: float) -> str:
        return self._text(value, self._width)

    def span(self, interval: Interval) -> str:
        return DASH if math.isnan(interval[0]) else " to ".join(map(self.end, interval))

    def end(self, value: float) -> str:
        """Rounding must not hide on which side of "no association" an interval ends."""
        texts = [self._text(value, self._width / 10**more) for more in range(_MOST_EXTRA_DIGITS)]
        null = r"1(\.0+)?" if self._is_ratio else r"0(\.0+)?"
        return next((text for text in texts if not re.fullmatch(null, text)), texts[0])

    def _text(self, value: float, width: float) -> str:
        if not math.isfinite(value):
            return DASH if math.isnan(value) else "∞" if value > 0 else "−∞"
        if self._is_ratio:
            if not 1e-4 <= value < 1e5:
                return "<0.0001" if value < 1 else ">100,000"
            # A ratio's interval is lopsided, so each number also keeps two figures of its own.
            usual = 0.5 if value < 10 else 5.0 if value < 100 else 50.0
            width = min(width, usual, value) if width > 0 else min(usual, value)
        elif abs(value) < 1e5 and width < 1e5:
            # Rounded to tens, a number would look like a guess.
            width = min(width, 50.0)
        return minus(to_precision([value], width)[0])
