"""The fit to the lengths as the summary has it: pooled, for each sample, and as if the gear were a gillnet."""

from collections.abc import Iterator

import numpy as np

from uncertain_ypr.errors import Notice
from uncertain_ypr.inputs.lengths.frequencies import LEAST_FISH, LengthSample
from uncertain_ypr.inputs.schema import AdviceSettings
from uncertain_ypr.models.job import Job, all_dimensions
from uncertain_ypr.models.lengths.fitter import LEAST_LEFT, needs_no_fishing
from uncertain_ypr.models.lengths.one_gear import LengthFit
from uncertain_ypr.models.parameters.stock import FLAG, resolve
from uncertain_ypr.runner import Runner, Stage
from uncertain_ypr.sampling.designs import unit_points
from uncertain_ypr.sampling.length_factors import FACTORS, month_shares, trip_count
from uncertain_ypr.summary.lengths import Indicators, Judgement, LengthCurves, LengthResults, Quantiles, SampleFit
from uncertain_ypr.support.arrays import Columns, Floats, Readable, take

from . import messages
from .lengths import judge

_DRAWS = 512
_NEAR_BEST = 0.1  # of the best length, for Froese's indicators


def _quantiles(x: Floats) -> Quantiles:
    q05, q50, q95 = np.quantile(x, [0.05, 0.5, 0.95])
    return Quantiles(q05=q05, q50=q50, q95=q95)


def _fit_sample(jobs: list[Job], task: tuple[int, str | None]) -> Columns:
    """One job's fit to one sample, or to the pooled one. All are at the same draws of growth and M."""
    job, name = jobs[task[0]], task[1]
    model, study = job.model, job.model.setup.study
    assert model.fitter is not None
    dimensions = list(dict.fromkeys([*all_dimensions(jobs), *FACTORS.values()]))
    points = unit_points("sobol", dimensions, _DRAWS, study.sampling.seed, "lengths")
    stock, _ = model.screen(job.inputs.values(points, _DRAWS), job.needs_spr, fit=False)
    fitter = model.fitter
    if isinstance(fitter, LengthFit) and name is not None and [name] != fitter.names:
        fitter = fitter.of_sample(name, model.centre)
    fit = fitter.fit(stock, with_shares=True)
    stock = resolve(model.setup, {key: stock.p[key] for key in job.inputs.names if key in stock.p} | fit.columns)
    found: Columns = {key: stock.p[key] for key in ("Lc", "Lm50", "Linf", "M_K", "b") if key in stock.p}
    if job.needs_spr:
        found["spr"] = model.curves(stock).spr(stock.p["F"][:, None], stock.current_gear)[:, 0]
    found |= {"F_M": stock.p["F"] / stock.p["M"], "shares": fit.shares}
    is_fished = ~needs_no_fishing(fit.columns | {"F_M": found["F_M"]})
    return found if model.setup.lengths_are_steady or is_fished.mean() < LEAST_LEFT else take(found, is_fished)


def _indicators(sample: LengthSample, pooled: Columns) -> Indicators:
    below = sample.share_below
    best = pooled["Linf"] * pooled["b"] / (pooled["b"] + pooled["M_K"])  # Beverton (1992)
    small, large = below((1 - _NEAR_BEST) * best), below((1 + _NEAR_BEST) * best)
    mature = _quantiles(1 - below(pooled["Lm50"])) if "Lm50" in pooled else None
    return Indicators(mature=mature, optimal=_quantiles(large - small), very_large=_quantiles(1 - large))


def _verdict(spr: Floats, settings: AdviceSettings) -> tuple[bool, ...]:
    """Whether the median is above the limit and the target, the risk is accepted, and the target may be met."""
    (median, top), risk = np.quantile(spr, [0.5, 0.95]), np.mean(spr < settings.spr_limit)
    return (
        median >= settings.spr_limit,
        median >= settings.spr_target,
        bool(risk <= settings.risk),
        top >= settings.spr_target,
    )


def _gear_doubts(job: Job, spr: Floats, as_gillnet: Floats) -> Iterator[Notice]:
    settings = job.model.setup.study.advice or AdviceSettings()
    if _verdict(spr, settings) != _verdict(as_gillnet, settings):
        found = _quantiles(as_gillnet)
        yield messages.gear_unknown(found.q50, found.q05, found.q95)


