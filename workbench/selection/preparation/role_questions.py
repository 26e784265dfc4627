"""Features that seem to describe the rows instead: trials, exposures, weights and such."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

import numpy as np

from workbench.messages.notices import Answer
from workbench.models.arrays import Floats
from workbench.models.families import FAMILIES
from workbench.models.families.newton import maximise
from workbench.models.families.poisson import Counts
from workbench.models.outcome import Outcome
from workbench.models.sampling.independent import IndependentRows
from workbench.models.variables import Variable
from workbench.selection.options import Options
from workbench.selection.preparation.answers import changing, setting
from workbench.selection.preparation.cells import Cells
from workbench.selection.preparation.labels import name_words
from workbench.selection.preparation.prepared import Prepared
from workbench.selection.preparation.question import Question, advised, insist
from workbench.tables.changes import Where
from workbench.tables.formulas.syntax import spelt
from workbench.tables.table import Table

_COUNTS = {
    "count",
    "counts",
    "n",
    "num",
    "number",
    "visits",
    "claims",
    "cases",
    "events",
    "deaths",
    "incidents",
    "accidents",
}
_TRIALS = {
    "total",
    "n",
    "size",
    "trials",
    "tested",
    "attempts",
    "examined",
    "sown",
    "tries",
    "denominator",
}
_FILLERS = {"of", "out", "number", "num", "no", "sample", "group", "batch"}
_EXPOSURES = re.compile(
    r"(person|patient|p)[ _.-]?(years?|yrs?|time|days|months)|pyrs?|exposure|offset|"
    r"at.?risk|\bpop(ulation)?\b"
)
_FREQUENCIES = {"freq", "frequency", "count", "counts", "n"}
_WEIGHTS = re.compile(
    r"(samp\w*?|survey|svy|design|final|fnl|person|per|hh|household|exam|interview|p|pop\w*?|"
    r"ip[tc]?w?|rak\w+?|post[ _.-]?strat\w*?|analy\w+?|calib\w+?|non.?response|longitudinal)"
    r"[ _.-]?(weights?|wgt|wght|wt)\d*|ip[tc]?w|wt(mec|int)\w+|wtss\w*|p?wgtp|dweight|"
    r"(weight|wgt|wt)[ _.-]?(final|survey|sampl\w+)"
)
_PLAIN_WEIGHTS = {"weight", "weights", "wt", "wgt", "w"}
_COPIES = re.compile(r"[._]?(imp|imputation|mi_m|mj|impnum|mult)_?([ _.]?(number|nr|no|id))?")
_MOST_COPIES = 201
_ROWS_EXAMINED, _MOST_COLUMNS, _MOST_LEVELS, _MOST_COMPARED = 5000, 300, 12, 60


def is_named_count(name: str) -> bool:
    """Items such as "N1" are not."""
    return not (_COUNTS.isdisjoint(name_words(name)) or re.fullmatch(r"[nN]\d+", name))


def role_questions(
    table: Table, options: Options, prepared: Prepared, is_timed: bool
) -> Iterator[Question]:
    """`is_timed` says that the response looks like a time to an event, and so is no count."""
    response, step = prepared.design.response.name, 1 + len(prepared.rows) // _ROWS_EXAMINED
    taken = {response, *options.roles.values(), *options.required}
    cells, others = Cells(table, prepared.rows[::step]), [n for n in table.kinds if n not in taken]
    numeric = (name for name in others if name in prepared.measured or cells.is_numeric(name))
    free = list(islice(numeric, _MOST_COLUMNS))
    features = [name for name in free if name in prepared.design.position]
    # The same number of trials in every row is set aside as a constant.
    free = [
        name for name in free if name not in options.ignore and not options.features
    ] or features
    yield from _copies(cells, others, response, prepared.measured)
    if not (options.weights or options.frequency):
        found = _frequency(table, features, prepared) or _weights(cells, features)
        yield from filter(None, [found])
    counts = cells.numbers(response) if cells.is_numeric(response) else np.array([-1.0])
    is_count = counts.min() >= 0 and not (counts % 1).any() and len(np.unique(counts)) > 2
    if is_count and not (is_timed or options.trials or options.exposure or options.log):
        is_open = not options.family or "exposure" in prepared.design.outcome.family.options
        found = (
            (_trials(cells, response, free) or _exposure(cells, features, options, prepared))
            if is_open
            else None
        )
        yield from filter(None, [found])


def _are_copies(cells: Cells, name: str, response: str) -> bool:
    """Every measurement repeats from copy to copy, except in the cells of some that were blank."""
    order, count = np.argsort(cells.numbers(name), kind="stable"), cells.column(name).nunique()
    shares = []
    for other in dict.fromkeys([response, *cells.table.kinds]):
        if other != name and cells.is_numeric(other) and cells.column(other).nunique() > 10:
            copies = cells.numbers(other)[order].reshape(count, -1)
            shares.append(float(np.mean(copies[-1] == copies[-2])))
            if shares[-1] < 0.4:
                return False
    return len(shares) > 1 and min(shares) < 1


def _copies(
    cells: Cells, names: list[str], response: str, measured: frozenset[str]
) -> Iterator[Question]:
    for name in (name for name in names if name not in measured):
        is_named = bool(_COPIES.fullmatch(name.casefold()))
        if not (is_named or (len(names) <= _MOST_COMPARED and cells.is_numeric(name))):
            continue
        if cells.column(name).iloc[: 2 * _MOST_COPIES].nunique() > _MOST_COPIES:
            continue
        sizes = cells.column(name).value_counts()
        if (
            not 2 <= len(sizes) <= _MOST_COPIES
            or sizes.min() < 0.9 * sizes.max()
            or sizes.min() < 10
        ):
            continue
        is_even = sizes.min() * len(sizes) == len(cells.row_numbers) and len(sizes) > 2
        if not (is_named or (is_even and _are_copies(cells, name, response))):
            continue
        finding = (
            f"'{name}' seems to number {len(sizes)} imputed copies of the same rows. Taken as one "
            "table, they give intervals that are too narrow. Start from the rows with their "
            "blanks, and impute here, which pools the copies."
        )
        original = Where(f"{spelt(name)} == 0")
        answers = [advised(changing("Impute the original rows", original, impute=20))] * (
            0 in sizes.index
        )
        question = insist(
            f"copies: {name}",
            finding,
            *answers,
            no="They are separate rows",
            whether=f"whether '{name}' numbers imputed copies",
            so="If so, these intervals are too narrow",
        )
        yield replace(question, feature=name, objection="numbers imputed copies", columns=(name,))


def _frequency(table: Table, features: list[str], prepared: Prepared) -> Question | None:
    """Every other column has a few values, and each combination of them occurs once."""
    design = prepared.design
    if design.rows > _ROWS_EXAMINED or len(design.names) > _MOST_LEVELS or prepared.measured:
        return None
    frame = table.frame.iloc[prepared.rows][[design.response.name, *design.names]]
    sizes = frame.nunique()
    for name in features:
        counts, others = frame[name], frame.drop(columns=name)
        if (
            counts.min() < 0
            or (counts % 1).any()
            or counts.max() < 3
            or sizes[others.columns].max() > _MOST_LEVELS
        ):
            continue
        is_named = set(name_words(name)) <= _FREQUENCIES
        is_grid = (
            len(frame) >= max(0.8 * math.prod(sizes[others.columns].tolist()), 6)
            and sizes[name] > 4
        )
        if (is_named or is_grid) and len(others.columns) > 1 and not others.duplicated().any():
            finding = (
                f"Each combination of the other columns occurs once. Does '{name}' count the "
                f"people or things in each row? The table then stands for {counts.sum():,.0f} of "
                "them."
            )
            yes = advised(setting("Count each row that often", frequency=name))
            return _about(
                name, "frequency", finding, yes, "It is a measurement", "counts alike rows"
            )
    return None


def _weights(cells: Cells, features: list[str]) -> Question | None:
    for name in features:
        is_named = _WEIGHTS.fullmatch(name.casefold()) or (
            name.casefold() in _PLAIN_WEIGHTS and _is_normalised(cells.numbers(name))
        )
        if is_named and not (cells.numbers(name) < 0).any():
            finding = (
                f"Is '{name}' a sampling weight? Without it, the estimates describe the sample, "
                "and can differ a good deal from the population's."
            )
            yes = advised(setting("Weight the rows by it", weights=name))
            return _about(
                name, "weights", finding, yes, "It is a measurement", "is a sampling weight"
            )
    return None


def _is_normalised(weights: Floats) -> bool:
    """A body's weight has no reason to average 1."""
    return bool(abs(weights.mean() - 1) < 0.005 and weights.std() > 0.1)


