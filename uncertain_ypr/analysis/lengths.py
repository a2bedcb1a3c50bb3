"""Judge the fit to the lengths."""

from collections.abc import Iterable, Iterator

import numpy as np
from scipy import special

from uncertain_ypr.errors import Notice
from uncertain_ypr.inputs.gears import sampled_studies
from uncertain_ypr.inputs.keys.glossary import split_name
from uncertain_ypr.inputs.lengths.dates import MONTH_NAMES
from uncertain_ypr.inputs.lengths.frequencies import LengthSample
from uncertain_ypr.inputs.lengths.periods import ALL
from uncertain_ypr.models.job import Job
from uncertain_ypr.models.kernels.catch_at_length import STRAY
from uncertain_ypr.models.lengths.fitter import F_M_BOUNDS, UNSETTLED, needs_no_fishing
from uncertain_ypr.models.parameters.setup import Setup
from uncertain_ypr.models.parameters.stock import FLAG
from uncertain_ypr.sampling.length_factors import overweighs_lean_months
from uncertain_ypr.summary.lengths import Judgement
from uncertain_ypr.support.arrays import Floats, Readable
from uncertain_ypr.support.names import fold

from . import messages

_FEW_FISH = 100
_MANY = 0.1  # of the draws, for F on a bound
_OFTEN = 0.2  # of the draws, for the gear on a bound
_FEW = 0.02  # of the fish
_NEAR_LINF, _YOUNG = 0.85, 0.5  # of Linf, for the longest fish
_SHARP_GEAR = 0.01
_LEVEL = 0.001  # a fit is poor if chance gives so large a deviance less often than this
_LEAST_DEVIANCE = 0.02  # for each fish. With very many, a departure that is too small to matter is still beyond chance
_LEAST_FISH_IN_CLASS, _LEAST_SHARE_IN_CLASS = 5, 0.04  # for the deviance, classes are joined until they hold both
# A dip between two modes is under this share of the lower one, and this many standard errors below it.
_DIP, _DIP_ERRORS = 0.5, 3.3
_LEAST_MODE = 0.04  # of the fish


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
    n, low, high = sample.worth(sample.chosen)[0], sample.quantile(0.01), sample.quantile(0.99)
    for parts in (6, 10, 16):
        quarters = np.diff(sample.share_below(np.linspace(low, high, 4 * parts + 1)))
        fish = n * np.convolve(quarters, np.ones(4), "valid")  # in stretches that overlap
        fullest_below, fullest_above = np.maximum.accumulate(fish), np.maximum.accumulate(fish[::-1])[::-1]
        mode = np.minimum(fullest_below, fullest_above)
        is_beyond_chance = mode - fish > _DIP_ERRORS * np.sqrt(mode + fish)
        if ((fish < _DIP * mode) & is_beyond_chance & (mode > _LEAST_MODE * n)).any():
            return True
    return False


def judge(job: Job, gear: str = "") -> tuple[Judgement, Floats]:
    """The judgement of one gear's sample, and the central fit's class shares."""
    fitter = job.model.fitter
    assert fitter is not None
    sample, observed, n = fitter.samples[gear], fitter.resamples[gear].as_it_is, fitter.resamples[gear].effective_n
    shares = fitter.fit(job.model.centre, with_shares=True).shares[0, fitter.classes_of(gear)]
    starts = _joined((observed + shares) / 2, max(_LEAST_FISH_IN_CLASS / n, _LEAST_SHARE_IN_CLASS))
    seen, expected = (np.add.reduceat(x + STRAY / x.size, starts) for x in (observed, shares))
    deviance = max(float(2 * n * (special.rel_entr(seen, expected) - seen + expected).sum()), 0)
    df = max(seen.size - 1 - sum(split_name(name)[1] == gear for name in fitter.guess), 1)
    is_poor = (special.chdtrc(df, deviance) < _LEVEL and deviance > _LEAST_DEVIANCE * n) or has_two_modes(sample)
    return Judgement(status="poor" if is_poor else "ok", deviance=deviance, df=df), shares


def fitted_on_bound(job: Job) -> list[str]:
    """The parameters whose central fit ends on a bound."""
    p = job.model.centre.first()
    return [name for name in job.model.setup.fitted if p.get(name + FLAG)]


def _central_fit_on_bound(job: Job) -> Iterator[Notice]:
    """A gear as sharp as the fit allows is left out: any sample that starts abruptly gives one."""
    p, unit = job.model.centre.first(), job.model.setup.study.units.length
    if needs_no_fishing(job.model.centre.p)[0]:  # the gear that comes with no fishing means nothing
        yield messages.central_fit_unfished()
    elif fitted := {
        name: p[name] for name in fitted_on_bound(job) if split_name(name)[0] != "delta_C" or p[name] > _SHARP_GEAR
    }:
        yield messages.fit_on_bound(fitted, unit)


def _sizes_against_growth(sample: LengthSample, p: dict[str, float], unit: str) -> Iterator[Notice]:
    Linf, longest = p["Linf"], sample.quantile(0.99)
    mature = 1 - sample.share_below(np.array(p.get("Lm50", 0)))
    # Few mature fish in a catch that reaches up to Linf say that Lm50 is wrong, not that the fish are young.
    are_immature = mature < _FEW and longest < _NEAR_LINF * Linf
    if longest < _YOUNG * Linf or (are_immature and p["Lm50"] < Linf):
        yield messages.young_fish_only(longest, Linf, unit)
    largest = Linf * (1 + 3 * p.get("Linf_cv", 0))
    beyond = sample.counts[sample.edges[:-1] >= largest].sum()
    if beyond > max(_FEW * sample.counts.sum(), 1):
        yield messages.many_fish_beyond_growth(beyond, largest, unit)
    elif beyond:
        yield messages.fish_beyond_growth(beyond, largest, unit)


