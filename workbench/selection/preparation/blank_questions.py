"""Blanks: those worth imputing, and those that imputation would get wrong."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from workbench.messages.wording import listed
from workbench.models.recoding import unused_name
from workbench.selection.options import Options
from workbench.selection.preparation.answers import changing, setting
from workbench.selection.preparation.candidates import MOST_IMPUTED, MOST_MISSING, related_columns
from workbench.selection.preparation.cells import is_numeric, level_text
from workbench.selection.preparation.labels import name_words
from workbench.selection.preparation.prepared import Prepared
from workbench.selection.preparation.question import Question, advised, ask, insist
from workbench.selection.preparation.rows import needed_columns
from workbench.tables.changes import Derive
from workbench.tables.formulas.syntax import spelt
from workbench.tables.formulas.writing import among
from workbench.tables.table import Kind, Table

_MOST_LOST, _IMPUTATIONS = 0.05, 20
_ROWS_EXAMINED, _MOST_COLUMNS, _FEWEST_SKIPPED, _MOST_ASKED = 5000, 150, 8, 3
_CODES = {
    "code",
    "id",
    "zip",
    "zipcode",
    "postcode",
    "fips",
    "county",
    "community",
    "district",
    "tract",
    "state",
    "region",
    "instance",
}


def blank_questions(table: Table, options: Options, prepared: Prepared) -> Iterator[Question]:
    design, is_open = prepared.design, np.ones(len(table.frame), dtype=bool)
    is_open[prepared.locked] = False
    for name in needed_columns(design.response.name, options, ()):
        is_open &= table.frame[name].notna().to_numpy()
    unwanted = {*options.ignore, *related_columns(table, design.response.name, options)}
    aside = [e.column for e in prepared.set_aside if e.restorable and e.column not in unwanted]
    numbers = [name for name in (*design.names, *aside) if table.kinds[name] is Kind.NUMBER]
    is_whole = design.rows == is_open.sum() and not (options.impute or options.fill_median)
    blanks = {
        name: table.frame[name].isna().to_numpy()[is_open]
        for name in numbers
        if not (is_whole and name in design.position) and table.frame[name].hasnans
    }
    if not blanks:
        return
    first = table.frame.iloc[np.flatnonzero(is_open)[:_ROWS_EXAMINED]]
    skipped = list(_skipped(first, list(blanks)[:_MOST_COLUMNS], design.names, options))
    limited = {one.column for one in table.suspects if one.is_beyond_limit}.intersection(blanks)
    yield from skipped[:_MOST_ASKED]
    if options.impute or options.fill_median:
        yield from map(_beyond_limit, sorted(limited.intersection(design.names)))
        return
    unfit = limited.union(*(q.columns for q in skipped if q.key not in options.dismissed))
    fit = {name: blank for name, blank in blanks.items() if name not in unfit}
    counts = None if table.repeats is None else table.repeats[is_open]
    gappy = [
        name
        for name, blank in fit.items()
        if name in aside
        and MOST_MISSING < np.average(blank, weights=counts) <= MOST_IMPUTED
        and not _is_code(first[name])
    ]
    costly = [blank for name, blank in fit.items() if name in design.position]
    lost = float(np.average(np.any(costly, axis=0), weights=counts)) if costly else 0.0
    losses = [f"{lost:.0%} of the rows"] * (lost > _MOST_LOST) + [listed(gappy, 3)] * bool(gappy)
    if losses and len(design.labels) < is_open.sum() / 3:
        finding = (
            f"Blanks in the features cost the study {' and '.join(losses)}. That loses precision, "
            "and can bias the estimates. Multiple imputation keeps them, with honest intervals."
        )
        if unfit:
            finding += f" It would fill {listed(sorted(unfit), 3)} wrongly, so settle those first."
        yield ask(
            "blanks",
            finding,
            setting("Impute the blanks", impute=_IMPUTATIONS),
            no="Use complete rows",
        )


def _is_code(cells: pd.Series) -> bool:
    return not _CODES.isdisjoint(name_words(str(cells.name))[-1:]) and not (cells % 1 > 0).any()


def _beyond_limit(name: str) -> Question:
    finding = (
        f"The blanks of '{name}' lie beyond a detection limit, but they are filled with values "
        "from "
        "within it. Put numbers in their place, such as half of a lower limit."
    )
    return insist(
        f"limit: {name}",
        finding,
        setting("Leave the column out", ignore=[name]),
        no="Fill them anyway",
        whether=f"what stands for the values of '{name}' beyond its limit",
        so="Filling them biases these estimates",
    )


def _skipped(
    frame: pd.DataFrame, gappy: list[str], features: tuple[str, ...], options: Options
) -> Iterator[Question]:
    """An amount that is blank wherever another column has one value, and hardly anywhere else."""
    gates = {name: pd.factorize(frame[name]) for name in features[:_MOST_COLUMNS]}
    gates = {name: found for name, found in gates.items() if 2 <= len(found[1]) <= 4}
    for name in gappy:
        blank, values = frame[name].isna().to_numpy(), frame[name].dropna()
        # Zero must be a natural answer, as it is for cigarettes and is not for a year.
        if blank.sum() < _FEWEST_SKIPPED or not 0 <= values.min() < 0.5 * values.median():
            continue
        for gate, (codes, levels) in gates.items():
            code = np.bincount(codes[blank & (codes >= 0)], minlength=1).argmax()
            if (
                gate == name
                or not blank[codes == code].all()
                or np.mean(codes[blank] == code) < 0.85
            ):
                continue
            level = level_text(levels[int(code)])
            finding = (
                f"'{name}' is blank wherever '{gate}' is '{level}', which looks like a skipped "
                "question. Imputing or leaving out those rows would be wrong. Does the blank "
                "mean 0?"
            )
            condition = among(gate, [level], is_numeric(frame[gate]), is_wanted=True)
            zeros = Derive(
                unused_name(f"{name} or 0", list(frame.columns)),
                f"if({condition}, 0, {spelt(name)})",
            )
            yes, no = changing("Put 0 there", zeros, ignore=[name]), "They are unknown"
            question = ask(f"skipped: {name}", finding, yes, no=no)
            if name in features:
                question = insist(
                    question.key,
                    finding,
                    advised(yes),
                    no=no,
                    whether=f"what the blanks of '{name}' mean",
                    so="If they mean 0, these estimates are wrong",
                )
            yield replace(question, columns=(name,))
            break
