"""What the report says of the changes that were made to the table."""

from collections.abc import Iterator

from workbench.messages.text import Text, Words
from workbench.messages.wording import counted
from workbench.selection import StudyState
from workbench.tables.changes import LeaveOut, Step


def is_late(study: StudyState, step: Step) -> bool:
    """Whether it was made after a look at this response, or at a column behind it."""
    table = study.table
    return not table.with_sources(step.change.seen).isdisjoint(table.with_sources([study.response]))


def change_sentences(study: StudyState) -> Iterator[Text]:
    for step in study.table.steps:
        lead = "After looking at the response, we " if is_late(study, step) else "We "
        yield Text(lead, step.done, ".")


def change_warnings(study: StudyState) -> Iterator[Words]:
    steps, response = study.table.steps, study.table.with_sources([study.response])
    late = [s for s in steps if is_late(study, s) and not isinstance(s.change, LeaveOut)]
    if late and not study.look:
        yield (
            f"{counted(len(late), 'change')} to the table followed a look at the response. No "
            "interval from these rows allows for that, so say why each was made."
        )
    for step in steps:
        if study.response in study.table.with_sources(step.chosen_by) or response.intersection(
            step.chosen_by
        ):
            yield (
                f"The rows were chosen by the response or a column behind it ("
                f"{step.change.title}). Cutting off some of a response's values usually pulls the "
                "estimates towards zero."
            )
