"""Every species' draws, paired into draws of the whole fishery."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from uncertain_ypr.advice.ensemble import AdvicePlan, Ensemble
from uncertain_ypr.advice.measures import Measure, Measures, effort_grid, usable_efforts, usable_gears
from uncertain_ypr.errors import StudyError
from uncertain_ypr.inputs.schema import AdviceSettings, Range
from uncertain_ypr.models.job import Job
from uncertain_ypr.models.search import Box, lattice_value
from uncertain_ypr.runner import Runner
from uncertain_ypr.sampling.seeds import generator
from uncertain_ypr.support.arrays import Floats, Indices

from .schema import FleetSearch


@dataclass(frozen=True)
class MemberPlan:
    """Species with the same ``stock`` are parts of one, and share their draws.

    ``to_catch`` and ``to_length`` turn its units into the fishery's.
    """

    name: str
    protect: bool
    stock: int
    advice: AdvicePlan
    to_catch: float
    to_length: float


@dataclass(frozen=True)
class FleetMeasure:
    """Without a ``mesh``, it is today's. ``own`` is each species' form of a candidate with a season."""

    effort: float
    mesh: float | None
    is_today: bool = False
    own: list[Measure] = field(default_factory=list)

    def of(self, species: int) -> Measure:
        plain = Measure(self.effort, self.mesh, is_today=self.is_today)
        return replace(self.own[species], effort=self.effort, gear=self.mesh) if self.own else plain


@dataclass(frozen=True)
class FleetPlan:
    members: list[MemberPlan]
    mesh: float
    search: FleetSearch
    settings: AdviceSettings
    candidates: dict[str, FleetMeasure]


def _lattice(bounds: Range) -> Floats:
    return lattice_value(bounds, np.arange(bounds.last_index + 1))


def _box(job: Job, measures: Measures, effort: Range, mesh: Range, today: float) -> Box:
    """The fleet's search, in one species' own quantities."""
    low, high = (x * measures.central_F for x in (effort.min, effort.max))
    rates = Range(min=low / (1 + low), max=high / (1 + high)) if measures.per_M else Range(min=low, max=high)
    lever = "Lc" if job.model.setup.has_length else "C50"
    factor = job.model.centre.first()[lever] / today
    return Box(measures.box.effort_name, rates, lever, Range(min=factor * mesh.min, max=factor * mesh.max))


def fleet_measures(plan: FleetPlan) -> Iterator[Measures]:
    """The same efforts and meshes for every species."""
    effort, mesh = plan.search.effort, plan.search.mesh
    assert effort and mesh
    own = [Measures.of(member.advice.base, member.advice.settings) for member in plan.members]
    typical = float(np.median([*{m.stock: x.typical for m, x in zip(plan.members, own, strict=True)}.values()]))
    usable = _lattice(effort) if effort.step else usable_efforts(effort.min, effort.max, typical / 200)
    usable, meshes = usable[usable > 0], _lattice(mesh) if mesh.step else usable_gears(mesh.min, mesh.max)
    grid = effort_grid(usable, effort.min, effort.max, typical)
    for member, measures in zip(plan.members, own, strict=True):
        yield replace(
            measures, lever="mesh", selection_factor=None, typical=typical, usable=usable, grid=grid, gears=meshes,
            current_gear=plan.mesh, box=_box(member.advice.base, measures, effort, mesh, plan.mesh),
        )  # fmt: skip


def _pairing(ensemble: Ensemble, seed: int) -> tuple[Indices, Indices]:
    """The row for each draw of the fishery, and the draw of the fishery for each row.

    The order is shuffled, as two Sobol sequences are far from independent point by point. A draw that is impossible
    for this species takes another of its rows, which is the same as drawing it again.
    """
    rng, n = generator(seed, "pairing"), ensemble.n
    order = rng.permutation(n)
    rows = np.full((len(ensemble.jobs), n), -1)
    rows[ensemble.scenario, ensemble.draw] = np.arange(ensemble.draw.size)
    for scenario in rows:
        scenario[scenario < 0] = rng.choice(scenario[scenario >= 0], np.count_nonzero(scenario < 0))
    chosen = np.searchsorted(np.cumsum(ensemble.shares)[:-1], (rng.permutation(n) + 0.5) / n)
    return rows[chosen, order], np.argsort(order)[ensemble.draw]


@dataclass(frozen=True)
class Weighing:
    """A species' share of the fishery's total today: in each draw of the fishery, and for each row with its weight."""

    by_draw: Floats
    by_row: Floats

    def times(self, changes: Floats) -> Floats:
        """For each draw of the fishery. What has no share adds nothing, even if it changes without limit."""
        shares = self.by_draw[:, None]
        return np.asarray(np.multiply(shares, changes, out=np.zeros(changes.shape), where=shares > 0))


@dataclass(frozen=True)
class Part:
    """One species. ``rows`` has its row for each draw of the fishery."""

    plan: MemberPlan
    ensemble: Ensemble
    rows: Indices
    weight: Weighing
    value: Weighing

    @property
    def objective(self) -> Weighing:
        return self.weight if self.ensemble.settings.objective == "yield" else self.value


def _weighings(
    amounts: list[Floats], ensembles: list[Ensemble], pairs: list[tuple[Indices, Indices]]
) -> list[Weighing]:
    drawn = [x[rows] for x, (rows, _) in zip(amounts, pairs, strict=True)]
    total = np.sum(drawn, axis=0)
    if not all((x + (total - own)[draws] > 0).all() for x, own, (_, draws) in zip(amounts, drawn, pairs, strict=True)):
        raise StudyError("price: in some draws the whole catch is worth nothing. Give a species a price above 0.")
    return [
        Weighing(own / total, ensemble.weights * x / (x + (total - own)[draws]))
        for x, own, ensemble, (_, draws) in zip(amounts, drawn, ensembles, pairs, strict=True)
    ]


@dataclass(frozen=True)
class Fleet:
    """Today's catch fixes each species' recruits, so its yield is that catch times yield over today's."""

    parts: list[Part]
    n: int
    revenue: Floats | None  # today's, in each draw, if every species has a price

    @classmethod
    def sample(cls, runner: Runner, plan: FleetPlan, *, fresh: bool) -> "Fleet":
        plans = [member.advice for member in plan.members]
        n = max(own.size(fresh=fresh) for own in plans)
        n = plan.settings.n if n == 1 and any(np.count_nonzero(own.shares) > 1 for own in plans) else n
        ensembles, catches, revenues = [], [], []
        for member, measures in zip(plan.members, fleet_measures(plan), strict=True):
            ensemble = Ensemble.sample(runner, member.advice, measures, fresh=fresh, n=n)
            if ensemble.yardstick != "today":
                raise StudyError(f'species "{member.name}": at today\'s gear it lands nothing. Check Lc and Linf.')
            assert ensemble.catch is not None
            ensembles.append(ensemble)
            catches.append(member.to_catch * ensemble.catch)
            revenues.append(catches[-1] * ensemble.grade if (revenue := ensemble.revenue) is None else revenue)
        pairs = [_pairing(ensemble, own.seed) for ensemble, own in zip(ensembles, plans, strict=True)]
        rows = [found for found, _ in pairs]
        weighings = (_weighings(amounts, ensembles, pairs) for amounts in (catches, revenues))
        total = np.sum([x[own] for x, own in zip(revenues, rows, strict=True)], axis=0)
        is_priced = all(ensemble.revenue is not None for ensemble in ensembles)
        return cls(list(map(Part, plan.members, ensembles, rows, *weighings)), n, total if is_priced else None)

    @property
    def measures(self) -> Measures:
        """Those of any species, for the efforts and meshes that all share."""
        return self.parts[0].ensemble.measures

    @property
    def names(self) -> list[str]:
        return [part.plan.name for part in self.parts]

    @property
    def protected(self) -> list[int]:
        return [i for i, part in enumerate(self.parts) if part.plan.protect]

    def any_of(self, risks: Floats) -> Floats:
        """From each species' risk along the first axis. Stocks are independent of each other."""
        stocks = np.array([part.plan.stock for part in self.parts])
        safe = [1 - risks[stocks == stock].max(axis=0) for stock in np.unique(stocks)]
        return np.asarray(np.round(1 - np.prod(safe, axis=0), 12))
