"""Everything about a mixed fishery that can be settled, and checked, before the work starts."""

import hashlib
import json
import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import tomli_w

from uncertain_ypr.advice.candidates import candidate_measure
from uncertain_ypr.advice.measure import Measure, Rules
from uncertain_ypr.advice.plan import AdvicePlan, StockPlan
from uncertain_ypr.errors import Fault, Notice, StudyError
from uncertain_ypr.inputs.keys.glossary import CENTIMETRES, GRAMS
from uncertain_ypr.inputs.schema import AdviceSettings, Candidate, Range
from uncertain_ypr.inputs.tables import Account
from uncertain_ypr.pipeline.plan import Plan, make_plan, variant_job
from uncertain_ypr.results.record import SPECIES
from uncertain_ypr.sampling.seeds import generator
from uncertain_ypr.study.study import scenarios_of
from uncertain_ypr.support.names import either

from . import messages
from .fishery import Fishery, SpeciesError, reading_of, species_of
from .menus import with_common_menu
from .schema import FleetCandidate, FleetSearch
from .species import ANALYSES, Species

# One fleet has one of each. The thresholds of safety may differ between species.
_SHARED = ("yield_fraction", "years", "phase_in", "discount_rate", "implementation_sdlog", "n")
_MOST_MESHES = 400
_MOST_EFFORT = 3.0  # times today's, by default
_MESHES = (0.5, 2.5)  # times today's, by default
_FAR = 3  # times beyond the search: today's mesh is then likely to be in another unit


class UnitFactors(NamedTuple):
    """Turns a species' units into the fishery's."""

    catch: float
    length: float


@dataclass(frozen=True)
class MixPlan:
    """``plans`` are the species' own, by their folder."""

    fishery: Fishery
    advice: AdvicePlan
    search: FleetSearch
    conversions: dict[str, UnitFactors]
    plans: dict[str, Plan]
    seed: int
    notices: list[Notice]
    assumptions: list[str]
    tables: list[Account]
    files: dict[str, bytes]

    @property
    def members(self) -> list[tuple[StockPlan, Plan]]:
        """Each species as a part of the mix, and on its own."""
        return list(zip(self.advice.species, self.plans.values(), strict=True))

    @property
    def digest(self) -> str | None:
        parts = [self.files["study.toml"].decode(), *(plan.digest for plan in self.plans.values())]
        return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


def _own_plan(member: Species) -> Plan:
    plan = make_plan(member.study)
    centre = plan.job.model.centre.first()
    if not centre["F"] > 0:
        raise StudyError(messages.not_caught())
    if not centre["C50"] > 0:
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


def _in_the_mix(fishery: Fishery, plans: list[Plan], settings: AdviceSettings, seed: int) -> Iterator[StockPlan]:
    stocks: dict[str, int] = {}
    shared = {key: getattr(settings, key) for key in (*_SHARED, "objective")}
    for member, plan in zip(species_of(fishery), plans, strict=True):
        assert plan.advice
        stock, alone = stocks.setdefault(_identity(plan), len(stocks)), plan.advice.only
        yield replace(
            alone,
            settings=alone.settings.but(**shared, lever="effort", yield_scale="today"),
            seed=int(generator(seed, "species", str(stock)).integers(2**62)) if stock else seed,
            menu=replace(alone.menu, gear_selects=member.mesh_selects is not False),
            name=member.name,
            protect=member.protect,
            stock=stock,
        )


def _conversion(fishery: Fishery, plan: Plan) -> UnitFactors:
    own, common = plan.study.units, fishery.units
    catch = GRAMS[own.named["catch"]] / GRAMS[common.named["catch"]]
    return UnitFactors(catch, CENTIMETRES[own.length] / CENTIMETRES[common.length])


def _season_rules(candidate: FleetCandidate, plan: Plan) -> Rules:
    assert plan.advice
    alone = plan.advice.only
    studies = [*scenarios_of(plan.study), plan.study][: len(alone.jobs)]
    seasonal = Candidate(name=candidate.name, season=candidate.season)
    return candidate_measure(seasonal, alone, studies, partial(variant_job, plan.job)).rules[alone.name]


def _candidates(fishery: Fishery, plans: list[Plan], faults: list[Fault]) -> dict[str, Measure]:
    found = {}
    for candidate in fishery.advice.candidates:
        rules = {}
        for member, plan in zip(species_of(fishery), plans, strict=True) if candidate.season else ():
            try:
                rules[member.name] = _season_rules(candidate, plan)
            except StudyError as error:
                faults += error.inside("species", member.name)
        effort = 1.0 if candidate.effort is None else candidate.effort
        found[candidate.name] = Measure(Measure.of(effort, candidate.mesh).levers, rules)
    return found


def _doubts(fishery: Fishery, species: list[StockPlan], settings: AdviceSettings) -> Iterator[Notice | Fault]:
    def lacking(name: str) -> list[str]:
        return [own.name for own in species if not all(job.model.setup.offers(name) for job in own.jobs)]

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
    if (bounds := fishery.search.mesh) and not bounds.min / _FAR <= fishery.mesh <= _FAR * bounds.max:
        yield messages.mesh_far_from_search(fishery.mesh, fishery.units.length)


def _assumptions(fishery: Fishery, plans: list[Plan]) -> Iterator[str]:
    if fishery.M_correlation:
        yield (
            "Species do not eat each other or compete. "
            f"Their errors in M have a rank correlation of {fishery.M_correlation:g}."
        )
    else:
        yield "Species do not eat each other or compete, and what is not known about one says nothing about another."
    yield "Each species' F is in proportion to the fleet's effort, and its length at capture to the mesh."
    if kept := [member.name for member in species_of(fishery) if member.mesh_selects is False]:
        yield f"The mesh makes no difference to {either(kept, 'and')}."
    if not any("price" in plan.study.given for plan in plans):
        yield "Without prices, the mix is by weight."
    if not fishery.search.effort:
        yield f"Effort is sought from 0 to {_MOST_EFFORT:g} times today's."
    if not fishery.search.mesh:
        yield f"The mesh is sought from half of today's to {_MESHES[1]:g} times."


def _stored(fishery: Fishery, search: FleetSearch, settings: AdviceSettings) -> bytes:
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
    mesh = fishery.search.mesh or Range(min=_MESHES[0] * fishery.mesh, max=_MESHES[1] * fishery.mesh)
    if mesh.last_index > _MOST_MESHES:
        faults.append(messages.too_many_meshes(_MOST_MESHES))
    species = list(_in_the_mix(fishery, plans, settings, seed))
    for doubt in _doubts(fishery, species, settings):
        if isinstance(doubt, Notice):
            notices.append(doubt)
        else:
            faults.append(doubt)
    candidates = _candidates(fishery, plans, faults)
    if faults:
        raise StudyError(*faults)
    search = FleetSearch(effort=effort, mesh=mesh)
    return MixPlan(
        fishery=fishery,
        advice=AdvicePlan(with_common_menu(species, effort, mesh, fishery.mesh), candidates, defaults=[]),
        search=search,
        conversions={member.name: _conversion(fishery, plan) for member, plan in zip(members, plans, strict=True)},
        plans={member.folder: plan for member, plan in zip(members, plans, strict=True)},
        seed=seed,
        notices=notices,
        assumptions=list(_assumptions(fishery, plans)),
        tables=tables,
        files={"study.toml": _stored(fishery, search, settings)},
    )
