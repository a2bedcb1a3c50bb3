"""Carry out a mixed fishery's plan: each species' own study, then the fleet."""

from collections.abc import Iterator

from uncertain_ypr.advice.fleet import Part
from uncertain_ypr.advice.weighted import weighted_sum
from uncertain_ypr.errors import Fault, Notice, RunError, StudyError
from uncertain_ypr.pipeline.plan import Plan
from uncertain_ypr.pipeline.run import execute
from uncertain_ypr.results.record import SPECIES, Record
from uncertain_ypr.runner import Runner
from uncertain_ypr.runner.columns import ColumnStore
from uncertain_ypr.runner.environment import versions
from uncertain_ypr.summary.advice import Thresholds
from uncertain_ypr.summary.mix import Member, MixSummary
from uncertain_ypr.summary.run import Summary
from uncertain_ypr.version import RESULTS_FORMAT

from .advise import advise
from .pairing import sample_fleet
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


def _member(plan: MixPlan, part: Part, folder: str, own: Summary, factors: list[str]) -> Member:
    stock, to_catch = part.stock, plan.conversions[part.name].catch
    catch, price, weights = stock.money.catch, stock.money.price, stock.ensemble.weights
    assert catch is not None
    return Member(
        folder=f"{SPECIES}/{folder}",
        model=own.model.name,
        protect=stock.plan.protect,
        catch=float(f"{to_catch * weighted_sum(catch, weights):.12g}"),
        price=None if price is None else float(f"{weighted_sum(price, weights) / to_catch:.12g}"),
        mesh_selects=stock.plan.menu.gear_selects,
        share=part.of_value.by_row.sum(),
        thresholds=Thresholds.model_validate(stock.plan.settings, from_attributes=True),
        factor_labels={name: own.factor_words(name) for name in factors},
    )


def _has_no_birth(plan: Plan) -> bool:
    return plan.study.model.birth is None and not plan.study.model.season


def species_notices(name: str, notices: list[Notice]) -> Iterator[Notice]:
    return (notice.inside("species", name) for notice in notices if not notice.code.startswith(_OWN))


def execute_mix(plan: MixPlan, runner: Runner) -> Record:
    records, fishery = _own_records(plan, runner), plan.fishery
    chosen_on, fresh = (sample_fleet(runner, plan, fresh=is_fresh) for is_fresh in (False, True))
    found = advise(runner, plan, chosen_on, fresh)
    notices, members = [*found.warnings, *plan.notices], {}
    for part, folder in zip(fresh.parts, plan.plans, strict=True):
        own = Summary.model_validate(records[part.name].summary)
        members[part.name] = _member(plan, part, folder, own, list(found.advice.information.inputs.get(part.name, ())))
        notices += species_notices(part.name, own.warnings)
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
        mesh=fishery.mesh,
        search=plan.search.model_dump(exclude_none=True),
        assumptions=plan.assumptions,
        births_all_year=any(x.season for x in fishery.advice.candidates)
        and any(map(_has_no_birth, plan.plans.values())),
        tables_read=plan.tables,
        species=members,
        advice=found.advice,
    )
    return Record(summary.to_json(), ColumnStore.of(found.draws), found.grids.to_json(), plan.files, records)
