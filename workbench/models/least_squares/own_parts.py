"""The part of a fit that each feature alone supplies, and how it changes as features go."""

from dataclasses import dataclass

import numpy as np

from workbench.models.arrays import Floats, Indices
from workbench.models.least_squares.solution import INVOLVED, Solution

# Taking away a feature with a larger VIF would cancel too many digits in the rest.
_STABLE_VIF = 1e4


@dataclass(frozen=True, eq=False)
class OwnParts:
    """In the solution's orthonormal basis, a feature's part lies along its rows of R⁻¹."""

    solution: Solution
    rows: Floats
    # The feature of each row. Those of one feature are adjacent.
    owners: Indices

    @classmethod
    def of(cls, solution: Solution) -> "OwnParts":
        owners = solution.owners(solution.columns)
        if not len(solution.redundant):
            return cls(solution, solution.inverse, owners)
        is_free = ~np.isin(owners, solution.entangled)
        rows, names = [solution.inverse[is_free]], [owners[is_free]]
        spare_owners = solution.owners(solution.redundant)
        # The others reproduce a single column exactly, so only a block can keep a part.
        for feature in solution.entangled[solution.qr.widths[solution.entangled] > 1]:
            own = solution.inverse[owners == feature]
            rebuilt = solution.combinations[owners == feature][:, spare_owners != feature]
            if rebuilt.size:
                # What other features' redundant terms bring back is not lost.
                axes, sizes, _ = np.linalg.svd(rebuilt, len(rebuilt) > rebuilt.shape[1])
                own = axes[:, np.count_nonzero(sizes > INVOLVED) :].T @ own
            rows.append(own)
            names.append(np.full(len(own), feature))
        return cls(solution, np.vstack(rows), np.concatenate(names))

    def costs(self) -> Floats:
        """The R² that goes with each feature of the design: 0 for one that has no part."""
        fitted = self.solution.triangle[: self.solution.rank, -1]
        costs = np.zeros(len(self.solution.qr.widths))
        costs[self.owners] = (self.rows @ fitted) ** 2 / np.vecdot(self.rows, self.rows)
        widths = np.bincount(self.owners)[self.owners]
        for width in set(widths.tolist()) - {1}:
            blocks = self.rows[widths == width].reshape(-1, width, len(fitted))
            # The factor's last column holds the projections, so Q is never formed.
            beside = np.broadcast_to(fitted, (len(blocks), 1, len(fitted)))
            factors = np.asarray(np.linalg.qr(np.hstack([blocks, beside]).mT, "r"))
            projections = factors[:, :width, -1]
            costs[self.owners[widths == width][::width]] = np.vecdot(projections, projections)
        return costs

    def without(self, feature: int, left: Indices) -> "OwnParts":
        """The parts of the features that are `left`, without a new factor where that is safe."""
        gone = self.owners == feature
        own = self.rows[gone]
        if (inflation := np.vdot(own, own)) > _STABLE_VIF or feature in self.solution.entangled:
            return OwnParts.of(Solution.of(self.solution.qr, left))
        axes = own.T / np.sqrt(inflation) if len(own) == 1 else np.linalg.qr(own.T).Q
        rows = self.rows[~gone]
        return OwnParts(self.solution, rows - rows @ axes @ axes.T, self.owners[~gone])
