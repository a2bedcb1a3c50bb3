"""Everything about a mixed fishery that can be settled, and checked, before the work starts."""

import hashlib
import json
import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import tomli_w

from uncertain_ypr.advice.candidates import candidate_measures
from uncertain_ypr.advice.measures import Measure
from uncertain_ypr.errors import Notice, StudyError
from uncertain_ypr.inputs.keys.glossary import CENTIMETRES, GRAMS
from uncertain_ypr.inputs.schema import AdviceSettings, Candidate, Range
from uncertain_ypr.inputs.tables import Account
from uncertain_ypr.pipeline.plan import Plan, make_plan, variant_job
from uncertain_ypr.results.record import SPECIES
from uncertain_ypr.sampling.seeds import generator
from uncertain_ypr.study.study import scenarios_of
from uncertain_ypr.support.names import quoted

from .advise import settled
from .fishery import Fishery, SpeciesError, reading_of, species_of, under
from .fleet import FleetMeasure, FleetPlan, MemberPlan
from .schema import FleetCandidate, FleetSearch
from .species import ANALYSES, Species

# One fleet has one of each. The thresholds of safety may differ between species.
_SHARED = ("yield_fraction", "years", "phase_in", "discount_rate", "implementation_sdlog", "n")
_MOST_MESHES = 400


@dataclass(frozen=True)
class MixPlan:
    """``plans`` are the species' own, by their folder."""

    fishery: Fishery
    fleet: FleetPlan
    plans: dict[str, Plan]
    seed: int
    notices: list[Notice]
    assumptions: list[str]
    tables: list[Account]
    files: dict[str, bytes]

    @property
    def digest(self) -> str | None:
        parts = [self.files["study.toml"].decode(), *(plan.digest for plan in self.plans.values())]
        return hashlib.sha256(json.dumps(parts).encode()).hexdigest()


def _own_plan(member: Species) -> Plan:
    plan = make_plan(member.study)
    centre = plan.job.model.centre.first()
    if not centre["F"] > 0:
        raise StudyError("parameters.F: it is 0, so the fleet does not catch this species. Leave it out.")
    if not centre["C50"] > 0:
        raise StudyError("parameters.Lc: it is 0, so it cannot be in proportion to the mesh. Give today's.")
    return plan


def own_plans(species: Sequence[Species]) -> list[Plan]:
    plans, faults = [], list[str]()
    for member in species:
        try:
            plans.append(_own_plan(member))
        except StudyError as error:
            faults += under(member.name, error)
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


def _common(name: str, own: Any, others: Sequence[Any], key: str, notices: list[Notice]) -> Any:
    """The fishery's setting, or else the one on which the species that give it agree."""
    given = {getattr(table, key) for table in others if key in table.model_fields_set}
    if key in own.model_fields_set or not given:
        return getattr(own, key)
    if len(given) > 1:
        message = f"The species differ in {name}.{key}, so the mix takes the default. Set it in the fishery file."
        notices.append(Notice("setting_overridden", message))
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


def _members(fishery: Fishery, plans: list[Plan], settings: AdviceSettings, seed: int) -> Iterator[MemberPlan]:
    stocks: dict[str, int] = {}
    shared = {key: getattr(settings, key) for key in (*_SHARED, "objective")}
    for member, plan in zip(species_of(fishery), plans, strict=True):
        assert plan.advice
        stock, units = stocks.setdefault(_identity(plan), len(stocks)), plan.study.units
        own_seed = int(generator(seed, "species", str(stock)).integers(2**62)) if stock else seed
        own = plan.advice.settings.but(**shared, lever="effort", yield_scale="today")
        yield MemberPlan(
            member.name, member.protect, stock, replace(plan.advice, settings=own, seed=own_seed, candidates={}),
            GRAMS[units.named["catch"]] / GRAMS[fishery.units.named["catch"]],
            CENTIMETRES[units.length] / CENTIMETRES[fishery.units.length],
        )  # fmt: skip


def _seasonal(candidate: FleetCandidate, plan: Plan) -> Measure:
    assert plan.advice
    studies = [*scenarios_of(plan.study), plan.study][: len(plan.advice.jobs)]
    study = plan.study.but(advice=AdviceSettings(candidates=[Candidate(name=candidate.name, season=candidate.season)]))
    return candidate_measures(study, studies, plan.job, partial(variant_job, plan.job))[candidate.name]


def _candidates(fishery: Fishery, plans: list[Plan], faults: list[str]) -> dict[str, FleetMeasure]:
    found = {}
    for candidate in fishery.advice.candidates:
        measure = settled(1.0 if candidate.effort is None else candidate.effort, candidate.mesh, fishery.mesh)
        for member, plan in zip(species_of(fishery), plans, strict=True) if candidate.season else ():
            try:
                measure = replace(measure, is_today=False, own=[*measure.own, _seasonal(candidate, plan)])
            except StudyError as error:
                faults += under(member.name, error)
        found[candidate.name] = measure
    return found


