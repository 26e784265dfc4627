"""The exceptions whose messages are meant for the person."""


class WorkbenchError(ValueError):
    """A problem with the input. Its message names the cause and, where there is one, the fix."""


class NoRoom(MemoryError):
    """The app's host has too little memory free for a job. The same job may fit later."""
