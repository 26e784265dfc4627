"""A question for step 1, which the person may always answer with no."""

from dataclasses import dataclass, replace

from workbench.messages.notices import Answer, Notice, Urgency
from workbench.selection.preparation.answers import setting


@dataclass(frozen=True)
class Question:
    key: str
    notice: Notice
    # A feature that the recommendation leaves out while the question is open, and why.
    feature: str = ""
    objection: str = ""
    # Why no interval can be reported while it is open, if none can.
    blocks: str = ""
    # Those that it would give a role, and that no other question needs to ask about.
    columns: tuple[str, ...] = ()


def ask(
    key: str, finding: str, *answers: Answer, no: str, urgency: Urgency = Urgency.QUESTION
) -> Question:
    return Question(
        key, Notice(finding, (*answers, Answer(no, "dismissed", key, only_in_app=True)), urgency)
    )


def insist(key: str, finding: str, *answers: Answer, no: str, whether: str, so: str) -> Question:
    """One that could reverse the result, so that no interval is reported while it is open."""
    declined = replace(setting(no, "say no", dismissed=[key]), option="dismissed", value=key)
    notice = Notice(finding, (*answers, declined), Urgency.WARNING)
    return Question(key, notice, blocks=f"Say first {whether}. {so}.")


def advised(answer: Answer) -> Answer:
    return replace(answer, advised=True)
