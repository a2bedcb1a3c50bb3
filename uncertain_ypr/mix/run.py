"""Carry out a mixed fishery's plan: each species' own study, then the whole fishery."""

from collections.abc import Iterator

from uncertain_ypr.advice.sample.fishery import SpeciesInFishery
from uncertain_ypr.advice.weighted import weighted_sum
from uncertain_ypr.errors import Fault, Notice, RunError, StudyError
from uncertain_ypr.pipeline.plan import Plan
from uncertain_ypr.pipeline.run import execute
from uncertain_ypr.results.record import SPECIES, Record
from uncertain_ypr.runner import Runner
from uncertain_ypr.runner.columns import ColumnStore
from uncertain_ypr.runner.environment import versions
from uncertain_ypr.summary.advice import Thresholds
from uncertain_ypr.summary.mix import FleetToday, Member, MixSummary
from uncertain_ypr.summary.run import Summary
from uncertain_ypr.version import RESULTS_FORMAT

from .advise import advise_mix
from .pairing import sample_mix
from .plan import MixPlan

# How the codes start of warnings on a species' own search and analyses, which have no bearing on the mix.
_OWN = (
    "nothing_safe", "advice_at_bound", "unsafe_in_scenario", "at_bound", "no_peak", "censored", "undefined_output",
    "regression_", "sobol_", "morris_", "no_csv",
)  # fmt: skip


def _own_records(plan: MixPlan, runner: Runner) -> dict[str, Record]:
    """By the name of the species."""
    records, faults = {}, list[Fault]()
    for member, own in plan.members:
        try:
            with runner.during(species=member.name):
                records[member.name] = execute(own, runner)
        except StudyError as error:
            faults += error.inside("species", member.name)
        except RunError as error:
            raise RunError(f'species "{member.name}": {error}') from error
    if faults:
        raise StudyError(*faults)
    return records


def _member(plan: MixPlan, species: SpeciesInFishery, folder: str, own: Summary, factors: list[str]) -> Member:
    sample, to_catch = species.sample, plan.conversions[species.name].catch
    catch, price, weights = sample.catch, sample.price, sample.draws.weights
    assert catch is not None
    return Member(
        folder=f"{SPECIES}/{folder}",
        model=own.model.name,
        protect=sample.plan.protect,
        catch=float(f"{to_catch * weighted_sum(catch, weights):.12g}"),
        price=None if price is None else float(f"{weighted_sum(price, weights) / to_catch:.12g}"),
        mesh_selects=sample.plan.size_selects,
        share=species.of_value.by_row.sum(),
        thresholds=Thresholds.model_validate(sample.plan.settings, from_attributes=True),
        factor_labels={name: own.factor_words(name) for name in factors},
    )


def _fleets(plan: MixPlan) -> dict[str, FleetToday]:
    """Those that have a name."""
    on_map = list(plan.advice.contents.maps[""].resized)
    return {
        fleet.name: FleetToday(
            mesh=fleet.sizes.today if fleet.sizes else None,
            managed=fleet.is_managed,
            species=[own.name for own in plan.advice.species if fleet in own.gears.values()],
            is_leading=fleet.name == on_map[0],
            is_on_map=fleet.name in on_map,
        )
        for fleet in plan.advice.gears
        if fleet.name
    }


def _has_no_birth(plan: Plan) -> bool:
    return plan.study.model.birth is None and not plan.study.model.season


def species_notices(name: str, notices: list[Notice]) -> Iterator[Notice]:
    return (notice.inside("species", name) for notice in notices if not notice.code.startswith(_OWN))


def execute_mix(plan: MixPlan, runner: Runner) -> Record:
    records, fishery = _own_records(plan, runner), plan.fishery
    chosen_on, fresh = (sample_mix(runner, plan, fresh=is_fresh) for is_fresh in (False, True))
    found = advise_mix(runner, plan, chosen_on, fresh)
    notices, members = [*found.warnings, *plan.notices], {}
    for species, folder in zip(fresh.species, plan.plans, strict=True):
        own = Summary.model_validate(records[species.name].summary)
        members[species.name] = _member(
            plan, species, folder, own, list(found.advice.information.inputs.get(species.name, ()))
        )
        notices += species_notices(species.name, own.warnings)
    currency = next(filter(None, (own.study.units.currency for own in plan.plans.values())), None)
    summary = MixSummary(
        format=RESULTS_FORMAT,
        title=fishery.title,
        seed=plan.seed,
        versions=versions(),
        digest=plan.digest,
        n_draws=fresh.n,
        warnings=notices,
        units=fishery.units.but(currency=currency),
        mesh=found.advice.current.mesh,
        search=plan.search.model_dump(exclude_none=True),
        assumptions=plan.assumptions,
        births_all_year=any(x.season for x in fishery.advice.candidates)
        and any(map(_has_no_birth, plan.plans.values())),
        tables_read=plan.tables,
        species=members,
        advice=found.advice,
    )
    if fleets := _fleets(plan):
        summary = summary.but(gears=fleets)
    return Record(summary.to_json(), ColumnStore.of(found.draws), found.grids.to_json(), plan.files, records)
