"""Everything about a mixed fishery that can be settled, and checked, before the work starts."""

import hashlib
import json
import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import tomli_w

from uncertain_ypr.advice.plan.choices import GearPlan
from uncertain_ypr.advice.plan.fishery import AdviceContents, AdvicePlan, SpeciesPlan
from uncertain_ypr.advice.plan.grids import MeasureGrid, measure_grids
from uncertain_ypr.advice.score.statistics import SAFETY, YIELD_CHANGE
from uncertain_ypr.errors import Fault, Notice, StudyError
from uncertain_ypr.inputs.keys.glossary import CENTIMETRES, GRAMS
from uncertain_ypr.inputs.schema import AdviceSettings, Range
from uncertain_ypr.inputs.tables import Account
from uncertain_ypr.pipeline.plan import Plan, make_plan
from uncertain_ypr.results.record import SPECIES
from uncertain_ypr.sampling.seeds import generator
from uncertain_ypr.support.names import either

from . import messages
from .candidates import mix_candidates
from .fishery import Fishery, SpeciesError, reading_of, species_of
from .fleets import MESHES, caught_by, common_efforts, fleets_of, mesh_bounds
from .schema import MixSearch
from .species import ANALYSES, Species

# A fishery has one of each. The thresholds of safety may differ between species.
_SHARED = ("yield_fraction", "years", "phase_in", "discount_rate", "implementation_sdlog", "n")
_MOST_MESHES_ON_MAP = 24  # fewer than for one stock, as the page has a layer for each species
_CANCELLING = frozenset({"Winf", "a"})  # catch and price do not, as they set a species' share
_MOST_EFFORT = 3.0  # times today's, by default


class UnitFactors(NamedTuple):
    """Turns a species' units into the fishery's."""

    catch: float
    length: float


@dataclass(frozen=True)
class MixPlan:
    """``plans`` are the species' own, by their folder."""

    fishery: Fishery
    advice: AdvicePlan
    search: MixSearch
    conversions: dict[str, UnitFactors]
    plans: dict[str, Plan]
    seed: int
    notices: list[Notice]
    assumptions: list[str]
    tables: list[Account]
    files: dict[str, bytes]

    @property
    def members(self) -> list[tuple[SpeciesPlan, Plan]]:
        """Each species as a part of the mix, and on its own."""
        return list(zip(self.advice.species, self.plans.values(), strict=True))

    @property
    def digest(self) -> str | None:
        parts = [self.files["study.toml"].decode(), *(plan.digest for plan in self.plans.values())]
        return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


def _own_plan(member: Species) -> Plan:
    plan = make_plan(member.study)
    centre = plan.job.model.centre
    if not centre.first()["F"] > 0:
        raise StudyError(messages.not_caught())
    if not all(gear.first()["C50"] > 0 for gear in centre.each_gear):
        raise StudyError(messages.no_length_at_capture())
    return plan


def own_plans(species: Sequence[Species]) -> list[Plan]:
    plans, faults = [], list[Fault]()
    for member in species:
        try:
            plans.append(_own_plan(member))
        except StudyError as error:
            faults += error.inside("species", member.name)
    if faults:
        raise StudyError(*faults)
    return plans


def with_later_faults(error: SpeciesError) -> StudyError:
    """Those of the file, and those that planning finds in the other species."""
    try:
        own_plans(error.sound)
    except StudyError as later:
        return StudyError(*error.faults, *later.faults)
    return error


def _common(own: Any, others: Sequence[Any], key: str, notices: list[Notice]) -> Any:
    """The fishery's setting, or else the one on which the species that give it agree."""
    given = {getattr(table, key) for table in others if key in table.model_fields_set}
    if key in own.model_fields_set or not given:
        return getattr(own, key)
    if len(given) > 1:
        notices.append(messages.species_differ(f"advice.{key}"))
    return given.pop() if len(given) == 1 else getattr(own, key)


