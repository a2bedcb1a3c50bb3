"""The fishery's total in the years after each option is taken up, and what those years are worth."""

from collections.abc import Sequence

import numpy as np

from uncertain_ypr.inputs.schema import AdviceSettings
from uncertain_ypr.models.curves.paths import Start
from uncertain_ypr.runner import Runner, Stage
from uncertain_ypr.summary.advice import Gain, Milestones, Path
from uncertain_ypr.support.arrays import Columns, Floats
from uncertain_ypr.support.once import once

from .figures import CATCH
from .fleet import Fleet, RiskOfAny
from .measure import TODAY
from .sampled_stock import SampledStock
from .transition import Phasing, Years, follow, starts_of
from .weighted import (
    RANGE_AND_MEDIAN,
    SAME_YIELD,
    chance,
    over_today,
    weighted_quantile,
    weighted_quantiles,
    weighted_sum,
)

HORIZON = 50
_SETTLED = 1e-3
_FEWEST_YEARS = 5
_MOST_RATIO = 1e12  # stands for a catch in place of none


def can_follow(fleet: Fleet) -> bool:
    """It needs today's fishing, real time, and models whose ages can be seen."""
    stocks = [part.stock for part in fleet.parts]
    return all(stock.lands_today and not stock.plan.menu.per_M and not stock.plan.is_opaque for stock in stocks)


def _discounted(stock: SampledStock, years: Years) -> Floats:
    """Each draw's sum of value less cost, in the unit of value."""
    settings, cost_share = stock.plan.settings, stock.money.cost_share
    profit, counted = years.value, settings.years or HORIZON
    if cost_share is not None:
        profit = profit - (cost_share * stock.value.today)[:, None] * np.nan_to_num(years.effort, posinf=0)
    discount = (1 + settings.discount_rate) ** -np.arange(1.0, counted + 1)
    return np.asarray((profit[:, :counted] * discount).sum(axis=1))


class _Outlook:
    """A fishery with today's steady states, which each worker works out once for all the paths."""

    def __init__(self, fleet: Fleet) -> None:
        self.fleet = fleet

    @once
    def starts(self) -> list[list[Start]]:
        return [starts_of(part.stock) for part in self.fleet.parts]

    def total(self, phasing: Phasing) -> Columns:
        """By year, over today's. ``worth`` is each draw's discounted profit, on the scale of the means."""
        fleet, count = self.fleet, max(self.fleet.settings.years or 0, HORIZON)
        ratios, mean, worth = (
            np.ones((fleet.weights.size, count), order="F"),
            np.zeros(count),
            np.zeros(fleet.weights.size),
        )
        mean_today = value_today = 0.0
        risk = RiskOfAny(fleet)
        for part, starts in zip(fleet.parts, self.starts, strict=True):
            stock, share = part.stock, part.of_value
            years = follow(stock, starts, phasing, count)
            if fleet.is_mix:
                landed, today, weights = years.value, stock.value.today, share.by_row * stock.value.worth
            else:
                landed, today, weights = years.landed, stock.weight.today, share.by_row * stock.yield_worth
            ratios += share.times(part.by_draw(over_today(landed, today)))
            mean += weighted_sum(landed, weights)
            mean_today += float(weighted_sum(today, weights))
            worth += share.by_draw * (stock.value.worth * _discounted(stock, years))[part.rows]
            value_today += float(weighted_sum(stock.value.worth * stock.value.today, share.by_row))
            risk.add(part, years.breach)
        found = {
            "quantiles": weighted_quantiles(ratios, fleet.weights, RANGE_AND_MEDIAN),
            "mean": mean / mean_today,
            "risk": risk.total(),
            "worth": worth / (value_today or 1.0),
        }
        if not fleet.is_mix and (catch := fleet.parts[0].stock.money.catch) is not None:
            found["catch"] = weighted_quantiles(ratios * catch[:, None], fleet.weights, RANGE_AND_MEDIAN)
        return found


def _stays_from(margin: Floats) -> int | None:
    """The first year from which a margin is never below zero."""
    if margin[-1] < -SAME_YIELD:
        return None
    below = np.flatnonzero(margin < -SAME_YIELD)
    return int(below[-1]) + 2 if below.size else 1


def milestones(ratios: Floats) -> tuple[int | None, int | None]:
    """The years of break-even and of payback. Beyond the last year, yield stays as it is then."""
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
    """The same for all paths: until each has passed its milestones, and has come close to its end."""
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
    path = Path(
        year=list(range(1, n + 1)),
        yield_q05=q05,
        yield_q50=q50,
        yield_q95=q95,
        yield_mean=total["mean"][:n].tolist(),
        risk=total["risk"][:n].tolist() if has_spr else [None] * n,
        phase_in=phase_in,
        median=_milestones_of(_median(total)),
        **_milestones_of(total["mean"]).given(),
    )
    return path.but(**dict(zip(CATCH, total["catch"][:, :n].tolist(), strict=True))) if "catch" in total else path


def _gain(fleet: Fleet, difference: Floats) -> Gain:
    """From each draw's gain on the scale of the means. Quantiles are in years of the draw's own revenue."""
    ratios = difference
    if not fleet.is_mix:  # the draws of a mix are already shares of its revenue
        value = fleet.parts[0].stock.value
        today = value.worth * value.today
        ratios = np.divide(difference, today, out=np.where(difference > 0, np.inf, 0), where=today > 0)
    q05, q50, q95 = weighted_quantiles(ratios, fleet.weights, RANGE_AND_MEDIAN)
    mean, p_positive = weighted_sum(difference, fleet.weights), chance(ratios > SAME_YIELD, fleet.weights)
    gain = Gain(mean=float(mean), q05=q05, q50=q50, q95=q95, p_positive=float(p_positive))
    if fleet.revenue is None:
        return gain
    return gain.but(amount=float(weighted_quantile(ratios * fleet.revenue, fleet.weights, 0.5)))


def paths(runner: Runner, fleet: Fleet, phasings: Sequence[Phasing]) -> list[tuple[Path, Gain | None]]:
    """Each one's path and, where the study has money, its gain over no change."""
    distinct = [Phasing(TODAY, 0)]
    for phasing in phasings:
        if phasing not in distinct:
            distinct.append(phasing)
    totals = list(runner.map(Stage.YEARS, _Outlook.total, _Outlook(fleet), distinct))
    n, has_spr = _years_shown(totals, fleet.settings), all(part.stock.plan.has_spr for part in fleet.parts)
    found = []
    for phasing in phasings:
        total = totals[distinct.index(phasing)]
        gain = _gain(fleet, total["worth"] - totals[0]["worth"]) if fleet.has_money else None
        found.append((_path(total, phasing.phase_in, n, has_spr=has_spr), gain))
    return found
