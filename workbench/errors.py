"""The exceptions whose messages are meant for the person."""

from workbench.messages.notices import Answer, Notice, Urgency, Voice


class WorkbenchError(ValueError):
    """A problem with the input: its cause, and any options that would answer it.

    `str(error)` speaks in Python's voice. Other front ends word `error.notice` in theirs.
    """

    def __init__(self, finding: str = "", *answers: Answer) -> None:
        self.notice = Notice(finding, answers, Urgency.ERROR)
        super().__init__(self.notice.text(Voice.PYTHON))


class NoRoom(MemoryError):
    """The app's host has too little memory free for a job. The same job may fit later."""
