"""The model's full equation, with enough digits to predict from."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from workbench.inference.comparison import Comparison
from workbench.inference.equation import Equation, Factor
from workbench.inference.performance import horizon_of
from workbench.inference.prediction import mean_factor
from workbench.messages.wording import joined, number
from workbench.models.families.baseline import Baseline
from workbench.models.fit import Fit
from workbench.results.digits import minus
from workbench.results.document import Column, Line, Table
from workbench.results.naming import Naming, said


def _digits(value: float) -> str:
    return minus(number(value, "z.7g"))


def product_text(fit: Fit, naming: Naming, factors: tuple[Factor, ...]) -> str:
    def text(one: Factor) -> str:
        if one.code is not None:
            return (
                f"[{naming.plain(one.feature)} is "
                f"{fit.design.variable(one.feature).levels[one.code]}]"
            )
        name = naming.modelled(one.feature)
        moved = f"({name} {'−' if one.origin >= 0 else '+'} {_digits(abs(one.origin))})"
        return f"max(0, {moved[1:-1]})³" if one.is_cubed else moved if one.origin else name

    return " × ".join(map(text, factors))


def predictor_names(fit: Fit) -> list[str]:
    return [block.name or name for block in fit.blocks for name in block.intercepts or ("",)]


def equation_table(comparison: Comparison) -> Table:
    fit, naming = comparison.after.fit, Naming(comparison.study)
    equation, names = Equation.of(fit), predictor_names(fit)
    labels = ["Constant", *(product_text(fit, naming, one) for one in equation.products)]
    numbers = np.vstack([equation.constants, equation.coefficients])
    titles = names if names[1:] else ["Coefficient"]
    if fit.blocks[0].has_thresholds:  # they share their slopes
        labels[:1], titles = [f"Constant for {name}" for name in names], ["Coefficient"]
        numbers = np.append(equation.constants, equation.coefficients[:, 0])[:, None]
    return Table(
        "The model's equation",
        (Column("Term", is_text=True), *map(Column, titles)),
        [
            Line((label, *map(_digits, row)))
            for label, row in zip(labels, numbers.tolist(), strict=True)
        ],
        list(_notes(comparison)),
        pd.DataFrame(numbers, columns=titles).set_axis(labels).rename_axis("(term)").reset_index(),
    )


def _notes(comparison: Comparison) -> Iterator[str]:
    study, fit, naming = comparison.study, comparison.after.fit, Naming(comparison.study)
    yield "S is the constant plus each term times its coefficient."
    if any(variable.levels for variable in fit.design.variables):
        yield "A term in square brackets is 1 where it holds, and otherwise 0."
    rule = fit.family.equation(fit.outcome)
    if not fit.outcome.observed.scale.keeps_units:
        rule = (
            f"The geometric mean is exp(S), and the mean is {_digits(mean_factor(fit))} times that."
        )
    yield rule
    if not fit.family.why_no_risks(fit.outcome):
        at = horizon_of(study)
        total = _digits(Baseline.of(fit).total(at))
        yield f"The risk by time {said(at)} is 1 − exp(−{total} × exp(S))."
    held = [
        f"{naming.modelled(name)} to between {_digits(low)} and {_digits(high)}"
        for name, (low, high) in fit.shaped_ranges.items()
    ]
    if held:
        yield f"First limit {joined(held, 30)}."
