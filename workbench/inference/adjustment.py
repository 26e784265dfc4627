"""Selection-adjusted intervals, which hold for any choice among the candidates."""

from dataclasses import dataclass, field, replace

import numpy as np

from workbench.inference.estimate import IntervalKind
from workbench.inference.posi import Posi
from workbench.inference.widening import Widening
from workbench.models.arrays import Floats
from workbench.models.fit import Fit, Known, lengths
from workbench.models.least_squares.solution import Solution
from workbench.selection.rowset import Names, RowSet

# Degrees of freedom at which t quantiles are normal ones.
_AS_NORMAL = 10**8


@dataclass(frozen=True)
class Adjustment(Widening):
    kind = IntervalKind.ADJUSTED

    k: float
    method: str
    # In the response's own units. Zero where the family has no normal noise.
    sigma: float
    posi: Posi = field(compare=False, repr=False)

    @classmethod
    def of(cls, rowset: RowSet, kept: Names, level: float) -> "Adjustment":
        full, selected = rowset.solve(rowset.names), rowset.solve(kept)
        assert full is not None
        assert selected is not None

        def simulated() -> Posi:
            # Outside the linear family, the factor of the information stands for the design.
            factor = Solution.of(rowset.objective.quadratic.qr, full.features)
            posi = Posi.of(factor, rowset.by_name, rowset.seed)
            return replace(posi, df=int(min(rowset.family.noise_df(full), _AS_NORMAL)))

        posi = rowset.cache.get(("posi",), simulated)
        k, method = rowset.cache.get(("multiplier", level), lambda: posi.multiplier(level))
        # PoSI asks for the full model's sigma. But what a dropped feature explained is noise in a
        # new sample, so alone that sigma can give intervals narrower than the ordinary ones.
        sigma = max(rowset.family.noise(one) or 0.0 for one in (full, selected))
        return cls(k, method, sigma, posi)

    def half_widths(self, fit: Fit, weights: Floats, known: Known = None) -> Floats:
        return self.k * self._errors(fit, weights, (known or fit.combine(weights))[1])

    def p_values(self, fit: Fit, weights: Floats, known: Known = None) -> Floats:
        if fit.profile:
            return self.posi.tail(fit.sizes(weights))
        values, errors = known or fit.combine(weights)
        with np.errstate(divide="ignore", invalid="ignore"):
            sizes = np.abs(values) / self._errors(fit, weights, errors)
        return self.posi.tail(sizes)

    def joint_p(self, fit: Fit, weights: Floats) -> float:
        """The intervals hold all at once, so the smallest p value needs no further allowance."""
        found = self.p_values(fit, weights)
        return float(found.min()) if len(found) else np.nan

    def _errors(self, fit: Fit, weights: Floats, own: Floats) -> Floats:
        # Where the spread is unequal, a sandwich error can be far larger than the classical one.
        errors = np.maximum(self.sigma * lengths(weights), own)
        if fit.degrees is None and not fit.outcome.sampling.has_noisy_errors:
            return np.asarray(errors)
        # An error that rests on few groups or imputations widens K as it widens a t quantile.
        return np.asarray(errors * fit.critical(0.95, weights) / 1.96)
