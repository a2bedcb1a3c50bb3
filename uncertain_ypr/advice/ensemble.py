"""The draws of every scenario as one weighted set, against which measures are scored."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from ..arrays import Columns, Floats, Indices
from ..errors import StudyError
from ..models.curves import Curves
from ..models.job import Job, all_dimensions, run_points
from ..models.kernels import layout
from ..models.model import EXCLUDED, require_finite
from ..runner import Runner
from ..sampling.designs import unit_points
from ..study.schema import Advice
from .measures import Measure, Measures

ERROR = "implementation error"


def weighted_quantile(values: Floats, weights: Floats, q: float) -> Floats:
    """Along the first axis, the highest value with at most a share q of the weight below it."""
    if np.ptp(weights) == 0:
        k = min(int(q * len(values) + 1e-9), len(values) - 1)
        return np.asarray(np.partition(values.T, k, axis=-1)[..., k])
    order = np.argsort(values, axis=0)
    k = (np.cumsum(weights[order], axis=0) <= q * weights.sum() * (1 + 1e-12)).sum(axis=0, keepdims=True)
    rows = np.take_along_axis(order, np.minimum(k, len(values) - 1), axis=0)
    return np.asarray(np.take_along_axis(values, rows, axis=0)[0])


@dataclass(frozen=True)
class Brief:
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
    draw: Indices  # the point that each row comes from
    scenario: Indices
    weights: Floats
    best_ypr: Floats  # each row's own best within the box
    best_gear: Floats

    @classmethod
    def sample(cls, runner: Runner, brief: Brief, measures: Measures, *, fresh: bool) -> "Ensemble":
        """Sobol points on which to choose, or independent ones on which to score with a binomial interval."""
        jobs, shares, settings, seed = brief.jobs, brief.shares, brief.settings, brief.seed
        dimensions = all_dimensions([brief.base, *jobs]) + [ERROR] * bool(settings.implementation_sdlog)
        n = settings.n * (2 if fresh else 1) if dimensions else 1
        points = unit_points("random" if fresh else "sobol", dimensions, n, seed, f"advice {fresh=}")
        parts = []
        for index, (job, share) in enumerate(zip(jobs, shares, strict=True)):
            box = measures.box if job.box.lever else replace(measures.box, lever=None, gear=None)
            names = ["ypr_max", *([f"{box.lever}_opt"] if box.lever else [])]
            found = run_points(runner, "Advice: each draw's best", job.asking(names, box), points, n)
            draw = np.flatnonzero(found[EXCLUDED] == 0)
            if not draw.size:
                raise StudyError("advice: every draw of one scenario is impossible. Check its parameters.")
            parts.append(
                (
                    draw,
                    np.full(draw.size, index),
                    np.full(draw.size, share / draw.size),
                    found["ypr_max"][draw],
                    found[names[-1]][draw],
                )
            )
        has_spr = all(job.model.has_spr for job in jobs)
        return cls(jobs, shares, measures, settings, has_spr, points, n, *map(np.concatenate, zip(*parts, strict=True)))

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
        for job in jobs or ensemble.jobs:
            stock, _ = job.model.screen(job.inputs.values(ensemble.points, ensemble.n), job.needs_spr)
            self.curves.append(job.model.curves(stock))
        # F for one unit of effort as it is set, and then as it turns out.
        self.unit = np.concatenate(
            [c.stock.p["M"] if ensemble.measures.per_M else np.ones(c.stock.n) for c in self.curves]
        )
        self.realised = self.unit * ensemble.error

    def each(
        self, name: str, gear: float | None, F: Floats, compute: Callable[[Curves, Floats, Floats], Floats]
    ) -> Floats:
        """``compute(curves, F, gear)`` over all scenarios. Without a gear, each draw has its current one."""
        parts = []
        for index, curves in enumerate(self.curves):
            stock = curves.stock
            lever = self.ensemble.measures.lever if stock.traits.has_lever else None
            native = stock.current_gear if gear is None else stock.gear(lever, gear)
            parts.append(require_finite(name, compute(curves, F[self.ensemble.scenario == index], native), stock))
        return np.concatenate(parts)

    def ypr(self, F: Floats, gear: float | None) -> Floats:
        return self.each("ypr", gear, F, lambda curves, F, gear: curves.ypr(F, gear))

    def spr(self, F: Floats, gear: float | None) -> Floats:
        return self.each("spr", gear, F, lambda curves, F, gear: curves.spr(F, gear))

    def F_spr(self, shares: list[float], top: Floats, gear: float | None) -> Floats:
        equation = layout.MATURE_BIOMASS, layout.DEPLETION, np.array(shares)
        return self.each(
            "F at an SPR", gear, top, lambda curves, top, gear: curves.roots(*equation, gear, top, curves.rows)
        )

    def F_01(self, top: Floats, gear: float | None) -> Floats:
        equation = layout.LANDED_WEIGHT, layout.SLOPE_IN_F, np.array([0.1])
        return self.each("F_01", gear, top, lambda curves, top, gear: curves.roots(*equation, gear, top, curves.rows))

    def limits(self, effort: float, gear: float) -> Floats:
        """The F at each row's limit, then at its target. None is sought beyond twice ``effort``."""
        settings, top = self.ensemble.settings, 2 * max(effort, 1e-9) * np.maximum(self.unit, self.realised)
        return (
            self.F_spr([settings.spr_limit, settings.spr_target], top, gear)
            if self.ensemble.has_spr
            else self.F_01(top, gear)
        )

    def regret(self, ypr: Floats) -> Floats:
        """The share of each row's own best yield that is forgone."""
        best = self.ensemble.best_ypr[:, None]
        return np.asarray(1 - np.divide(ypr, best, out=np.ones(ypr.shape), where=best > 0))
