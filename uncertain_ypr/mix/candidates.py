"""Read the user's own measures for a mix."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from uncertain_ypr.advice.plan.choices import GearPlan
from uncertain_ypr.advice.plan.fishery import SpeciesPlan
from uncertain_ypr.advice.plan.measure import Measure, Regulated
from uncertain_ypr.errors import Fault, StudyError
from uncertain_ypr.one_stock.candidates import measure_by_gear, under_regulations
from uncertain_ypr.pipeline.plan import Plan, variant_job
from uncertain_ypr.study.study import scenarios_of

from . import messages
from .schema import FleetLevers, MixCandidate


def _efforts_and_meshes(candidate: MixCandidate, fleets: Sequence[GearPlan]) -> Measure:
    """The candidate's own effort and mesh are those of every managed fleet that it does not name."""
    managed, named = {fleet.name: fleet for fleet in fleets if fleet.is_managed}, candidate.gears or {}
    if unknown := [name for name in named if name not in managed]:
        raise StudyError(messages.candidate_fleet_unknown(unknown[0], list(filter(None, managed))))
    levers = {name: named.get(name, FleetLevers()) for name in managed}
    if without := [name for name, own in levers.items() if own.mesh and not managed[name].sizes]:
        raise StudyError(messages.candidate_mesh_unknown(without[0]))
    today = {name: fleet.sizes.today for name, fleet in managed.items() if fleet.sizes}
    if candidate.mesh and len({mesh for name, mesh in today.items() if not levers[name].mesh}) > 1:
        raise StudyError(messages.candidate_mesh_of_which(list(today)))
    meshes = {name: mesh for name in today if (mesh := levers[name].mesh or candidate.mesh)}
    efforts = {name: candidate.effort if own.effort is None else own.effort for name, own in levers.items()}
    return measure_by_gear(efforts, meshes)


def _under_season(candidate: MixCandidate, species: SpeciesPlan, plan: Plan) -> dict[str, Regulated]:
    studies = [*scenarios_of(plan.study), plan.study][: len(species.jobs)]
    return under_regulations(candidate, species, studies, partial(variant_job, plan.job))


def mix_candidates(
    candidates: Sequence[MixCandidate],
    fleets: Sequence[GearPlan],
    members: Sequence[tuple[SpeciesPlan, Plan]],
    faults: list[Fault],
) -> dict[str, Measure]:
    """Return each candidate's measure by its name, and add what is wrong with any to ``faults``."""
    found = {}
    for candidate in candidates:
        regulated: dict[str, Regulated] = {}
        for species, plan in members:
            try:
                regulated |= _under_season(candidate, species, plan)
            except StudyError as error:
                faults += StudyError(*error.inside("advice.candidates", candidate.name)).inside("species", species.name)
        try:
            found[candidate.name] = replace(_efforts_and_meshes(candidate, fleets), regulated=regulated)
        except StudyError as error:
            faults += error.inside("advice.candidates", candidate.name)
    return found