def _of_sample(
    job: Job, gear: str, pooled: Columns, draws: Readable, ruled_out: float
) -> tuple[LengthResults, LengthCurves]:
    fitter, setup = job.model.fitter, job.model.setup
    assert fitter is not None
    centre = next((own for own in job.model.centre.gears if own.setup.name == gear), job.model.centre)
    sample, study, p, (verdict, central) = fitter.samples[gear], centre.setup.study, centre.first(), judge(job, gear)
    months = month_shares(study, sample, sample.chosen)
    results = LengthResults(
        n=sample.counts.sum(),
        effective_n=fitter.resamples[gear].effective_n,
        samples=sample.chosen,
        trips=trip_count(study, sample, sample.chosen),
        months=None if months is None else (np.flatnonzero(months) + 1).tolist(),
        raised=sample.raising is not None,
        steady=setup.lengths_are_steady,
        fitted=centre.setup.fitted,
        fit=verdict,
        at_bound=float(np.mean(draws.get("F_M" + FLAG, 0))),
        ruled_out=ruled_out,
        too_light=fitter.shows_no_fishing or bool(needs_no_fishing(job.model.centre.p)[0]),
        by_sample={},
        indicators=_indicators(sample, pooled),
    )
    q05, q95 = np.quantile(pooled["shares"][:, fitter.classes_of(gear)], [0.05, 0.95], axis=0).tolist()
    curves = LengthCurves(
        lower=sample.edges[:-1].tolist(),
        upper=sample.edges[1:].tolist(),
        observed=fitter.resamples[gear].as_it_is.tolist(),
        central=central.tolist(),
        q05=q05,
        q95=q95,
        marks={key: p[key] for key in ("Lc", "Lm50", "Linf") if key in p},
    )
    return results, curves


def length_results(
    runner: Runner, job: Job, gillnet: Job | None, draws: Readable, ruled_out: float
) -> tuple[LengthResults, LengthCurves, list[Notice]]:
    """Of one gear. ``gillnet`` is the same job with a gillnet, where the study does not say what the gear is."""
    assert job.model.fitter is not None
    sample = job.model.fitter.samples[""]
    least = 0 if sample.stated_n else LEAST_FISH  # with a stated n, the counts may be shares
    names = [name for name, counts in sample.by_sample.items() if counts.sum() >= least and counts.any()]
    if sample.raising:
        names = [name for name in names if sample.raising.can_raise(name) and sample.pooled([name]).sum() >= least]
    jobs = [job, gillnet] if gillnet else [job]
    tasks = [*((0, name) for name in names), *((i, None) for i in range(len(jobs)))]
    fits = list(runner.map(Stage.LENGTHS, _fit_sample, jobs, tasks))
    pooled = fits[len(names)]
    by_sample = {
        name: SampleFit(
            n=sample.pooled([name]).sum(),
            F_M=_quantiles(found["F_M"]),
            Lc=_quantiles(found["Lc"]) if "Lc" in found else None,
            spr=_quantiles(found["spr"]) if "spr" in found else None,
        )
        for name, found in zip(names, fits, strict=False)
    }
    results, curves = _of_sample(job, "", pooled, draws, ruled_out)
    if not (gillnet and "spr" in pooled):
        return results.but(by_sample=by_sample), curves, []
    results = results.but(by_sample=by_sample, if_gillnet=_quantiles(fits[-1]["spr"]))
    return results, curves, list(_gear_doubts(job, pooled["spr"], fits[-1]["spr"]))


def gear_length_results(
    runner: Runner, job: Job, draws: Readable, ruled_out: float
) -> tuple[LengthResults, dict[str, LengthResults], dict[str, LengthCurves]]:
    """Of several gears: all samples taken together, and then each gear's."""
    (pooled,) = runner.map(Stage.LENGTHS, _fit_sample, [job], [(0, None)])
    found = {gear.name: _of_sample(job, gear.name, pooled, draws, ruled_out) for gear in job.model.setup.gears}
    each = [results for results, _ in found.values()]
    verdict = Judgement(
        status="poor" if any(x.fit.status == "poor" for x in each) else "ok",
        deviance=sum(x.fit.deviance for x in each),
        df=sum(x.fit.df for x in each),
    )
    together = each[0].but(
        n=sum(x.n for x in each),
        effective_n=sum(x.effective_n for x in each),
        samples=list(dict.fromkeys(name for x in each for name in x.samples)),
        trips=sum(x.trips or 0 for x in each) if all(x.trips for x in each) else None,
        months=sorted({month for x in each for month in x.months or ()}) if all(x.months for x in each) else None,
        raised=any(x.raised for x in each),
        fitted=job.model.setup.fitted,
        fit=verdict,
        indicators=None,
    )
    return together, dict(zip(found, each, strict=True)), {gear: curves for gear, (_, curves) in found.items()}
