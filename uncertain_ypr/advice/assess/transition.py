"""One species' draws in the years after a change."""

from typing import NamedTuple

import numpy as np

from uncertain_ypr.advice.outcomes.under_measure import SpeciesUnderMeasure
from uncertain_ypr.advice.plan.measure import Measure
from uncertain_ypr.advice.sample.species import SampledSpecies
from uncertain_ypr.models.curves.compiled import CompiledCurves
from uncertain_ypr.models.curves.paths import Start, follow_change, stay
from uncertain_ypr.models.model import require_finite
from uncertain_ypr.models.parameters.recruitment import steady_recruitment
from uncertain_ypr.models.parameters.stock import Stock
from uncertain_ypr.support.arrays import Flags, Floats

_LEAST_LIMIT = 0.05  # of the unfished spawners


class Phasing(NamedTuple):
    """A measure whose efforts and sizes come in equal steps over ``phase_in`` years. Its regulations come at once."""

    measure: Measure
    phase_in: int


class Years(NamedTuple):
    """A row for each draw and a column for each year. ``effort`` is over today's."""

    landed: Floats
    value: Floats
    breach: Flags
    effort: Floats


def starts_of(sample: SampledSpecies) -> list[Start]:
    """Today's steady state in each scenario."""
    curves = SpeciesUnderMeasure(sample).curves
    return [Start.of(x, sample.plan.has_spr) for x in curves if isinstance(x, CompiledCurves)]


def _positions_on_the_way(stock: Stock, position: Floats, shares: Floats) -> list[Floats]:
    """Return the position of the selection curve after each of these shares of its move, in equal steps of length."""
    first, last = (stock.convert(x, stock.gear_name, "C50") for x in (stock.current_gear, position))
    return [*(stock.gear("C50", first + share * (last - first)) for share in shares[:-1]), position]


def _spawners_at_limit(stock: Stock, spr_limit: float) -> Floats:
    limit = np.full(stock.n, spr_limit)
    return np.asarray(np.maximum(limit * steady_recruitment(stock, limit), _LEAST_LIMIT))


def follow(sample: SampledSpecies, starts: list[Start], phasing: Phasing, years: int) -> Years:
    """Follow every row from today's steady state through the years after the measure is taken up."""
    plan, changed = sample.plan, SpeciesUnderMeasure(sample, phasing.measure)
    count, effort = max(phasing.phase_in, 1), np.array([changed.effort])
    shares = np.arange(1, count + 1) / count  # of the change, that are made in each year
    F_today, F = changed.column("F"), changed.F_at(effort)[:, 0]
    scenarios = []
    for i, (start, curves, position) in enumerate(zip(starts, changed.curves, changed.positions, strict=True)):
        assert isinstance(curves, CompiledCurves)
        rows, stock = sample.draws.rows_of(i), curves.stock
        if changed.is_as_today and not stock.setup.has_recruitment:
            found = stay(start, years)
        else:
            is_resized = stock.setup.name in changed.settings[i].positions
            positions = _positions_on_the_way(stock, position, shares) if is_resized else [position] * count
            rates = [F_today[rows] + share * (F - F_today)[rows] for share in shares]
            steps = list(zip(rates, positions, strict=True))
            found = follow_change(start, curves, steps, years, plan.jobs[i].model.type.clock)
        landed, value, spawners = (require_finite("the years after a change", x, stock) for x in found)
        scenarios.append((landed, value, spawners < _spawners_at_limit(stock, plan.settings.spr_limit)[:, None]))
    landed, value, breach = map(np.concatenate, zip(*scenarios, strict=True))
    done = np.minimum(np.arange(1, years + 1) / count, 1)
    return Years(landed, value, breach, changed.effort_over_today(effort, done))
