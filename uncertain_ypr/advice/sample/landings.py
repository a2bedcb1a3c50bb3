"""What each draw lands today and at its best, and the scale on which draws are averaged.

Today's catch is what it is, so a draw whose fish are large has few recruits. Before a mean is taken, each draw's yield
is therefore divided by its own today.
"""

from dataclasses import dataclass

import numpy as np

from uncertain_ypr.advice.weighted import weighted_sum
from uncertain_ypr.support.arrays import Floats

REGRET_QUANTILE = 0.95
LEAST_SCALE = 0.1  # of a draw's best. One that lands almost nothing today would otherwise outweigh all the others.


@dataclass(frozen=True)
class Landings:
    """The weight that each row lands per unfished recruit, or else the value."""

    today: Floats  # zero where the study gives no F or gear
    best: Floats  # at the F and size that suit this row best
    reference: Floats  # what a mean is a multiple of: today's, or else the best
    worth: Floats  # what a row is multiplied by, so that the mean of the reference is 1

    @classmethod
    def of(cls, today: Floats, best: Floats, weights: Floats, *, from_today: bool) -> "Landings":
        reference = today if from_today else best
        scale = np.maximum(reference, LEAST_SCALE * best)
        worth = np.divide(1, scale, out=np.zeros(scale.size), where=scale > 0)
        return cls(today, best, reference, worth / (weighted_sum(worth * reference, weights) or 1.0))

    def regret(self, landed: Floats) -> Floats:
        """Return the share of each row's own best that these landings forgo."""
        best = self.best[:, None]
        return np.asarray((best - landed) * np.divide(1, best, out=np.zeros_like(best), where=best > 0))
