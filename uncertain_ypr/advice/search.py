"""The first pass over the box: for each gear, the mean yields and the highest effort that each species can bear."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from uncertain_ypr.runner import Runner, Stage
from uncertain_ypr.support.arrays import Columns, Flags, Floats, Indices

from .box_model import BoxModel, box_model
from .fleet import Fleet
from .information import Partition, Utilities
from .measure import GEAR, Measure
from .menu import Menu
from .plan import ERROR
from .steady_states import Outcome
from .trial import Trial, at_efforts
from .weighted import SAME_YIELD, chance, weighted_quantile, weighted_sum
from .yardstick import REGRET_QUANTILE

_CLOSE = 0.01  # of an effort, which is more than its error from interpolation
_FAR = 20  # times the highest effort: how far a draw's limit is sought, to rank the draws by it


class Choice(NamedTuple):
    effort: float
    row: int  # of the region


def _efforts(menu: Menu) -> Floats:
    """The grid, and then today's effort."""
    return np.append(menu.grid, menu.current_effort or 0.0)


def _as_effort(F: Floats, unit: Floats) -> Floats:
    """A draw that is not fished today stays so at any multiple of today's effort."""
    return np.asarray(np.divide(F, unit, out=np.full(F.size, np.inf), where=unit > 0))


def _bearable(fleet: Fleet, species: int) -> Columns:
    trial = Trial(fleet.parts[species].stock, Measure({GEAR: float(np.median(fleet.menu.gears))}))
    limit = trial.limits(trial.reach(_FAR * _efforts(fleet.menu).max()))[:, 0]
    return {"effort": _as_effort(limit, trial.unit)}


def bearable_efforts(runner: Runner, fleet: Fleet) -> list[Floats]:
    """For each species, the effort that takes each row to its limit with a middling gear."""
    return [found["effort"] for found in runner.map(Stage.SAFE_REGION, _bearable, fleet, range(len(fleet.parts)))]


class _Tried(NamedTuple):
    """One species with one gear: a row for each draw, and a column for each effort.

    ``objective`` is of the F that results. ``as_planned`` and ``is_within`` its limit are of the F that is set.
    """

    highest_safe: float
    outcome: Outcome
    objective: Floats
    as_planned: Floats
    is_within: Flags
    change_today: Floats  # in the objective, at today's effort


def _highest_effort(trial: Trial, limits: Floats, column: int, share: float, most: float) -> float:
    """The effort at which this share of the rows pass a limit. Those that decide it go through the model itself."""
    efforts, weights = _as_effort(limits[:, column], trial.realised), trial.stock.ensemble.weights
    found = float(weighted_quantile(efforts, weights, share))
    if not trial.plan.has_spr or not 0 < found <= (1 + _CLOSE) * most:
        return found
    rows = np.flatnonzero(np.abs(efforts - found) <= _CLOSE * found)
    exact = trial.take(rows).limits(trial.reach(most)[rows])[:, column]
    efforts[rows] = _as_effort(exact, trial.realised[rows])
    return float(weighted_quantile(efforts, weights, share))


def _try(box: BoxModel, species: int, gear: Measure) -> _Tried:
    stock, efforts = box.fleet.parts[species].stock, box.efforts
    trial, settings = Trial(stock, gear), stock.plan.settings
    states = box.states(species, trial)
    limits = states.limits(trial.reach(efforts.max()))
    accepted = (settings.risk, 0.5) if stock.plan.has_spr else (settings.p_star,)  # of passing the limit and target
    highest_safe = min(_highest_effort(trial, limits, i, share, efforts.max()) for i, share in enumerate(accepted))
    outcome = states.outcome(at_efforts(trial.realised, efforts))
    objective = as_planned = trial.objective(outcome, efforts)
    planned = at_efforts(trial.unit, efforts)
    if ERROR in stock.ensemble.points:
        as_planned = trial.objective(states.outcome(planned), efforts)
    change_today = trial.objective_change(outcome.last(), trial.effort_over_today(efforts[-1:]))
    return _Tried(highest_safe, outcome, objective, as_planned, planned <= limits[:, :1], change_today)


def _one_gear(shared: tuple[BoxModel, Partition | None], gear: Measure) -> Columns:
    """A row of the region and, with a partition, the best utilities that this gear can give."""
    box, partition = shared
    fleet, efforts = box.fleet, box.efforts
    highest_safe, own = [], []
    total, value = np.zeros(efforts.size), np.zeros(efforts.size)
    as_planned = np.zeros((fleet.weights.size, efforts.size), order="F")
    all_within = np.ones_like(as_planned, dtype=bool)
    change = np.zeros((fleet.weights.size, 1))
    found: Columns = {}
    for species, part in enumerate(fleet.parts):
        stock, weights = part.stock, part.stock.ensemble.weights
        tried = _try(box, species, gear)
        highest_safe.append(tried.highest_safe)
        own.append(weighted_sum(tried.objective, weights))
        total += weighted_sum(tried.objective, part.of_objective.by_row)
        value += weighted_sum(tried.outcome.value, part.of_value.by_row * stock.value.worth)
        change += part.of_objective.times(part.by_draw(tried.change_today))
        if partition:
            as_planned += part.of_objective.by_draw[:, None] * part.by_draw(tried.as_planned)
        if partition and stock.plan.protect:
            all_within &= part.by_draw(tried.is_within)
        if not fleet.is_mix:
            regret = stock.weight.regret(tried.outcome.landed[:, :-1])
            found["regret"] = weighted_quantile(regret, weights, REGRET_QUANTILE)
    found |= {"highest_safe": np.array(highest_safe), "total": total, "value": value, "own": np.array(own)}
    found["gain_today"] = np.append(
        weighted_quantile(change, fleet.weights, 0.5), chance(change < -SAME_YIELD, fleet.weights)
    )
    if partition:
        utility = np.where(all_within, as_planned, np.minimum(as_planned, 0))[:, :-1]
        found |= Utilities.best_of(utility, fleet.weights, partition)._asdict()
    return found


