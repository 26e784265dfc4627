"""Trials and split plots, as the layout of the table shows them."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from workbench.messages.wording import listed
from workbench.models.arrays import Floats
from workbench.models.recoding import unused_name
from workbench.selection.options import Options
from workbench.selection.preparation.answers import changing, setting
from workbench.selection.preparation.cells import is_numeric, levels_of
from workbench.selection.preparation.labels import name_words
from workbench.selection.preparation.prepared import Prepared
from workbench.selection.preparation.question import Question, advised, ask, insist
from workbench.tables import Table
from workbench.tables.changes import Derive
from workbench.tables.formulas.writing import call

_ARMS = {"arm", "trt", "treat", "treatment", "rx", "tx", "allocation", "intervention"}
_DUMMIES = {"placebo", "sham"}
_BLOCKS = {"b", "block", "blocks", "blk", "bloc", "rep", "reps", "replicate", "replication"}
_ROMAN = re.compile(r"[IVX]+")
_MOST_ARMS, _FEWEST_IN_ARM, _UNEVEN = 5, 5, 0.001
_MOST_ROWS, _MOST_COLUMNS, _MOST_LEVELS, _MOST_FACTORS = 5000, 300, 30, 6
# Missing a split plot costs more than asking about one, so slight evidence will do.
_PLOTS_ALIKE, _PLOTS_CLEAR = 0.2, 0.01


def trial_questions(table: Table, options: Options, prepared: Prepared) -> Iterator[Question]:
    """An arm of placebo, or arms of about one size under a name that trials use."""
    from scipy.special import chdtrc

    if options.randomised or options.frequency or len(table.kinds) > _MOST_COLUMNS:
        return
    for variable in prepared.design.variables:
        name, is_named = variable.name, set(name_words(variable.name)) - {"group"} <= _ARMS
        is_named &= not _ARMS.isdisjoint(name_words(name))
        has_dummy = any(not _DUMMIES.isdisjoint(name_words(level)) for level in variable.levels)
        if not (is_named or has_dummy) or name in options.required:
            continue
        sizes = np.unique(variable.values, return_counts=True)[1]
        if len(sizes) > _MOST_ARMS or sizes.min() < _FEWEST_IN_ARM:
            continue
        if has_dummy or chdtrc(len(sizes) - 1, len(sizes) * sizes.var() / sizes.mean()) > _UNEVEN:
            finding = (
                f"Was '{name}' assigned at random? It then stays in the model whatever it shows, "
                "and its difference can be read as an effect."
            )
            yes = setting("It was randomised", "say so", randomised=name)
            yield ask(f"randomised: {name}", finding, yes, no="It was not")
            return


def split_plot(table: Table, options: Options, prepared: Prepared) -> Question | None:
    """In every block, each combination of two or more factors occurs equally often."""
    design = prepared.design
    if design.rows > _MOST_ROWS or len(table.kinds) > _MOST_COLUMNS:
        return None
    frame = table.frame.iloc[prepared.rows]
    unused = {design.response.name, *options.roles.values(), *prepared.measured}
    few = [n for n in table.kinds if n not in unused and 2 <= frame[n].nunique() <= _MOST_LEVELS]
    for block in (name for name in few if _could_be_block(frame[name])):
        factors = _crossed(frame, block, [n for n in few if n != block and n in design.position])
        if len(factors) < 2:
            continue
        alike = {
            name: _plots_p(frame, block, name, factors, design.response.values) for name in factors
        }
        likeliest = sorted(factors, key=alike.__getitem__)[:3]
        if alike[likeliest[0]] < _PLOTS_ALIKE:
            return _about_plots(table, block, factors, likeliest, alike[likeliest[0]])
    return None


def _could_be_block(cells: pd.Series) -> bool:
    words = set(name_words(str(cells.name))) - {"no", "nr", "id", "number"}
    is_numbered = not is_numeric(cells) and all(map(_ROMAN.fullmatch, levels_of(cells)))
    return (bool(words) and words <= _BLOCKS) or (is_numbered and cells.nunique() > 2)


def _crossed(frame: pd.DataFrame, block: str, names: list[str]) -> list[str]:
    """Those that are balanced against the block and each other, but for a few lost rows."""
    found: list[str] = []
    for name in names:
        columns = [block, *found, name]
        cells, sizes = math.prod(frame[columns].nunique().tolist()), frame.value_counts(columns)
        usual = sizes[sizes > 0].median()
        if len(found) < _MOST_FACTORS and np.sum(sizes == usual) >= 0.9 * cells:
            found.append(name)
    return found


def _plots_p(
    frame: pd.DataFrame, block: str, whole: str, factors: list[str], response: Floats
) -> float:
    """Whether rows with the same block and level of `whole` are alike, beyond the treatments."""
    from scipy.special import fdtrc

    def left(*crossings: list[str]) -> tuple[float, int]:
        cells = (frame.groupby(one, observed=True, dropna=False).ngroup() for one in crossings)
        matrix = np.hstack([pd.get_dummies(one).to_numpy(float) for one in cells])
        slopes, _, rank, _ = np.linalg.lstsq(matrix, scaled)
        return float(np.sum((scaled - matrix @ slopes) ** 2)), len(scaled) - int(rank)

    scaled = response / np.abs(response).max()
    (without, more), (within, df) = left([block], factors), left([block, whole], factors)
    if df < 1 or more == df or not within > 1e-20:
        return 1.0
    return float(fdtrc(more - df, df, max(without - within, 0.0) / (more - df) / (within / df)))


def _about_plots(
    table: Table, block: str, factors: list[str], likeliest: list[str], p: float
) -> Question:
    finding = (
        f"Each '{block}' holds every combination of {listed(factors)}, as the blocks of an "
        f"experiment do, and rows with the same '{block}' and '{likeliest[0]}' are alike. Was one "
        "of these given to whole plots, which were then split? Its evidence then rests on the "
        "plots, and not on the rows."
    )
    plot, answers = unused_name("plot", list(table.kinds)), []
    for name in likeliest:
        answer = changing(
            f"Whole plots got {name}",
            Derive(plot, call("label", [block, name])),
            random=[block, plot],
        )
        answers.append(replace(answer, purpose=f"say that whole plots got '{name}'"))
    answers[0] = advised(answers[0]) if p < _PLOTS_CLEAR else answers[0]
    question = insist(
        f"plots: {block}",
        finding,
        *answers,
        no="No plot was split",
        whether="whether this is a split plot",
        so="If so, some of these intervals are too narrow",
    )
    return replace(question, columns=(block,))
