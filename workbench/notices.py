"""What the program found, with the option that answers it, in the words of each front end."""

from dataclasses import dataclass
from enum import Enum, IntEnum, auto


class Voice(Enum):
    """Who is told. The app shows buttons and a report offers nothing, so neither adds words."""

    APP = auto()
    COMMAND = auto()
    PYTHON = auto()
    REPORT = auto()


class Urgency(IntEnum):
    NOTE = 0
    QUESTION = 1
    WARNING = 2


@dataclass(frozen=True)
class Answer:
    """`option` is a Python keyword, and `flag` its spelling in a command where that differs."""

    # What it does, as on a button: "Use HC3 errors".
    label: str
    option: str
    # None where only the person can know the value.
    value: object = None
    flag: str = ""

    def phrase(self, voice: Voice) -> str:
        if voice is Voice.PYTHON:
            how = f"{self.option}={'...' if self.value is None else repr(self.value)}"
        elif voice is Voice.COMMAND:
            how = self.flag or "--" + self.option.replace("_", "-")
        else:
            return ""
        return f"To {self.label[0].lower()}{self.label[1:]}, use {how}."


@dataclass(frozen=True)
class Notice:
    """`finding` says what was found and why it matters, and names no flag, keyword or button."""

    finding: str
    answers: tuple[Answer, ...] = ()
    urgency: Urgency = Urgency.NOTE

    def text(self, voice: Voice) -> str:
        return " ".join(filter(None, [self.finding, *(a.phrase(voice) for a in self.answers)]))