def _trials(cells: Cells, response: str, columns: list[str]) -> Question | None:
    """Trials are never below the successes, and either say so or are sometimes all successes."""
    counts = cells.numbers(response)
    for name in columns:
        totals, words = cells.numbers(name), set(name_words(name)) - _FILLERS
        if (
            not (totals >= counts).all()
            or (totals % 1).any()
            or totals.max() < 2
            or np.mean(totals == counts) > 0.8
        ):
            continue
        shares = counts[totals > 0] / totals[totals > 0]
        is_named = not words.isdisjoint(_TRIALS) and len(
            words - _TRIALS - set(name_words(response))
        ) <= ("total" in words or "n" in words)
        is_reached = (
            counts.min() == 0
            and np.sum((shares == 1) & (counts[totals > 0] > 1)) >= 3
            and np.mean(totals > 0) > 0.95
        )
        if (is_named and shares.max() >= 0.2) or is_reached:
            finding = (
                f"'{response}' is never above '{name}'. Does it count successes out of that many? "
                "The model should then be of their share."
            )
            yes = advised(setting("Model the share", family="logistic", trials=name))
            return _about(name, "trials", finding, yes, "It is not out of that", "holds the trials")
    return None


def _exposure(
    cells: Cells, features: list[str], options: Options, prepared: Prepared
) -> Question | None:
    """A count is in proportion to its exposure, whose logarithm therefore has a slope near 1."""
    response = prepared.design.response.name
    counts, found = cells.numbers(response), {}
    is_count = (
        options.family
        or is_named_count(response)
        or (counts.min() == 0 and np.median(counts) < counts.mean())
    )
    for name in features[:40] if is_count else ():
        sizes, is_named = cells.numbers(name), bool(_EXPOSURES.search(name.casefold()))
        if not np.where(counts > 0, sizes > 0, sizes >= 0).all() or len(np.unique(sizes)) < 8:
            continue
        if (logs := np.log(sizes[sizes > 0])).std() < (0.2 if is_named else 0.7):
            continue
        slope, error = _slope(logs, counts[sizes > 0])
        if slope > (2 if is_named else 4) * error and abs(slope - 1) < max(
            0.3, 2 * error * is_named
        ):
            found[name] = is_named, slope / error, slope
    if not found:
        return None
    name = max(found, key=found.__getitem__)
    finding = (
        f"'{response}' rises about in proportion to '{name}' (the slope on its logarithm is "
        f"{found[name][2]:.2f}). Is that its exposure, such as a time or a population? The model "
        "should then be of the rate."
    )
    more = {} if options.family else {"family": "poisson"}
    yes = advised(setting("Model the rate", "", **more, exposure=name))
    return _about(name, "exposure", finding, yes, "It is a feature", "is the exposure")


def _slope(logs: Floats, counts: Floats) -> tuple[float, float]:
    """Poisson's, with its sandwich error."""
    matrix = np.column_stack([np.ones(len(logs)), logs - logs.mean()])
    outcome = Outcome(Variable("", counts), FAMILIES["poisson"], IndependentRows(len(counts), None))
    likelihood = Counts(outcome)
    best = maximise(matrix, likelihood, tolerance=1e-4)
    bread = np.linalg.pinv(likelihood.derivatives(best.parameters, best.eta, matrix)[1])
    pulls = likelihood.row_scores(best.parameters, best.eta, matrix) @ bread[1]
    return float(best.parameters[1]), float(np.linalg.norm(pulls)) + 1e-12


def _about(name: str, kind: str, finding: str, yes: Answer, no: str, does: str) -> Question:
    question = insist(
        f"{kind}: {name}",
        finding,
        yes,
        no=no,
        whether=f"whether '{name}' {does}",
        so="If so, these estimates are wrong",
    )
    return replace(question, columns=(name,))
