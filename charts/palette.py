"""One meaning per colour, safe for colour-blind readers, on light and dark backgrounds."""

from typing import Final

# Follows the page's text colour, so one specification serves both themes; black in a file.
INK = "currentColor"
# A canvas knows no text colour, so there this Vega expression takes the ink from the background.
CANVAS_INK = "(luminance(background) > 0.2 ? '#15181c' : '#fafafa')"
# Whatever is only there for comparison.
MUTED = "#8a8f98"

# Blue and red: the sign of an association.
POSITIVE = "#3f7fd0"
NEGATIVE = "#d6493a"

# Purple and green: the two outcomes of a yes/no response, on every page.
EVENT = "#8f63d2"
NON_EVENT = "#5c9a1b"

# Teal: what the person has opened or is pointing at.
FOCUS = "#14a3ad"

# Orange: what the person has selected. The models beside it take no hue of their own.
SELECTION = "#e68a00"
ALL_FEATURES = MUTED
CONFIRMED = INK

# Groups mean only what their legend says, so they keep clear of the colours above.
GROUPS = ("#ca549b", "#3dc7e2", "#bcbd1d", "#8795fa", "#df9594", "#a2842f", "#8b4c4f", "#4451cb")
RESPONSE_SCHEME: Final = "viridis"
