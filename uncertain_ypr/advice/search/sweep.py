"""Run every measure of the plan's grids on the draws that the options are chosen on."""

from typing import NamedTuple

import numpy as np

from uncertain_ypr.advice.outcomes.grid_model import GridModel, grid_model
from uncertain_ypr.advice.outcomes.steady_states import Outcome
from uncertain_ypr.advice.outcomes.under_measure import SpeciesUnderMeasure
from uncertain_ypr.advice.plan.choices import EffortChoices
from uncertain_ypr.advice.plan.fishery import ERROR
from uncertain_ypr.advice.plan.measure import Measure
from uncertain_ypr.advice.sample.fishery import SampledFishery
from uncertain_ypr.advice.sample.landings import REGRET_QUANTILE
from uncertain_ypr.advice.weighted import SAME_YIELD, chance, weighted_quantile, weighted_sum
from uncertain_ypr.runner import Runner, Stage
from uncertain_ypr.support.arrays import Columns, Flags, Floats

from .information import DrawGroups, Utilities, value_of_information
from .results import SearchResults, SearchRow

_CLOSE = 0.01  # of an effort, which is more than its error from interpolation
_FAR = 20  # times the highest effort: how far a draw's limit is sought, to rank the draws by it


def _efforts_to_try(efforts: EffortChoices) -> Floats:
    """The grid, and then today's effort."""
    return np.append(efforts.grid, efforts.today or 0.0)


def _bearable(fishery: SampledFishery, species: int) -> Columns:
    """Return the effort that takes each of a species' rows to its limit, with a middling size."""
    grid = fishery.plan.grids[-1]
    measure = grid.measure(1.0, float(np.median(grid.sizes)) if grid.resized else None)
    stock = SpeciesUnderMeasure(fishery.species[species].sample, measure)
    limit = stock.limits(stock.highest_F(_FAR * _efforts_to_try(fishery.plan.efforts).max()))[:, 0]
    return {"effort": stock.effort_at(limit, as_set=True)}


class _Tried(NamedTuple):
    """One species with one choice of sizes. The arrays have a row for each draw, and a column for each effort."""

    highest_safe: float
    outcome: Outcome
    objective: Floats  # at the F that results
    as_set: Floats  # the objective at the F that is set
    is_within: Flags  # whether the F that is set is within the row's limit
    change_today: Floats  # in the objective, at today's effort


def _highest_effort(stock: SpeciesUnderMeasure, limits: Floats, column: int, share: float, most: float) -> float:
    """Return the effort at which this share of the rows pass a limit. The rows that decide it go through the model."""
    efforts, weights = stock.effort_at(limits[:, column]), stock.sample.draws.weights
    found = float(weighted_quantile(efforts, weights, share))
    if not stock.plan.has_spr or not 0 < found <= (1 + _CLOSE) * most:
        return found
    rows = np.flatnonzero(np.abs(efforts - found) <= _CLOSE * found)
    efforts[rows] = stock.effort_at(stock.take(rows).limits(stock.highest_F(most)[rows])[:, column], rows)
    return float(weighted_quantile(efforts, weights, share))


def _try(model: GridModel, species: int, measure: Measure) -> _Tried:
    sample, efforts = model.fishery.species[species].sample, model.efforts
    stock, settings = SpeciesUnderMeasure(sample, measure), sample.plan.settings
    states = model.states(species, stock)
    limits = states.limits(stock.highest_F(efforts.max()))
    accepted = (settings.risk, 0.5) if sample.plan.has_spr else (settings.p_star,)  # of passing the limit and target
    highest_safe = min(_highest_effort(stock, limits, i, share, efforts.max()) for i, share in enumerate(accepted))
    outcome, F_as_set = states.outcome(stock.F_at(efforts)), stock.F_at(efforts, as_set=True)
    objective = as_set = stock.objective(outcome, efforts)
    if ERROR in sample.draws.points:
        as_set = stock.objective(states.outcome(F_as_set), efforts)
    change_today = stock.objective_change(outcome.last(), stock.effort_over_today(efforts[-1:]))
    return _Tried(highest_safe, outcome, objective, as_set, F_as_set <= limits[:, :1], change_today)


def _one_row(shared: tuple[GridModel, DrawGroups | None], size: float | None) -> Columns:
    """Return one row of the results. With groups of draws, it also has the best utilities that this size can give."""
    model, groups = shared
    fishery, efforts = model.fishery, model.efforts
    highest_safe, own, regret = [], [], []
    total, value = np.zeros(efforts.size), np.zeros(efforts.size)
    as_set = np.zeros((fishery.weights.size, efforts.size), order="F")
    all_within = np.ones_like(as_set, dtype=bool)
    change = np.zeros((fishery.weights.size, 1))
    for i, species in enumerate(fishery.species):
        sample, weights = species.sample, species.sample.draws.weights
        tried = _try(model, i, model.grid.measure(1.0, size))
        highest_safe.append(tried.highest_safe)
        own.append(weighted_sum(tried.objective, weights))
        total += weighted_sum(tried.objective, species.of_objective.by_row)
        value += weighted_sum(tried.outcome.value, species.of_value.by_row * sample.value.worth)
        change += species.of_objective.times(species.by_draw(tried.change_today))
        if groups:
            as_set += species.of_objective.by_draw[:, None] * species.by_draw(tried.as_set)
        if groups and sample.plan.protect:
            all_within &= species.by_draw(tried.is_within)
        if "q95_regret" in fishery.plan.contents.of_options:
            shortfall = sample.weight.regret(tried.outcome.landed[:, :-1])
            regret.append(weighted_quantile(shortfall, weights, REGRET_QUANTILE))
    median, p_loss = weighted_quantile(change, fishery.weights, 0.5), chance(change < -SAME_YIELD, fishery.weights)
    found = {"highest_safe": np.array(highest_safe), "total": total, "value": value, "own": np.array(own)}
    found |= {"gain_today": np.append(median, p_loss), "regret": np.array(regret)}
    if groups:
        utility = np.where(all_within, as_set, np.minimum(as_set, 0))[:, :-1]
        found |= Utilities.best_of(utility, fishery.weights, groups)._asdict()
    return found


def search(
    runner: Runner, fishery: SampledFishery, *, with_information: bool = True, stage: Stage = Stage.SAFE_REGION
) -> SearchResults:
    """Try each row of each grid at every effort. ``with_information`` also finds what is worth measuring."""
    plan, groups, utilities = fishery.plan, None, None
    if with_information:
        bearable = runner.map(stage, _bearable, fishery, range(len(fishery.species)))
        groups = DrawGroups.of(fishery, [found["effort"] for found in bearable])
    rows: list[SearchRow] = []
    results: list[Columns] = []
    for number, grid in enumerate(plan.grids):
        sizes: list[float | None] = [*grid.sizes.tolist(), *([None] if grid.tries_todays_sizes else [])]
        rows += [SearchRow(grid, size) for size in sizes]
        with runner.during(part=2 * number, parts=2 * len(plan.grids)):
            model = grid_model(runner, stage, fishery, grid, _efforts_to_try(plan.efforts), grid.sizes.tolist())
        with runner.during(part=2 * number + 1, parts=2 * len(plan.grids)):
            for found in runner.map(stage, _one_row, (model, groups), sizes):
                if groups:
                    own = Utilities(*(found.pop(name) for name in Utilities._fields))
                    utilities = own if utilities is None else utilities.or_better(own)
                results.append(found)
    information = value_of_information(groups, utilities, fishery.weights) if groups and utilities else None
    table = {key: np.array([row[key] for row in results]) for key in results[0]}
    return SearchResults(plan, rows, **table, information=information)
