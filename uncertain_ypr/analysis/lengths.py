"""Judge the fit to the lengths, and repeat it for each sample."""

from collections.abc import Iterator

import numpy as np
from scipy import special

from uncertain_ypr.errors import Notice
from uncertain_ypr.inputs.lengths.frequencies import LEAST_FISH, LengthSample
from uncertain_ypr.models.calculator import FLAG
from uncertain_ypr.models.job import Job
from uncertain_ypr.models.kernels.catch_at_length import STRAY
from uncertain_ypr.models.length_fit import F_M_BOUNDS, UNSETTLED, LengthFit, bootstrap
from uncertain_ypr.models.stock import resolve
from uncertain_ypr.runner import Runner, Stage
from uncertain_ypr.sampling.designs import unit_points
from uncertain_ypr.sampling.inputs import LENGTHS
from uncertain_ypr.summary.lengths import Indicators, Judgement, LengthCurves, LengthResults, Quantiles, SampleFit
from uncertain_ypr.support.arrays import Columns, Floats, Readable
from uncertain_ypr.support.names import either

from .statistics import percent

_DRAWS = 512
_MANY = 0.1
_NEAR_LINF = 0.85
_SHARP_GEAR = 0.01
_LEVEL = 0.001  # a fit is poor if chance gives so large a deviance less often than this


def _quantiles(x: Floats) -> Quantiles:
    q05, q50, q95 = np.quantile(x, [0.05, 0.5, 0.95])
    return Quantiles(q05=q05, q50=q50, q95=q95)


def _joined(weights: Floats, least: float) -> list[int]:
    """The first class of each run of classes that holds at least this much."""
    starts, total = [0], 0.0
    for i, weight in enumerate(weights):
        if total >= least and weights[i:].sum() >= least:
            starts, total = [*starts, i], 0.0
        total += weight
    return starts


def has_two_modes(sample: LengthSample) -> bool:
    """Whether some stretch of lengths is far emptier, beyond chance, than one as wide on each side of it."""
    n, low, high = sample.effective_n(sample.counts), sample.quantile(0.01), sample.quantile(0.99)
    for parts in (6, 10, 16):
        x = np.diff(sample.share_below(np.linspace(low, high, 4 * parts + 1)))
        x = n * np.convolve(x, np.ones(4), "valid")
        peak = np.minimum(np.maximum.accumulate(x), np.maximum.accumulate(x[::-1])[::-1])
        if ((x < 0.5 * peak) & (peak - x > 3.3 * np.sqrt(peak + x)) & (peak > 0.04 * n)).any():
            return True
    return False


def judge(job: Job, fitter: LengthFit) -> tuple[Judgement, Floats]:
    """The judgement, and the central fit's class shares."""
    sample, observed = fitter.sample, fitter.observed[-1]
    (shares,), n = fitter.fit(job.model.centre, with_shares=True).shares, sample.effective_n(sample.counts)
    starts = _joined((observed + shares) / 2, max(5 / n, 0.04))
    q, p = (np.add.reduceat(x + STRAY / x.size, starts) for x in (observed, shares))
    deviance, df = max(float(2 * n * (special.rel_entr(q, p) - q + p).sum()), 0), max(q.size - 1 - len(fitter.guess), 1)
    # With very many fish, a departure that is too small to matter is still beyond chance.
    is_poor = (special.chdtrc(df, deviance) < _LEVEL and deviance > 0.02 * n) or has_two_modes(sample)
    return Judgement(status="poor" if is_poor else "ok", deviance=deviance, df=df), shares


def fitted_on_bound(job: Job) -> list[str]:
    """The parameters whose central fit ends on a bound."""
    p = job.model.centre.first()
    return [name for name in job.model.setup.fitted if p.get(name + FLAG)]


