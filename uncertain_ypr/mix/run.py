"""Carry out a mixed fishery's plan: each species' own study, then the fleet."""

from collections.abc import Iterator

from uncertain_ypr.errors import Notice, RunError, StudyError
from uncertain_ypr.pipeline.run import execute
from uncertain_ypr.report.labels import factor_words
from uncertain_ypr.results.record import SPECIES, Record
from uncertain_ypr.runner import Runner
from uncertain_ypr.runner.columns import ColumnStore
from uncertain_ypr.runner.environment import versions
from uncertain_ypr.summary.advice import Thresholds
from uncertain_ypr.summary.mix import Member, MixSummary
from uncertain_ypr.summary.run import Summary
from uncertain_ypr.version import RESULTS_FORMAT

from .advise import advise, mix_notices
from .fishery import under
from .fleet import Fleet, Part
from .plan import MixPlan

# These are about a species' own search and analyses, and have no bearing on the mix.
_OWN = (
    "nothing_safe", "advice_at_bound", "unsafe_in_scenario", "at_bound", "no_peak", "censored", "undefined_output",
    "regression_", "sobol_", "morris_", "no_csv",
)  # fmt: skip


def _own_records(plan: MixPlan, runner: Runner) -> dict[str, Record]:
    records, faults = {}, list[str]()
    for (folder, own), member in zip(plan.plans.items(), plan.fleet.members, strict=True):
        try:
            with runner.during(species=member.name):
                records[folder] = execute(own, runner)
        except StudyError as error:
            faults += under(member.name, error)
        except RunError as error:
            raise RunError(f'species "{member.name}": {error}') from error
    if faults:
        raise StudyError(*faults)
    return records


def _member(part: Part, folder: str, own: Summary, factors: list[str]) -> Member:
    ensemble, price = part.ensemble, part.ensemble.offered("price")
    assert ensemble.catch is not None
    return Member(
        folder=f"{SPECIES}/{folder}",
        model=own.model.name,
        protect=part.plan.protect,
        catch=float(f"{part.plan.to_catch * (ensemble.weights @ ensemble.catch):.12g}"),
        price=None if price is None else float(f"{ensemble.weights @ price / part.plan.to_catch:.12g}"),
        share=part.value.by_row.sum(),
        thresholds=Thresholds.model_validate(ensemble.settings, from_attributes=True),
        factor_labels={name: factor_words(own, name) for name in factors},
    )


def species_notices(name: str, notices: list[Notice]) -> Iterator[Notice]:
    return (Notice(x.code, f'species "{name}": {x.message}') for x in notices if not x.code.startswith(_OWN))


def execute_mix(plan: MixPlan, runner: Runner) -> Record:
    records, fishery = _own_records(plan, runner), plan.fishery
    chosen_on, fresh = (Fleet.sample(runner, plan.fleet, fresh=is_fresh) for is_fresh in (False, True))
    advice, grids, draws = advise(runner, plan.fleet, chosen_on, fresh)
    notices, members = [*mix_notices(advice, fresh), *plan.notices], {}
    for part, (folder, record) in zip(fresh.parts, records.items(), strict=True):
        own, name = Summary.model_validate(record.summary), part.plan.name
        members[name] = _member(part, folder, own, list(advice.information.inputs.get(name, ())))
        notices += species_notices(name, own.warnings)
    currency = next(filter(None, (own.study.units.currency for own in plan.plans.values())), None)
    summary = MixSummary(
        format=RESULTS_FORMAT, title=fishery.title, seed=plan.seed, versions=versions(), digest=plan.digest,
        n_draws=fresh.n, warnings=notices, units=fishery.units.but(currency=currency), mesh=fishery.mesh,
        search=plan.fleet.search.model_dump(exclude_none=True), assumptions=plan.assumptions, tables_read=plan.tables,
        species=members, advice=advice,
    )  # fmt: skip
    species = dict(zip(members, records.values(), strict=True))
    return Record(summary.to_json(), ColumnStore.of(draws), grids.to_json(), plan.files, species)