@dataclass(frozen=True)
class Region:
    """A row for each gear on the menu, and then one for today's if there is one. Several gears have such
    rows for each of their ways, and the last row is that of their common effort.

    Means are at each effort of the grid, and then at today's. ``total`` and ``own`` are of the objective.
    """

    fleet: Fleet
    gears: list[Measure]
    highest_safe: Floats  # by row and species
    total: Floats
    value: Floats
    own: Floats  # by row, species and effort
    gain_today: Floats  # by row, at today's effort: the median change in the objective, and the chance of a loss
    regret: Floats | None  # of one stock: its quantile, at each effort of the grid
    utilities: Utilities | None

    def measure(self, choice: Choice) -> Measure:
        return self.gears[choice.row].at_effort(choice.effort)

    @property
    def new_gears(self) -> Indices:
        """The rows that set a gear. Of several gears, only those in which no other gear's effort moves."""
        return np.flatnonzero([x.gear is not None and (x.way is None or bool(x.way.alone)) for x in self.gears])

    @property
    def choices(self) -> Indices:
        """The rows among which the recommendation is chosen."""
        return np.arange(len(self.gears)) if self.fleet.menu.way else self.new_gears

    @property
    def has_lever(self) -> bool:
        return bool(self.fleet.menu.lever or self.fleet.menu.way)

    def overall_efforts(self) -> Floats:
        """By row and usable effort. With several gears, it is the mean of the managed ones'."""
        plan, usable = self.fleet.parts[0].stock.plan, self.fleet.menu.usable
        fixed = [plan.mean_effort(dict.fromkeys(x.way.effort or (), 0.0)) if x.way else 0.0 for x in self.gears]
        return np.asarray(np.outer(1 - np.array(fixed), usable) + np.array(fixed)[:, None])

    def highest_safe_for(self, species: Sequence[int]) -> Floats:
        """With each gear, the highest effort that is safe for all of these."""
        return np.asarray(self.highest_safe[:, list(species)].min(axis=1, initial=np.inf))

    def at_usable_efforts(self, means: Floats) -> Floats:
        """Mean yield over effort is smooth in log(1 + F/M), so a spline gives it between the grid's points.

        Where some gears do not move, it is the yield itself that is smooth.
        """
        menu = self.fleet.menu
        on_grid, usable = (1, 1) if menu.way else (menu.grid, menu.usable)
        per_effort = means[:, :-1] / on_grid
        if menu.grid.size > 1:
            spline = CubicSpline(np.log1p(menu.grid / menu.typical), per_effort, axis=1)
            per_effort = spline(np.log1p(menu.usable / menu.typical))
        return np.asarray(per_effort * usable)

    def rule_out(self, choice: Choice, species: Sequence[int]) -> None:
        """Take this effort, and any more, as unsafe for these species with this gear."""
        places = choice.row, list(species)
        self.highest_safe[places] = np.minimum(self.highest_safe[places], np.nextafter(choice.effort, -1))


def _rows_of(menu: Menu) -> list[Measure]:
    way = menu.way
    gears = [Measure({GEAR: gear}, way=way) for gear in menu.gears.tolist()] if way is None or way.mesh else []
    has_today = menu.current_gear is not None and (way is None or not way.mesh or way.alone)
    return [*gears, Measure(way=way)] if has_today else gears


def search(runner: Runner, fleet: Fleet, partition: Partition | None, stage: Stage = Stage.SAFE_REGION) -> Region:
    gears: list[Measure] = []
    rows: list[Columns] = []
    utilities = None
    for number, way in enumerate(fleet.ways.values()):
        with runner.during(part=2 * number, parts=2 * len(fleet.ways)):
            box = box_model(runner, stage, way, _efforts(way.menu), way.menu.gears.tolist())
        with runner.during(part=2 * number + 1, parts=2 * len(fleet.ways)):
            for found in runner.map(stage, _one_gear, (box, partition), _rows_of(way.menu)):
                if partition:
                    own = Utilities(*(found.pop(name) for name in Utilities._fields))
                    utilities = own if utilities is None else utilities.or_better(own)
                rows.append(found)
        gears += _rows_of(way.menu)
    table = {key: np.array([row[key] for row in rows]) for key in rows[0]}
    regret = table.pop("regret", None)
    return Region(fleet, gears, **table, regret=regret, utilities=utilities)
