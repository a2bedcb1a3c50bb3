"""One species' draws in the years after a change."""

from typing import NamedTuple

import numpy as np

from uncertain_ypr.models.curves.compiled import CompiledCurves
from uncertain_ypr.models.curves.paths import Start, follow_change, stay
from uncertain_ypr.models.model import require_finite
from uncertain_ypr.models.parameters.recruitment import steady_recruitment
from uncertain_ypr.models.parameters.stock import Stock
from uncertain_ypr.support.arrays import Flags, Floats

from .measure import Measure
from .sampled_stock import SampledStock
from .trial import Trial

_LEAST_LIMIT = 0.05  # of the unfished spawners


class Phasing(NamedTuple):
    """Effort and gear move in equal steps over ``phase_in`` years. A candidate's regulations come at once."""

    measure: Measure
    phase_in: int


class Years(NamedTuple):
    """A row for each draw and a column for each year. ``effort`` is over today's."""

    landed: Floats
    value: Floats
    breach: Flags
    effort: Floats


def starts_of(stock: SampledStock) -> list[Start]:
    """Today's steady state in each scenario."""
    return [Start.of(x, stock.plan.has_spr) for x in Trial(stock).curves if isinstance(x, CompiledCurves)]


def _gears_on_the_way(stock: Stock, gear: Floats, shares: Floats) -> list[Floats]:
    """In equal steps of length."""
    first, last = (stock.convert(x, stock.gear_name, "C50") for x in (stock.current_gear, gear))
    return [*(stock.gear("C50", first + share * (last - first)) for share in shares[:-1]), gear]


def _spawners_at_limit(stock: Stock, spr_limit: float) -> Floats:
    limit = np.full(stock.n, spr_limit)
    return np.asarray(np.maximum(limit * steady_recruitment(stock, limit), _LEAST_LIMIT))


def follow(stock: SampledStock, starts: list[Start], phasing: Phasing, years: int) -> Years:
    plan, measure, trial = stock.plan, phasing.measure, Trial(stock, phasing.measure)
    count = max(phasing.phase_in, 1)
    shares = np.arange(1, count + 1) / count  # of the change, that are made in each year
    F = planned = F_today = np.concatenate([start.curves.stock.p["F"] for start in starts])
    if not measure.is_today:
        effort = plan.menu.effort_of(measure)
        F, planned = trial.realised * effort, trial.unit * effort
    scenarios = []
    for index, (start, curves, gear) in enumerate(zip(starts, trial.curves, trial.gears, strict=True)):
        assert isinstance(curves, CompiledCurves)
        rows, setup = stock.ensemble.rows_of(index), curves.stock.setup
        moves_gear = measure.gear is not None and setup.has_lever
        gears = _gears_on_the_way(curves.stock, gear, shares) if moves_gear else [gear] * count
        steps = [(F_today[rows] + share * (F - F_today)[rows], x) for share, x in zip(shares, gears, strict=True)]
        if measure.is_today and not setup.has_recruitment:
            found = stay(start, years)
        else:
            found = follow_change(start, curves, steps, years, plan.jobs[index].model.type.clock)
        landed, value, spawners = (require_finite("the years after a change", x, curves.stock) for x in found)
        scenarios.append((landed, value, spawners < _spawners_at_limit(curves.stock, plan.settings.spr_limit)[:, None]))
    landed, value, breach = map(np.concatenate, zip(*scenarios, strict=True))
    done = np.minimum(np.arange(1, years + 1) / count, 1)
    return Years(landed, value, breach, trial.effort_by_year(planned, F_today, done))