def _identity(plan: Plan) -> str:
    """What makes two entries parts of one stock: all that their studies say but the size of the catch and its price."""
    data = tomllib.loads(plan.files["study.toml"].decode())
    kept = {
        key: x for key, x in data.items() if key not in ("title", "sampling", "sensitivity", "regression", "advice")
    }
    kept["parameters"] = {k: x for k, x in data["parameters"].items() if k not in ("catch", "price")}
    files = [hashlib.sha256(content).hexdigest() for name, content in plan.files.items() if name != "study.toml"]
    return json.dumps([kept, files, plan.job.inputs.dimensions], sort_keys=True)


def _settings(fishery: Fishery, notices: list[Notice]) -> AdviceSettings:
    """Those that all species share. Theirs are read against the defaults, as a stored study has every key."""
    own = [
        AdviceSettings(**(member.study.advice or AdviceSettings()).model_dump(exclude_defaults=True))
        for member in species_of(fishery)
    ]
    settings = AdviceSettings(**{key: _common(fishery.advice, own, key, notices) for key in _SHARED})
    return settings.but(objective=fishery.advice.model_dump(exclude_unset=True).get("objective", "value"))


def _in_the_mix(fishery: Fishery, plans: list[Plan], settings: AdviceSettings, seed: int) -> Iterator[SpeciesPlan]:
    stocks: dict[str, int] = {}
    shared = {key: getattr(settings, key) for key in (*_SHARED, "objective")}
    for member, plan in zip(species_of(fishery), plans, strict=True):
        assert plan.advice
        stock, (alone,) = stocks.setdefault(_identity(plan), len(stocks)), plan.advice.species
        yield replace(
            alone,
            settings=alone.settings.but(**shared, lever="effort", yield_scale="today"),
            seed=int(generator(seed, "species", str(stock)).integers(2**62)) if stock else seed,
            size_selects=member.mesh_selects is not False,
            name=member.name,
            protect=member.protect,
            stock=stock,
        )


def _conversion(fishery: Fishery, plan: Plan) -> UnitFactors:
    own, common = plan.study.units, fishery.units
    catch = GRAMS[own.named["catch"]] / GRAMS[common.named["catch"]]
    return UnitFactors(catch, CENTIMETRES[own.length] / CENTIMETRES[common.length])


def _contents(grids: list[MeasureGrid]) -> AdviceContents:
    """The map is that of one effort for all managed fleets, with as many of their meshes as can move together."""
    of_all = [grid for grid in grids if grid.gears == grids[-1].gears]
    return AdviceContents(
        total="value",
        of_options=[*SAFETY, "mean_yield", *YIELD_CHANGE],
        of_maps=[*SAFETY, "mean_yield"],
        maps={"": max(of_all, key=lambda grid: len(grid.resized))},
        most_sizes_on_map=_MOST_MESHES_ON_MAP,
        cancelling=_CANCELLING,
        gives_up_species=True,
    )


def _doubts(species: list[SpeciesPlan], settings: AdviceSettings) -> Iterator[Notice | Fault]:
    def lacking(name: str) -> list[str]:
        return [own.name for own in species if not own.offers(name)]

    if 0 < len(unpriced := lacking("price")) < len(species):
        yield messages.price_default(unpriced)
    if (free := lacking("cost_share")) and settings.objective == "profit":
        yield messages.profit_without_cost(free)
    elif 0 < len(free) < len(species):
        yield messages.cost_default(free)
    if timeless := [own.name for own in species if own.base.model.setup.relative_time]:
        if settings.years or settings.phase_in:
            yield messages.years_without_K(timeless)
        yield messages.no_years(timeless)
    for stock in sorted({own.stock for own in species}):
        if len(twins := [own.name for own in species if own.stock == stock]) > 1:
            yield messages.same_stock(twins)
    if not any(own.protect for own in species):
        yield messages.none_protected()


