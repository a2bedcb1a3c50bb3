"""The fishery's total in the years after each option is taken up, and what those years are worth."""

from collections.abc import Sequence

import numpy as np

from uncertain_ypr.advice.plan.measure import TODAY
from uncertain_ypr.advice.sample.fishery import RiskOfAny, SampledFishery
from uncertain_ypr.advice.sample.species import SampledSpecies
from uncertain_ypr.advice.weighted import (
    RANGE_AND_MEDIAN,
    SAME_YIELD,
    chance,
    over_today,
    weighted_quantile,
    weighted_quantiles,
    weighted_sum,
)
from uncertain_ypr.inputs.schema import AdviceSettings
from uncertain_ypr.models.curves.paths import Start
from uncertain_ypr.runner import Runner, Stage
from uncertain_ypr.summary.advice import Gain, Milestones, Path
from uncertain_ypr.support.arrays import Columns, Floats
from uncertain_ypr.support.once import once

from .transition import Phasing, Years, follow, starts_of

HORIZON = 50
_SETTLED = 1e-3
_FEWEST_YEARS = 5
_MOST_RATIO = 1e12  # stands for a catch in place of none


def can_follow(fishery: SampledFishery) -> bool:
    """The years need today's fishing, time in years, and models whose ages can be seen."""
    return all(
        x.sample.lands_today and not x.sample.plan.per_M and not x.sample.plan.is_opaque for x in fishery.species
    )


def _discounted(sample: SampledSpecies, years: Years) -> Floats:
    """Return each row's discounted sum of value less cost, in the unit of value."""
    settings = sample.plan.settings
    profit, counted = years.value, settings.years or HORIZON
    if sample.cost_share is not None:
        profit = profit - (sample.cost_share * sample.value.today)[:, None] * years.effort
    discount = (1 + settings.discount_rate) ** -np.arange(1.0, counted + 1)
    return np.asarray((profit[:, :counted] * discount).sum(axis=1))


class _Outlook:
    """A fishery with today's steady states, which each worker works out once for all the paths."""

    def __init__(self, fishery: SampledFishery) -> None:
        self.fishery = fishery

    @once
    def starts(self) -> list[list[Start]]:
        return [starts_of(species.sample) for species in self.fishery.species]

    def total(self, phasing: Phasing) -> Columns:
        """Return the fishery's total over today's, and its risk, by year.

        ``worth`` is each draw's discounted profit, on the scale of the means.
        """
        fishery, total = self.fishery, self.fishery.plan.contents.total
        count, size = max(fishery.plan.settings.years or 0, HORIZON), fishery.weights.size
        ratios, mean, worth = np.ones((size, count), order="F"), np.zeros(count), np.zeros(size)
        mean_today = value_today = 0.0
        risk = RiskOfAny(fishery)
        for species, starts in zip(fishery.species, self.starts, strict=True):
            sample, share = species.sample, species.share_of(total)
            years = follow(sample, starts, phasing, count)
            landed, today = years.landed if total == "weight" else years.value, sample.landings(total).today
            weights = share.by_row * sample.worth(total)
            ratios += share.times(species.by_draw(over_today(landed, today)))
            mean += weighted_sum(landed, weights)
            mean_today += float(weighted_sum(today, weights))
            worth += species.of_value.by_draw * (sample.value.worth * _discounted(sample, years))[species.rows]
            value_today += float(weighted_sum(sample.value.worth * sample.value.today, species.of_value.by_row))
            risk.add(species, years.breach)
        found = {
            "quantiles": weighted_quantiles(ratios, fishery.weights, RANGE_AND_MEDIAN),
            "mean": mean / mean_today,
            "risk": risk.total(),
            "worth": worth / (value_today or 1.0),
        }
        if fishery.catch is not None:
            found["catch"] = weighted_quantiles(ratios * fishery.catch[:, None], fishery.weights, RANGE_AND_MEDIAN)
        return found


def _stays_from(margin: Floats) -> int | None:
    """The first year from which a margin is never below zero."""
    if margin[-1] < -SAME_YIELD:
        return None
    below = np.flatnonzero(margin < -SAME_YIELD)
    return int(below[-1]) + 2 if below.size else 1


