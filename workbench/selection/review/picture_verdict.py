"""What step 5's picture shows. One that was arranged to show the response cannot confirm it."""

from dataclasses import dataclass

from workbench.messages.wording import counted, joined
from workbench.selection.state import StudyState

# Under this R², or this share of the regression's, a row against the gradient is merely extreme.
_FAINT_R2, _FAINT_SHARE = 0.1, 0.4
_SURPRISING = 0.01
_ROWS_PER_ANCHOR = 10


@dataclass(frozen=True)
class PictureFacts:
    rows: int
    r2: float
    # How many rows go against the gradient.
    against: int
    # How many normal noise would give; None where the response has no such noise.
    by_noise: float | None = None
    # Those of them that the model also misses by more than noise explains, by their file numbers.
    outliers: tuple[int, ...] = ()
    # How many anchors were arranged by looking at the response.
    arranged: int = 0
    # False for a plot of the features themselves, whose gradient is that of their regression.
    is_radviz: bool = True


def is_faint(study: StudyState, r2: float) -> bool:
    """Whether the gradient is too weak for any row to be said to go against it."""
    return r2 < max(_FAINT_R2, _FAINT_SHARE * (study.rowset.r2(study.terms) or 0))


def about_the_gradient(study: StudyState, facts: PictureFacts) -> str:
    """The rows against the gradient, and then how far the picture can be trusted."""
    return " ".join([*_about_the_rows(study, facts), *_about_the_picture(study, facts)])


def about_the_outcomes(study: StudyState, facts: PictureFacts) -> str:
    rows = f"{facts.against:,} of {facts.rows:,} rows {'lies' if facts.against == 1 else 'lie'}"
    found = f"{rows} deep among those of another outcome (ringed)."
    if not facts.against:
        found = f"None of the {facts.rows:,} rows lies deep among those of another outcome."
    if is_faint(study, facts.r2):
        found = "The outcomes mingle too much to single out rows, so go by the numbers."
    arranged = "The anchors were arranged to part them, so this is no independent check."
    share = f"{facts.r2:.0%} of the picture's spread is between the outcomes."
    return " ".join([found, share, *[arranged] * bool(facts.arranged)])


def _about_the_rows(study: StudyState, facts: PictureFacts) -> list[str]:
    if is_faint(study, facts.r2):
        return ["The gradient is too faint to single out rows against it, so go by the numbers."]
    if not facts.against:
        return [f"None of the {facts.rows:,} rows stands out against the gradient."]
    verb = "goes" if facts.against == 1 else "go"
    found = f"{facts.against:,} of {facts.rows:,} rows {verb} against the gradient (ringed)"
    if facts.outliers:
        which = joined([f"row {number}" for number in facts.outliers], 3)
        return [f"{found}.", f"Check {which}, which the model misses by more than noise explains."]
    if facts.by_noise is None:
        return [f"{found}; even a sound model leaves some."]
    from scipy.special import pdtrc

    usual = f"about {facts.by_noise:,.0f}" if facts.by_noise > 0.5 else "none"
    if pdtrc(facts.against - 1, facts.by_noise) < _SURPRISING:
        return [f"{found}, where normal noise would give {usual}: see what they have in common."]
    return [f"{found}, no more than noise alone could give."]


def _about_the_picture(study: StudyState, facts: PictureFacts) -> list[str]:
    measure, other = study.family.straight_share, study.family.straight_model
    regression = study.rowset.r2(study.terms)
    shapes = ", with its shapes," * bool(study.shapes)
    held = f"{measure} is {facts.r2:.2f}"
    if regression is None:
        held += ", and too many features are kept for a regression to compare with"
    elif facts.is_radviz or shapes:
        held += f", and {other}'s{shapes} is {regression:.2f}"
    if not facts.arranged or is_faint(study, facts.r2):
        return [f"The gradient's {held}."]
    sentences = [
        f"The gradient's {held}.",
        "The anchors were arranged to show the response, so this is no independent check.",
    ]
    if facts.rows < _ROWS_PER_ANCHOR * facts.arranged:
        few = f"{counted(facts.rows, 'row')} for {facts.arranged} anchors"
        sentences.append(f"With {few}, arranging finds some gradient even in noise.")
    return sentences
