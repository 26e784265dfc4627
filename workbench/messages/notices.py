"""What the program found, with the option that answers it, in the words of each front end."""

from dataclasses import dataclass
from enum import Enum, IntEnum, auto


class Voice(Enum):
    """Who is told. The app shows a button where it can, and a report offers nothing."""

    APP = auto()
    COMMAND = auto()
    PYTHON = auto()
    REPORT = auto()


class Urgency(IntEnum):
    NOTE = 0
    QUESTION = 1
    WARNING = 2
    ERROR = 3


@dataclass(frozen=True)
class Answer:
    """`option` is a Python keyword, and `flag` its spelling in a command where that differs."""

    # What it does, as on a button: "Use HC3 errors".
    label: str
    option: str
    # None where only the person can know the value.
    value: object = None
    flag: str = ""
    # Its spelling in Python, where `option=value` would be too long to read.
    keyword: str = ""
    # The label of the app's control, which is named where there is no value for a button.
    control: str = ""
    # What follows "To" in a sentence, where the label does not start with a verb.
    purpose: str = ""
    # Such as "No", which elsewhere is said by doing nothing.
    only_in_app: bool = False
    # Whether the signs are clear enough for this to be the app's primary button.
    advised: bool = False

    def phrase(self, voice: Voice) -> str:
        if self.only_in_app:
            return ""
        if voice is Voice.PYTHON:
            value = "..." if self.value is None else repr(self.value)
            how = f"use {self.keyword or f'{self.option}={value}'}"
        elif voice is Voice.COMMAND:
            how = f"use {self.flag or '--' + self.option.replace('_', '-')}"
        elif voice is Voice.APP and self.value is None and self.control:
            how = f"set '{self.control}'"
        else:
            return ""
        return f"To {self.purpose or self.label[0].lower() + self.label[1:]}, {how}."


@dataclass(frozen=True)
class Notice:
    """`finding` says what was found and why it matters, and names no flag, keyword or button."""

    finding: str
    answers: tuple[Answer, ...] = ()
    urgency: Urgency = Urgency.NOTE

    def text(self, voice: Voice) -> str:
        # A report's reader is not the one who can answer.
        is_open = "? " in self.finding and any(a.option == "dismissed" for a in self.answers)
        lead = "A question was left unanswered." * (is_open and voice is Voice.REPORT)
        phrases = (answer.phrase(voice) for answer in self.answers)
        return " ".join(filter(None, [lead, self.finding, *phrases]))