def milestones(ratios: Floats) -> tuple[int | None, int | None]:
    """Return the years of break-even and of payback. Beyond the last year, yield stays as it is then."""
    total, surplus = np.cumsum(ratios - 1), ratios[-1] - 1
    payback = _stays_from(total / np.arange(1, ratios.size + 1)) if surplus >= -SAME_YIELD else None
    if payback is None and surplus > SAME_YIELD:
        payback = ratios.size + int(np.ceil(-total[-1] / surplus))
    return _stays_from(ratios - 1), payback


def _median(total: Columns) -> Floats:
    return np.asarray(np.minimum(total["quantiles"][1], _MOST_RATIO))


def _milestones_of(ratios: Floats) -> Milestones:
    break_even, payback = milestones(ratios)
    return Milestones(first_year_yield=ratios[0], break_even_year=break_even, payback_year=payback)


def _years_shown(totals: Sequence[Columns], settings: AdviceSettings) -> int:
    """Return the number of years after which every path has passed its milestones and has settled."""
    if settings.years:
        return settings.years
    series = np.nan_to_num(
        np.vstack([total[key] for total in totals for key in ("mean", "quantiles", "risk")]), posinf=0
    )
    moving = np.flatnonzero((np.abs(series - series[:, -1:]) > _SETTLED).any(axis=0))
    settled = int(min(moving[-1] + 2, HORIZON)) if moving.size else 0
    lines = [line for total in totals for line in (total["mean"], _median(total))]
    passed = [year for line in lines for year in milestones(line) if year and year <= HORIZON]
    return max(_FEWEST_YEARS, settled, *passed)


def _path(total: Columns, phase_in: int, n: int, *, has_spr: bool) -> Path:
    q05, q50, q95 = total["quantiles"][:, :n].tolist()
    of_mean = _milestones_of(total["mean"])
    path = Path(
        year=list(range(1, n + 1)),
        yield_q05=q05,
        yield_q50=q50,
        yield_q95=q95,
        yield_mean=total["mean"][:n].tolist(),
        risk=total["risk"][:n].tolist() if has_spr else [None] * n,
        phase_in=phase_in,
        median=_milestones_of(_median(total)),
        first_year_yield=of_mean.first_year_yield,
        break_even_year=of_mean.break_even_year,
        payback_year=of_mean.payback_year,
    )
    if "catch" not in total:
        return path
    low, median, high = total["catch"][:, :n].tolist()
    return path.but(catch_q05=low, catch_q50=median, catch_q95=high)


def _gain(fishery: SampledFishery, difference: Floats) -> Gain:
    """``difference`` is each draw's gain on the scale of the means. The quantiles are in years of its own revenue."""
    today = fishery.value_today
    ratios = np.divide(difference, today, out=np.where(difference > 0, np.inf, 0), where=today > 0)
    q05, q50, q95 = weighted_quantiles(ratios, fishery.weights, RANGE_AND_MEDIAN)
    mean, p_positive = weighted_sum(difference, fishery.weights), chance(ratios > SAME_YIELD, fishery.weights)
    gain = Gain(mean=float(mean), q05=q05, q50=q50, q95=q95, p_positive=float(p_positive))
    if fishery.revenue is None:
        return gain
    return gain.but(amount=float(weighted_quantile(ratios * fishery.revenue, fishery.weights, 0.5)))


def paths(runner: Runner, fishery: SampledFishery, phasings: Sequence[Phasing]) -> list[tuple[Path, Gain | None]]:
    """Return each change's path through the years and, where the study has money, its gain over no change."""
    distinct = [Phasing(TODAY, 0)]
    for phasing in phasings:
        if phasing not in distinct:
            distinct.append(phasing)
    totals = list(runner.map(Stage.YEARS, _Outlook.total, _Outlook(fishery), distinct))
    n, has_spr = _years_shown(totals, fishery.plan.settings), all(species.has_spr for species in fishery.plan.species)
    found = []
    for phasing in phasings:
        total = totals[distinct.index(phasing)]
        gain = _gain(fishery, total["worth"] - totals[0]["worth"]) if fishery.has_money else None
        found.append((_path(total, phasing.phase_in, n, has_spr=has_spr), gain))
    return found
