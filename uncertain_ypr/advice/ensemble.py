"""The draws of every scenario as one weighted set, against which measures are scored."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from ..arrays import Columns, Floats, Indices, take
from ..codes import DEPLETION, LANDED_WEIGHT, MATURE_BIOMASS, SLOPE_IN_F
from ..errors import StudyError
from ..models.curves import Curves
from ..models.job import Job, all_dimensions, run_points
from ..models.model import EXCLUDED, require_finite
from ..models.stock import Stock, resolve
from ..runner import Runner
from ..sampling.designs import unit_points
from ..study.schema import Advice
from .measures import Measure, Measures

ERROR = "implementation error"
# A draw that lands almost nothing today would otherwise outweigh all the others.
LEAST_SCALE = 0.1
REGRET_QUANTILE = 0.95


def weighted_quantiles(values: Floats, weights: Floats, levels: Sequence[float]) -> Floats:
    """For each level, the highest value along the first axis with at most that share of the weight below it."""
    last = len(values) - 1
    if np.ptp(weights) == 0:
        ranks = [min(int(q * len(values) + 1e-9), last) for q in levels]
        return np.asarray(np.sort(np.ascontiguousarray(values.T), axis=-1)[..., ranks].T)
    order = np.argsort(values, axis=0)
    below = np.cumsum(weights[order], axis=0)
    places = np.array([(below <= q * weights.sum() * (1 + 1e-12)).sum(axis=0) for q in levels])
    rows = np.take_along_axis(order, np.minimum(places, last), axis=0)
    return np.asarray(np.take_along_axis(values, rows, axis=0))


def weighted_quantile(values: Floats, weights: Floats, q: float) -> Floats:
    return np.asarray(weighted_quantiles(values, weights, [q])[0])


@dataclass(frozen=True)
class AdvicePlan:
    """What to advise on. ``names`` are those of the ``jobs`` if they are scenarios."""

    base: Job
    jobs: list[Job]
    shares: Floats
    names: list[str]
    settings: Advice
    defaults: list[str]
    candidates: dict[str, Measure]
    seed: int


@dataclass(frozen=True)
class Ensemble:
    """Each scenario at the same points. Its rows are the possible draws, scenario after scenario."""

    jobs: list[Job]
    shares: Floats
    measures: Measures
    settings: Advice
    has_spr: bool
    points: Columns
    n: int
    values: list[Columns]  # each scenario's possible draws, with what was fitted to the lengths
    draw: Indices  # the point that each row comes from
    scenario: Indices
    weights: Floats
    best_ypr: Floats  # each row's own best within the box
    best_gear: Floats
    ypr_today: Floats  # zero where the study gives no F or gear

    @classmethod
    def sample(cls, runner: Runner, plan: AdvicePlan, measures: Measures, *, fresh: bool) -> "Ensemble":
        """Sobol points on which to choose, or independent ones on which to score with a binomial interval."""
        jobs, shares, settings, seed = plan.jobs, plan.shares, plan.settings, plan.seed
        dimensions = all_dimensions([plan.base, *jobs]) + [ERROR] * bool(settings.implementation_sdlog)
        n = settings.n * (2 if fresh else 1) if dimensions else 1
        points = unit_points("random" if fresh else "sobol", dimensions, n, seed, f"advice {fresh=}")
        parts, values = [], []
        for index, (job, share) in enumerate(zip(jobs, shares, strict=True)):
            box = measures.box if job.box.lever else replace(measures.box, lever=None, gear=None)
            names = [*["ypr"] * measures.has_today, "ypr_max", *([f"{box.lever}_opt"] if box.lever else [])]
            fitted = job.model.setup.fitted
            found = run_points(runner, "Advice: each draw's best", job.asking([*fitted, *names], box), points, n)
            draw = np.flatnonzero(found[EXCLUDED] == 0)
            if not draw.size:
                raise StudyError("advice: every draw of one scenario is impossible. Check its parameters.")
            values.append(take(job.inputs.values(points, n) | {name: found[name] for name in fitted}, draw))
            parts.append(
                (
                    draw,
                    np.full(draw.size, index),
                    np.full(draw.size, share / draw.size),
                    found["ypr_max"][draw],
                    found[names[-1]][draw],
                    found["ypr"][draw] if measures.has_today else np.zeros(draw.size),
                )
            )
        has_spr = all(job.model.has_spr for job in jobs)
        return cls(
            jobs, shares, measures, settings, has_spr, points, n, values, *map(np.concatenate, zip(*parts, strict=True))
        )

    @property
    def yardstick(self) -> str:
        """What a mean yield is a multiple of: that of ``today``, or else each draw's ``best``."""
        return "today" if self.weights @ self.ypr_today > 0 else "best"

    @property
    def yardstick_ypr(self) -> Floats:
        return self.ypr_today if self.yardstick == "today" else self.best_ypr

    @property
    def worth(self) -> Floats:
        """What each row's yield per recruit is multiplied by before a mean is taken.

        Today's catch is what it is, so a draw whose fish are large has few recruits.
        """
        if self.settings.yield_scale == "recruit":
            return np.ones(self.draw.size)
        scale = np.maximum(self.yardstick_ypr, LEAST_SCALE * self.best_ypr)
        worth = np.divide(1, scale, out=np.zeros(scale.size), where=scale > 0)
        return np.asarray(worth / (self.weights @ (worth * self.yardstick_ypr) or 1.0))

    @property
    def error(self) -> Floats:
        """The F that results over the F that is set. Its median is 1."""
        if ERROR not in self.points:
            return np.ones(self.draw.size)
        return np.asarray(np.exp(self.settings.implementation_sdlog * special.ndtri(self.points[ERROR]))[self.draw])


