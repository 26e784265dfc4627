"""One meaning per colour, safe for colour-blind readers, on light and dark backgrounds."""

from typing import Final

# Follows the page's text colour, so one specification serves both themes; black in a file.
INK = "currentColor"
MUTED = "#8a8f98"

POSITIVE = "#3f7fd0"
NEGATIVE = "#d6493a"

# The two outcomes of a yes/no response, on every page. Sequences calls the event "positive".
EVENT = "#8f63d2"
NON_EVENT = "#e07b10"

# What the person has opened or is pointing at.
FOCUS = "#14a3ad"

ALL_FEATURES = "#2f9bd8"
SELECTION = "#e68a00"
CONFIRMED = "#a35fc2"

# Okabe and Ito's palette without its orange, which means "the selection".
GROUPS = ("#009e73", "#cc79a7", "#56b4e9", "#b8a800", "#d55e00", "#7a6fd0", "#0072b2", "#8c6d4f")
RESPONSE_SCHEME: Final = "viridis"
