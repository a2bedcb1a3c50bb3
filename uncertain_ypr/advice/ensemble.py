"""The draws of every scenario as one weighted set, against which measures are scored."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from scipy import special

from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.schema import AdviceSettings
from uncertain_ypr.models.curves import Curves
from uncertain_ypr.models.job import Job, all_dimensions, run_points
from uncertain_ypr.models.kernels.codes import DEPLETION, LANDED_WEIGHT, MATURE_BIOMASS, SLOPE_IN_F
from uncertain_ypr.models.model import EXCLUDED, require_finite
from uncertain_ypr.models.paths import Start
from uncertain_ypr.models.recruitment import steady_recruitment
from uncertain_ypr.models.stock import Stock, resolve
from uncertain_ypr.runner import Runner, Stage
from uncertain_ypr.sampling.designs import unit_points
from uncertain_ypr.support.arrays import Columns, Floats, Indices, take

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


def over_today(amounts: Floats, today: Floats) -> Floats:
    """Each amount over the draw's own today, less 1. Any in place of none is an infinite gain."""
    return np.asarray(
        np.divide(amounts, today[:, None], out=np.where(amounts > 0, np.inf, 1.0), where=today[:, None] > 0) - 1
    )


class Outcome(NamedTuple):
    """The steady state of each row at each F. ``landed`` and ``value`` count the recruits that the spawners give."""

    ypr: Floats
    vpr: Floats
    landed: Floats
    value: Floats
    spr: Floats | None
    recruits: Floats


@dataclass(frozen=True)
class AdvicePlan:
    """What to advise on. ``names`` are those of the ``jobs`` if they are scenarios."""

    base: Job
    jobs: list[Job]
    shares: Floats
    names: list[str]
    settings: AdviceSettings
    defaults: list[str]
    candidates: dict[str, Measure]
    seed: int

    @property
    def dimensions(self) -> list[str]:
        return all_dimensions([self.base, *self.jobs]) + [ERROR] * bool(self.settings.implementation_sdlog)

    def size(self, *, fresh: bool) -> int:
        return self.settings.n * (2 if fresh else 1) if self.dimensions else 1