def _misfit(job: Job, gear: str, sample: LengthSample) -> Iterator[Notice]:
    if has_two_modes(sample):
        yield messages.two_modes()
    elif (verdict := judge(job, gear)[0]).status == "poor":
        yield messages.poor_fit(verdict.deviance, verdict.df)


def _too_few(sample: LengthSample) -> Iterator[Notice]:
    if (n := sample.counts.sum()) < _FEW_FISH and not sample.stated_n:
        yield messages.few_fish(n)
    elif sample.raising and not sample.stated_n:
        worth = n / sample.raising.variance_of_fish(sample.chosen)
        fish, factors = sample.raising.measured(sample.chosen).sum(axis=1), sample.raising.factors(sample.chosen)
        if round(worth) < _FEW_FISH:
            month = int(np.argmax(fish * factors**2))
            share = fish[month] * factors[month] / n
            yield messages.few_fish_after_raising(MONTH_NAMES[month], fish[month], share, worth)


def _of_gear(gear: str, notices: Iterable[Notice]) -> list[Notice]:
    return [notice.inside("gear", gear) if gear else notice for notice in notices]


def _gears_left_out(setup: Setup, samples: dict[str, LengthSample]) -> Iterator[Notice]:
    """Those that a shared sheet names, and that no gear's ``where`` takes."""
    wheres = [gear.lengths.where or {} for gear in setup.study.several_gears if gear.lengths]
    taken = {fold(str(label)) for where in wheres for labels in where.values() for label in np.atleast_1d(labels)}
    columns = {(x.account.file, header): names for x in samples.values() for header, names in x.gear_columns.items()}
    for (file, _), names in columns.items():
        left = [name for name in names if fold(name) not in taken]
        if 0 < len(left) < len(names):
            yield messages.gear_left_out(file, left)


def _of_the_gears(setup: Setup, samples: dict[str, LengthSample]) -> Iterator[Notice]:
    if setup.selection.is_dome:
        yield messages.dome_given(is_assumed="dome_sdlog" in setup.given and "dome_sdlog" not in setup.study.parameters)
    if not setup.study.gears:
        for header, names in samples[""].gear_columns.items():
            yield messages.gear_column(samples[""].account.file, header, names)
    if setup.gears and not setup.study.fits_domes:
        yield messages.large_fish_unseen()
    if len({tuple(sample.chosen) for sample in samples.values()} - {(ALL,)}) > 1:
        yield messages.gears_sampled_apart({gear: sample.chosen for gear, sample in samples.items()})
    counts = {gear: sample.counts.tolist() for gear, sample in samples.items()}
    if twins := [gear for gear, own in counts.items() if list(counts.values()).count(own) > 1]:
        yield messages.gears_share_a_sample(twins)
    yield from _gears_left_out(setup, samples)


def length_doubts(job: Job) -> Iterator[Notice]:
    """What the samples and the central fit say before any draw is made."""
    if not job.model.fitter:
        return
    samples, setup = job.model.fitter.samples, job.model.setup
    for gear, sample in samples.items():
        yield from _of_gear(gear, sample.notices)
    yield from _central_fit_on_bound(job)
    for gear, sample in samples.items():
        yield from _of_gear(gear, _misfit(job, gear, sample))
    with_largest_fish = max(samples.values(), key=lambda sample: sample.quantile(0.99))
    yield from _sizes_against_growth(with_largest_fish, job.model.centre.first(), setup.study.units.length)
    yield from _of_the_gears(setup, samples)
    for gear, own in sampled_studies(setup.study).items():
        if own.lengths and not own.lengths.steady and overweighs_lean_months(own, samples[gear], job.inputs.centre):
            notice = messages.lean_months_with_even_landings() if own.lengths.monthly_catch else messages.lean_months()
            yield from _of_gear(gear, [notice])
    for gear, sample in samples.items():
        yield from _of_gear(gear, _too_few(sample))


def _F_on_bound(draws: Readable, *, with_lowest: bool) -> Iterator[Notice]:
    """A bound is named if many draws end on it, or more than on the other."""
    on_bound = draws["F_M" + FLAG]
    low = float(np.mean(on_bound & (draws["F_M"] < 1))) if with_lowest else 0.0
    high = float(np.mean(on_bound & (draws["F_M"] > 1)))
    if low + high >= _MANY:
        at_lowest = low if low >= _MANY or low > high else 0.0
        at_highest = high if high >= _MANY or high >= low else 0.0
        yield messages.lengths_disagree(at_lowest, at_highest, F_M_BOUNDS[1])


def fit_notices(job: Job, draws: Readable) -> Iterator[Notice]:
    assert job.model.fitter is not None
    if job.model.fitter.shows_no_fishing:
        yield messages.no_fishing_shown()
    if "F_M" + FLAG in draws:
        yield from _F_on_bound(draws, with_lowest=not job.model.fitter.shows_no_fishing)
    fitted = [name for name in job.model.setup.fitted if split_name(name)[0] != "F_M"]
    if on_bound := [name for name in fitted if draws[name + FLAG].mean() >= _OFTEN]:
        yield messages.gear_unsettled(on_bound)
    if unsettled := int(draws[UNSETTLED].sum()):
        is_few = unsettled < _FEW * draws[UNSETTLED].size
        yield messages.few_fits_unsettled(unsettled) if is_few else messages.fit_unsettled(unsettled)