def _central_fit_on_bound(job: Job) -> Iterator[Notice]:
    """A gear as sharp as the fit allows is left out: any sample that starts abruptly gives one."""
    p, unit = job.model.centre.first(), job.model.setup.study.units.length
    names = [name for name in fitted_on_bound(job) if name != "delta_C" or p[name] > _SHARP_GEAR]
    words = {"F_M": "F/M is {:.3g}", "Lc": f"Lc is {{:.3g}} {unit}", "delta_C": "delta_C is {:.3g}"}
    if names:
        found = either((words[name].format(p[name]) for name in names), "and")
        yield Notice(
            "fit_on_bound",
            f"The central fit to the lengths ends on a bound: {found}. That is often the sign of a misread sheet. "
            "Check the column, the unit and the year that were read, and then Linf and M.",
        )


def length_doubts(job: Job) -> Iterator[Notice]:
    """What the sample and the central fit say before any draw is made."""
    if not (fitter := job.model.fitter):
        return
    sample, p, unit = fitter.sample, job.model.centre.first(), job.model.setup.study.units.length
    yield from sample.notices
    yield from _central_fit_on_bound(job)
    if has_two_modes(sample):
        yield Notice(
            "poor_fit",
            "The lengths have two modes, which one gear on a steady stock cannot give. "
            "The likely cause is two gears or "
            "grounds in one sample, or a strong year class. Split the sample, or pool more years, "
            "before you trust the advice.",
        )
    elif (verdict := judge(job, fitter)[0]).status == "poor":
        yield Notice(
            "poor_fit",
            f"The model fits the lengths poorly (deviance {verdict.deviance:.0f} on {verdict.df} degrees of "
            "freedom). The "
            "likely cause is a wrong Linf, a gear that misses large fish, or a sample that is not like the catch.",
        )
    longest = sample.quantile(0.99)
    # Few mature fish in a catch that reaches up to Linf say that Lm50 is wrong, not that the fish are young.
    are_immature = 1 - sample.share_below(np.array(p.get("Lm50", 0))) < 0.02 and longest < _NEAR_LINF * p["Linf"]
    if longest < 0.5 * p["Linf"] or (are_immature and p["Lm50"] < p["Linf"]):
        yield Notice(
            "young_fish_only",
            f"The catch is of young fish only: 99% are under {longest:.3g} {unit}, "
            f"against a Linf of {p['Linf']:.3g}. The fit "
            "takes that for very heavy fishing. A nursery ground, "
            "a gear that misses adults or the wrong unit would look the same.",
        )
    largest = p["Linf"] * (1 + 3 * p.get("Linf_cv", 0))
    if beyond := sample.counts[sample.edges[:-1] >= largest].sum():
        many = beyond > max(0.02 * sample.counts.sum(), 1)
        yield Notice(
            "lengths_disagree" if many else "fish_beyond_growth",
            f"{beyond:,.6g} of the fish {'is' if beyond == 1 else 'are'} longer than any can grow at the "
            f"central values ({largest:.3g} "
            f"{unit}), and cannot "
            f"steer the fit. Check {'Linf, which is likely too low, and the unit' if many else 'them'}.",
        )
    if job.model.setup.selection.is_dome:
        message = (
            "A dome cannot be told from heavy fishing, so its shape was taken as given. F and the advice rest on it."
        )
        yield Notice("dome_given", message)
    if (n := sample.counts.sum()) < 100 and not sample.stated_n:
        yield Notice("few_fish", f"There are only {n:,.6g} fish. If these are percentages, give lengths.effective_n.")


def fit_notices(job: Job, draws: Readable) -> Iterator[Notice]:
    if "F_M" + FLAG in draws:
        on_bound = draws["F_M" + FLAG]
        low, high = (float(np.mean(on_bound & side)) for side in (draws["F_M"] < 1, draws["F_M"] > 1))
        ways = [
            f"In {percent(low)} of draws there are more large fish than even an unfished stock would have: "
            "M is likely too "
            "high, or Linf too low, and the stock then looks safer than it is."
        ] * (low >= min(_MANY, high + 1e-12) and low > 0)
        ways += [
            f"In {percent(high)} of draws there are so few large fish that F ends at {F_M_BOUNDS[1]:g} times "
            "M: Linf is likely "
            "too high, or the gear misses large fish."
        ] * (high >= min(_MANY, low) and high > 0)
        if low + high >= _MANY:
            yield Notice("lengths_disagree", f"The lengths and the growth disagree. {' '.join(ways)}")
    edges = [name for name in ("Lc", "delta_C") if name in job.model.setup.fitted and draws[name + FLAG].mean() >= 0.2]
    if edges:
        message = f"The lengths do not settle {either(edges, 'and')}, which ends on a bound of the fit in many draws."
        yield Notice("gear_unsettled", f"{message} Finer classes, or a value under [parameters], would.")
    if unsettled := int(draws[UNSETTLED].sum()):
        message = (
            f"In {unsettled:,} draws the fit to the lengths did not settle. They keep the best point that it reached."
        )
        yield Notice("fit_unsettled", message)


