"""The one exception that a problem with the input raises."""


class WorkbenchError(ValueError):
    """A problem with the input. Its message names the cause and, where there is one, the fix."""
