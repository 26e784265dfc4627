"""What one visitor may ask of the machine."""

from workbench.runtime.limits import Limit

ROWS = Limit("WORKBENCH_SEQUENCE_MAX_ROWS", 200_000)
ATTRIBUTES = Limit("WORKBENCH_SEQUENCE_MAX_ATTRIBUTES", 60)
CELLS = Limit("WORKBENCH_SEQUENCE_MAX_CELLS", 3_000_000)
STEPS = Limit("WORKBENCH_SEQUENCE_MAX_STEPS", 120)

# These three hold in the app only.
TRAININGS = Limit("WORKBENCH_SEQUENCE_MAX_TRAININGS", 1)
SECONDS = Limit("WORKBENCH_SEQUENCE_MAX_SECONDS", 300)
# Longer than a minute, since browsers wake a hidden tab only that often.
UNWATCHED_SECONDS = Limit("WORKBENCH_SEQUENCE_UNWATCHED_SECONDS", 75)