def _notices(
    fishery: Fishery, members: list[MemberPlan], faults: list[str], settings: AdviceSettings
) -> Iterator[Notice]:
    def lacking(name: str) -> list[str]:
        return [m.name for m in members if not all(job.model.setup.offers(name) for job in m.advice.jobs)]

    if 0 < len(unpriced := lacking("price")) < len(members):
        message = f"There is no price for {quoted(unpriced, 'or')}, so it is taken as 1 beside the others' prices."
        yield Notice("price_default", f"{message} Give every species a price, or none.")
    if (free := lacking("cost_share")) and settings.objective == "profit":
        faults.append(f"advice.objective: profit needs a cost_share for {quoted(free)}.")
    elif 0 < len(free) < len(members):
        yield Notice("cost_default", f"There is no cost_share for {quoted(free, 'or')}, so gains count no cost there.")
    if timeless := [m.name for m in members if m.advice.base.model.setup.relative_time]:
        if settings.years or settings.phase_in:
            faults.append(f"advice: years and phase_in need real time, so give K for {quoted(timeless)}.")
        yield Notice("no_years", f"The years after a change cannot be followed without K for {quoted(timeless)}.")
    for stock in sorted({member.stock for member in members}):
        if len(twins := [member.name for member in members if member.stock == stock]) > 1:
            message = f"{quoted(twins)} have the same study, so they are taken as parts of one stock, with one truth."
            yield Notice("same_stock", message)
    if not any(member.protect for member in members):
        yield Notice("none_protected", "No species is protected, so the advice takes no account of safety.")
    if (bounds := fishery.search.mesh) and not bounds.min / 3 <= fishery.mesh <= 3 * bounds.max:
        message = f"Today's mesh of {fishery.mesh:g} is far from search.mesh. Are both in {fishery.units.length}?"
        yield Notice("implausible_value", message)


def _stored(fishery: Fishery, fleet: FleetPlan) -> bytes:
    """It points at each species' stored study, which has its catch and price."""
    data = fishery.but(search=fleet.search).model_dump(exclude_none=True, exclude={"species_table", *ANALYSES})
    shared = fleet.settings.model_dump(exclude_none=True, include=set(_SHARED))
    data["advice"] = fishery.advice.model_dump(exclude_unset=True, exclude_none=True)
    data["advice"] |= {
        key: x for key, x in shared.items() if x != getattr(AdviceSettings(), key) or key in data["advice"]
    }
    data["sampling"] = fishery.sampling.model_dump(exclude_unset=True, exclude_none=True)
    data["species"] = [
        {"name": member.name, "study": f"{SPECIES}/{member.folder}/study.toml", "protect": member.protect}
        for member in species_of(fishery)
    ]
    return tomli_w.dumps(data).encode()


def make_mix_plan(fishery: Fishery) -> MixPlan:
    """Raises :class:`StudyError` with the faults of every species."""
    species, (read, tables) = species_of(fishery), reading_of(fishery)
    plans, notices, faults = own_plans(species), list(read), list[str]()
    # Against the defaults, as a stored study has every key written out.
    own = [
        AdviceSettings(**(member.study.advice or AdviceSettings()).model_dump(exclude_defaults=True))
        for member in species
    ]
    settings = AdviceSettings(**{key: _common("advice", fishery.advice, own, key, notices) for key in _SHARED})
    settings = settings.but(objective=fishery.advice.model_dump(exclude_unset=True).get("objective", "value"))
    seeds = {member.study.sampling.seed for member in species}
    seed = seeds.pop() if len(seeds) == 1 else fishery.sampling.seed
    search = FleetSearch(
        effort=fishery.search.effort or Range(min=0.0, max=3.0),
        mesh=fishery.search.mesh or Range(min=fishery.mesh / 2, max=2.5 * fishery.mesh),
    )
    if search.mesh and search.mesh.last_index > _MOST_MESHES:
        faults.append(f"search.mesh: its step gives more than {_MOST_MESHES} meshes. Take a larger one.")
    members = list(_members(fishery, plans, settings, seed))
    notices += _notices(fishery, members, faults, settings)
    fleet = FleetPlan(members, fishery.mesh, search, settings, _candidates(fishery, plans, faults))
    if faults:
        raise StudyError(*faults)
    assumed = [
        "Species do not eat each other or compete, and what is not known about one says nothing about another.",
        "Each species' F is in proportion to the fleet's effort, and its length at capture to the mesh.",
        *["Without prices, the mix is by weight."] * (not any("price" in plan.study.given for plan in plans)),
        *["Effort is sought from 0 to 3 times today's."] * (not fishery.search.effort),
        *["The mesh is sought from half of today's to 2.5 times."] * (not fishery.search.mesh),
    ]
    by_folder = {member.folder: plan for member, plan in zip(species, plans, strict=True)}
    return MixPlan(fishery, fleet, by_folder, seed, notices, assumed, tables, {"study.toml": _stored(fishery, fleet)})