class Trial:
    """An ensemble's models, ready to run. ``jobs`` may be variants of the ensemble's with other regulations."""

    def __init__(self, ensemble: Ensemble, jobs: list[Job] | None = None) -> None:
        self.ensemble = ensemble
        self.curves: list[Curves] = []
        for job, values in zip(jobs or ensemble.jobs, ensemble.values, strict=True):
            # A candidate may fix what the study draws, but today's F and gear stay those of today's rules.
            fixed = {name: np.full(next(iter(values.values())).size, x) for name, x in job.inputs.fixed.items()}
            kept = {name: x for name, x in values.items() if name in job.model.setup.given}
            self.curves.append(job.model.curves(resolve(job.model.setup, kept | fixed)))
        measures = ensemble.measures
        # F for one unit of effort as it is set, and then as it turns out.
        self.unit = self.column("F") if measures.scales_effort else self.rate
        self.realised = self.unit * ensemble.error

    def column(self, name: str) -> Floats:
        return np.concatenate([curves.stock.p[name] for curves in self.curves])

    @property
    def rate(self) -> Floats:
        """The unit in which F is reported."""
        return self.column("M") if self.ensemble.measures.per_M else np.ones(self.ensemble.draw.size)

    def _gear(self, stock: Stock, gear: float | None) -> Floats:
        """As the model takes it. One mesh catches each draw at a length in proportion to its selection factor."""
        if gear is None or not stock.setup.has_lever:
            return stock.current_gear
        measures = self.ensemble.measures
        if measures.selection_factor and "selection_factor" in stock.p:
            return stock.gear(measures.lever, gear * (stock.p["selection_factor"] / measures.selection_factor))
        return stock.gear(measures.lever, gear)

    def is_todays(self, gear: float) -> bool:
        """Whether a gear is the one that every draw has today."""
        return self.ensemble.measures.current_gear is not None and all(
            np.allclose(self._gear(curves.stock, gear), curves.stock.current_gear, rtol=1e-12, atol=0)
            for curves in self.curves
        )

    def each(
        self, name: str, gear: float | None, F: Floats, compute: Callable[[Curves, Floats, Floats], Floats]
    ) -> Floats:
        """``compute(curves, F, gear)`` over all scenarios. Without a gear, each draw has its current one."""
        parts = []
        for index, curves in enumerate(self.curves):
            found = compute(curves, F[self.ensemble.scenario == index], self._gear(curves.stock, gear))
            parts.append(require_finite(name, found, curves.stock))
        return np.concatenate(parts)

    def ypr(self, F: Floats, gear: float | None) -> Floats:
        return self.each("ypr", gear, F, lambda curves, F, gear: curves.ypr(F, gear))

    def spr(self, F: Floats, gear: float | None) -> Floats:
        return self.each("spr", gear, F, lambda curves, F, gear: curves.spr(F, gear))

    def F_spr(self, shares: list[float], top: Floats, gear: float | None) -> Floats:
        equation = MATURE_BIOMASS, DEPLETION, np.array(shares)
        return self.each(
            "F at an SPR", gear, top, lambda curves, top, gear: curves.roots(*equation, gear, top, curves.rows)
        )

    def F_01(self, top: Floats, gear: float | None) -> Floats:
        equation = LANDED_WEIGHT, SLOPE_IN_F, np.array([0.1])
        return self.each("F_01", gear, top, lambda curves, top, gear: curves.roots(*equation, gear, top, curves.rows))

    def reach(self, effort: float) -> Floats:
        """The highest F that an effort gives each row, as it is set or as it turns out."""
        return np.asarray(effort * np.maximum(self.unit, self.realised))

    def limits(self, F: Floats, gear: float | None) -> Floats:
        """The F at each row's limit, then at its target. None is sought beyond twice ``F``."""
        settings, top = self.ensemble.settings, 2 * np.maximum(F, 1e-9)
        return (
            self.F_spr([settings.spr_limit, settings.spr_target], top, gear)
            if self.ensemble.has_spr
            else self.F_01(top, gear)
        )

    def regret(self, ypr: Floats) -> Floats:
        """The share of each row's own best yield that is forgone."""
        best = self.ensemble.best_ypr[:, None]
        return np.asarray(1 - np.divide(ypr, best, out=np.ones(ypr.shape), where=best > 0))