@dataclass(frozen=True)
class Ensemble:
    """Each scenario at the same points. Its rows are the possible draws, scenario after scenario."""

    jobs: list[Job]
    shares: Floats
    measures: Measures
    settings: AdviceSettings
    has_spr: bool
    points: Columns
    n: int
    values: list[Columns]  # each scenario's possible draws, with what was fitted to the lengths
    draw: Indices  # the point that each row comes from
    scenario: Indices
    weights: Floats
    # Of each row, per unfished recruit. Today's are zero where the study gives no F or gear.
    best_ypr: Floats
    best_value: Floats
    best_gear: Floats
    ypr_today: Floats
    value_today: Floats
    starts: list[Start] = field(default_factory=list, init=False)  # of the years after a change, once they are needed

    @classmethod
    def sample(
        cls, runner: Runner, plan: AdvicePlan, measures: Measures, *, fresh: bool, n: int | None = None
    ) -> "Ensemble":
        """Sobol points on which to choose, or independent ones on which to score with a binomial interval."""
        jobs, shares, settings, seed = plan.jobs, plan.shares, plan.settings, plan.seed
        n = n or plan.size(fresh=fresh)
        points = unit_points("random" if fresh else "sobol", plan.dimensions, n, seed, f"advice {fresh=}")
        parts, values = [], []
        for index, (job, share) in enumerate(zip(jobs, shares, strict=True)):
            box = measures.box if job.box.lever else replace(measures.box, lever=None, gear=None)
            value = "value" if job.model.setup.study.model.grades else "yield"
            keys = [
                "_best_yield",
                f"_best_{value}",
                f"{box.lever}_opt" if box.lever else "_best_yield",
                "_yield_today",
                f"_{value}_today",
            ]
            names = list(dict.fromkeys(keys[: 5 if measures.has_today else 3]))
            fitted = job.model.setup.fitted
            found = run_points(runner, Stage.EACH_DRAWS_BEST, job.asking([*fitted, *names], box), points, n)
            draw = np.flatnonzero(found[EXCLUDED] == 0)
            if not draw.size:
                raise StudyError("advice: every draw of one scenario is impossible. Check its parameters.")
            values.append(take(job.inputs.values(points, n) | {name: found[name] for name in fitted}, draw))
            columns = (found[key][draw] if key in found else np.zeros(draw.size) for key in keys)
            parts.append((draw, np.full(draw.size, index), np.full(draw.size, share / draw.size), *columns))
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

    def _worth(self, today: Floats, best: Floats) -> Floats:
        """What each row is multiplied by before a mean is taken.

        Today's catch is what it is, so a draw whose fish are large has few recruits.
        """
        yardstick = today if self.yardstick == "today" else best
        scale = np.maximum(yardstick, LEAST_SCALE * best)
        worth = np.divide(1, scale, out=np.zeros(scale.size), where=scale > 0)
        return np.asarray(worth / (self.weights @ (worth * yardstick) or 1.0))

    @property
    def worth(self) -> Floats:
        return (
            np.ones(self.draw.size)
            if self.settings.yield_scale == "recruit"
            else self._worth(self.ypr_today, self.best_ypr)
        )

    @property
    def worth_today(self) -> Floats:
        """``worth``, scaled so that today's mean yield is 1."""
        return np.asarray(self.worth / (self.weights @ (self.worth * self.ypr_today)))

    @property
    def value_worth(self) -> Floats:
        return self._worth(self.value_today, self.best_value)

    def offered(self, name: str) -> Floats | None:
        """A parameter of every row, if every scenario has it."""
        offered = all(job.model.setup.offers(name) for job in self.jobs)
        return np.concatenate([values[name] for values in self.values]) if offered else None

    @property
    def has_recruitment(self) -> bool:
        return any(job.model.setup.has_recruitment for job in self.jobs)

    @property
    def has_money(self) -> bool:
        return self.settings.objective != "yield" or any(job.model.setup.has_money for job in self.jobs)

    @property
    def cost_share(self) -> Floats | None:
        return self.offered("cost_share")

    @property
    def catch(self) -> Floats | None:
        return self.offered("catch")

    @property
    def grade(self) -> Floats:
        """The mean multiple of the price that today's catch fetches."""
        return np.asarray(
            np.divide(self.value_today, self.ypr_today, out=np.ones(self.draw.size), where=self.ypr_today > 0)
        )

    @property
    def revenue(self) -> Floats | None:
        """Today's, in a year."""
        if (catch := self.catch) is None or (price := self.offered("price")) is None:
            return None
        return np.asarray(catch * price * self.grade)

    def regret(self, ypr: Floats) -> Floats:
        """The share of each row's own best yield that is forgone."""
        best = self.best_ypr[:, None]
        return np.asarray(1 - np.divide(ypr, best, out=np.ones(ypr.shape), where=best > 0))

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

    def gear(self, stock: Stock, gear: float | None) -> Floats:
        """As the model takes it. One mesh catches each draw at a length in proportion to its selection factor."""
        if gear is None or not stock.setup.has_lever:
            return stock.current_gear
        measures = self.ensemble.measures
        if measures.lever == "mesh" and measures.current_gear:
            return stock.gear("C50", stock.p["C50"] * (gear / measures.current_gear))
        if measures.selection_factor and "selection_factor" in stock.p:
            return stock.gear(measures.lever, gear * (stock.p["selection_factor"] / measures.selection_factor))
        return stock.gear(measures.lever, gear)

    def is_todays(self, gear: float) -> bool:
        """Whether a gear is the one that every draw has today."""
        return self.ensemble.measures.current_gear is not None and all(
            np.allclose(self.gear(curves.stock, gear), curves.stock.current_gear, rtol=1e-12, atol=0)
            for curves in self.curves
        )

    def each(
        self, name: str, gear: float | None, F: Floats, compute: Callable[[Curves, Floats, Floats], Floats]
    ) -> Floats:
        """``compute(curves, F, gear)`` over all scenarios. Without a gear, each draw has its current one."""
        parts = []
        for index, curves in enumerate(self.curves):
            found = compute(curves, F[self.ensemble.scenario == index], self.gear(curves.stock, gear))
            parts.append(require_finite(name, found, curves.stock))
        return np.concatenate(parts)

    def ypr(self, F: Floats, gear: float | None) -> Floats:
        return self.each("ypr", gear, F, lambda curves, F, gear: curves.ypr(F, gear))

    def outcome(self, F: Floats, gear: float | None, with_spr: bool = False) -> Outcome:
        ensemble, ypr = self.ensemble, self.ypr(F, gear)
        spr = self.spr(F, gear) if ensemble.has_spr and (with_spr or ensemble.has_recruitment) else None
        recruits = np.ones(F.shape)
        for index, curves in enumerate(self.curves if spr is not None and ensemble.has_recruitment else ()):
            assert spr is not None
            recruits[ensemble.scenario == index] = steady_recruitment(curves.stock, spr[ensemble.scenario == index])
        value = ypr
        if (with_spr or ensemble.settings.objective != "yield") and any(c.priced != LANDED_WEIGHT for c in self.curves):
            value = self.each("value", gear, F, lambda curves, F, gear: curves.ypr(F, gear, curves.priced))
        return Outcome(ypr, value, recruits * ypr, recruits * value, spr, recruits)

    def profit(self, value: Floats, efforts: Floats) -> Floats:
        """Over today's revenue, on the scale of the means. Cost is in proportion to the effort that is set."""
        ensemble, cost = self.ensemble, self.ensemble.cost_share
        assert cost is not None
        multiple = np.nan_to_num(1 + over_today(np.outer(self.unit, efforts), self.column("F")), posinf=0)
        return np.asarray(ensemble.value_worth[:, None] * (value - (cost * ensemble.value_today)[:, None] * multiple))

    def weighed(self, outcome: Outcome, efforts: Floats) -> Floats:
        """What the advice takes the mean of."""
        ensemble = self.ensemble
        if ensemble.settings.objective == "yield":
            return ensemble.worth[:, None] * outcome.landed
        is_profit = ensemble.settings.objective == "profit"
        return self.profit(outcome.value, efforts) if is_profit else ensemble.value_worth[:, None] * outcome.value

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