def _assumptions(fishery: Fishery, plans: list[Plan], fleets: list[GearPlan]) -> Iterator[str]:
    if fishery.M_correlation:
        yield (
            "Species do not eat each other or compete. "
            f"Their errors in M have a rank correlation of {fishery.M_correlation:g}."
        )
    else:
        yield "Species do not eat each other or compete, and what is not known about one says nothing about another."
    yield "Each species' F is in proportion to the fleet's effort, and its length at capture to the mesh."
    if len(fleets) > 1:
        yield "Gears of the same name are one fleet. Fishers who are held back in one fleet do not move to another."
    if without := [fleet.name for fleet in fleets if not fleet.sizes]:
        yield f"No mesh is given for {either(without, 'and')}, so the lengths caught there stay as they are today."
    if kept := [member.name for member in species_of(fishery) if member.mesh_selects is False]:
        yield f"The mesh makes no difference to {either(kept, 'and')}."
    if not any(plan.job.model.setup.offers("price") for plan in plans):
        yield "Without prices, the mix is by weight."
    if not fishery.search.effort:
        yield f"Effort is sought from 0 to {_MOST_EFFORT:g} times today's."
    if not fishery.search.mesh:
        yield f"The mesh is sought from half of today's to {MESHES[1]:g} times."


def _stored(fishery: Fishery, search: MixSearch, settings: AdviceSettings) -> bytes:
    """It points at each species' stored study, which has its catch and price."""
    data = fishery.but(search=search).model_dump(exclude_none=True, exclude={"species_table", *ANALYSES})
    shared = settings.model_dump(exclude_none=True, include=set(_SHARED))
    data["advice"] = fishery.advice.model_dump(exclude_unset=True, exclude_none=True)
    data["advice"] |= {
        key: x for key, x in shared.items() if x != getattr(AdviceSettings(), key) or key in data["advice"]
    }
    data["sampling"] = fishery.sampling.model_dump(exclude_unset=True, exclude_none=True)
    data["species"] = [
        {"name": member.name, "study": f"{SPECIES}/{member.folder}/study.toml", "protect": member.protect}
        | ({} if member.mesh_selects is None else {"mesh_selects": member.mesh_selects})
        for member in species_of(fishery)
    ]
    return tomli_w.dumps(data).encode()


def make_mix_plan(fishery: Fishery) -> MixPlan:
    """Raises :class:`StudyError` with the faults of every species."""
    members, (read, tables) = species_of(fishery), reading_of(fishery)
    plans, notices, faults = own_plans(members), list(read), list[Fault]()
    settings = _settings(fishery, notices)
    seeds = {member.study.sampling.seed for member in members}
    seed = seeds.pop() if len(seeds) == 1 else fishery.sampling.seed
    effort = fishery.search.effort or Range(min=0.0, max=_MOST_EFFORT)
    species, conversions = list(_in_the_mix(fishery, plans, settings, seed)), [_conversion(fishery, x) for x in plans]
    catches = [into.catch * plan.job.inputs.centre["catch"] for plan, into in zip(plans, conversions, strict=True)]
    fleets = fleets_of(fishery, species, [member.managed for member in members], catches, notices)
    species = [caught_by(own, fleets, fishery, effort) for own in species]
    for doubt in _doubts(species, settings):
        if isinstance(doubt, Notice):
            notices.append(doubt)
        else:
            faults.append(doubt)
    candidates = mix_candidates(fishery.advice.candidates, fleets, list(zip(species, plans, strict=True)), faults)
    if faults:
        raise StudyError(*faults)
    mesh = fishery.search.mesh if isinstance(fishery.mesh, dict) else mesh_bounds(fishery, fishery.mesh)
    search, grids, efforts = MixSearch(effort=effort, mesh=mesh), measure_grids(fleets), common_efforts(species, effort)
    return MixPlan(
        fishery=fishery,
        advice=AdvicePlan(species, fleets, efforts, grids, settings, _contents(grids), species[0].seed, candidates, []),
        search=search,
        conversions={member.name: into for member, into in zip(members, conversions, strict=True)},
        plans={member.folder: plan for member, plan in zip(members, plans, strict=True)},
        seed=seed,
        notices=notices,
        assumptions=list(_assumptions(fishery, plans, fleets)),
        tables=tables,
        files={"study.toml": _stored(fishery, search, settings)},
    )