def _fit_sample(job: Job, task: tuple[str | None, Columns]) -> Columns:
    """One sample, or the pooled one, at the same draws of growth and M."""
    (name, points), model = task, job.model
    assert model.fitter is not None
    stock, _ = model.screen(job.inputs.values(points, _DRAWS), job.needs_spr, fit=False)
    other, sample = None, model.fitter.sample
    if name is not None:
        counts = sample.by_sample[name]
        shares = bootstrap(sample, counts, _DRAWS, model.setup.study.sampling.seed, name)
        other = (
            shares[(stock.p[LENGTHS] * _DRAWS).astype(int)],
            model.fitter.starting_point(model.centre, counts / counts.sum()),
        )
    fit = model.fitter.fit(stock, other, with_shares=name is None)
    stock = resolve(model.setup, {key: stock.p[key] for key in job.inputs.names if key in stock.p} | fit.columns)
    found: Columns = {key: stock.p[key] for key in ("Lc", "Lm50", "Linf", "M_K", "b") if key in stock.p}
    if job.needs_spr:
        found["spr"] = model.curves(stock).spr(stock.p["F"][:, None], stock.current_gear)[:, 0]
    return found | {"F_M": stock.p["F"] / stock.p["M"], "shares": fit.shares}


def length_results(runner: Runner, job: Job, draws: Readable) -> tuple[LengthResults | None, LengthCurves | None]:
    if not (fitter := job.model.fitter):
        return None, None
    sample, p = fitter.sample, job.model.centre.first()
    points = unit_points("sobol", job.inputs.dimensions, _DRAWS, job.model.setup.study.sampling.seed, "lengths")
    names = [
        name
        for name, counts in sample.by_sample.items()
        if counts.sum() >= (not sample.stated_n) * LEAST_FISH and counts.any()
    ]
    pooled, *others = runner.map(Stage.LENGTHS, _fit_sample, job, [(name, points) for name in (None, *names)])
    by_sample = {
        name: SampleFit(
            n=sample.by_sample[name].sum(),
            **{key: _quantiles(found[key]) if key in found else None for key in ("F_M", "Lc", "spr")},  # type: ignore[arg-type]
        )
        for name, found in zip(names, others, strict=True)
    }
    best = pooled["Linf"] * pooled["b"] / (pooled["b"] + pooled["M_K"])  # Beverton (1992)
    small, large = sample.share_below(0.9 * best), sample.share_below(1.1 * best)
    mature = _quantiles(1 - sample.share_below(pooled["Lm50"])) if "Lm50" in pooled else None
    verdict, central = judge(job, fitter)
    results = LengthResults(
        n=sample.counts.sum(), effective_n=sample.effective_n(sample.counts), samples=sample.chosen,
        fitted=job.model.setup.fitted, fit=verdict, at_bound=float(np.mean(draws.get("F_M" + FLAG, 0))),
        by_sample=by_sample,
        indicators=Indicators(mature=mature, optimal=_quantiles(large - small), very_large=_quantiles(1 - large)),
    )  # fmt: skip
    q05, q95 = np.quantile(pooled["shares"], [0.05, 0.95], axis=0).tolist()
    curves = LengthCurves(
        lower=sample.edges[:-1].tolist(), upper=sample.edges[1:].tolist(), observed=fitter.observed[-1].tolist(),
        central=central.tolist(), q05=q05, q95=q95, marks={key: p[key] for key in ("Lc", "Lm50", "Linf") if key in p},
    )  # fmt: skip
    return results, curves
