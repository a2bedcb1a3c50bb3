"""The years after each option is taken up, and what they are worth."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from uncertain_ypr.inputs.schema import AdviceSettings
from uncertain_ypr.models.compiled import CompiledCurves
from uncertain_ypr.models.model import require_finite
from uncertain_ypr.models.paths import Start, follow_change, stay
from uncertain_ypr.models.recruitment import steady_recruitment
from uncertain_ypr.runner import Runner, Stage
from uncertain_ypr.summary.advice import Gain, Path
from uncertain_ypr.support.arrays import Columns, Floats

from .ensemble import Ensemble, Trial, over_today, weighted_quantiles
from .measures import Measure

HORIZON = 50
OTHER_PHASE = 3  # years: the phased change that is set beside a sudden one
_LEAST_LIMIT = 0.05  # of the unfished spawners
_SETTLED = 1e-3
LEVELS = [0.05, 0.5, 0.95]
_EVEN = 1e-6  # a yield this close to today's equals it


class Years(NamedTuple):
    """A row for each draw and a column for each year. ``effort`` is over today's."""

    landed: Floats
    value: Floats
    breach: Floats
    effort: Floats


def can_follow(ensemble: Ensemble) -> bool:
    """It needs today's fishing, real time, and a model whose ages can be seen."""
    is_hidden = any(job.model.type.is_opaque for job in ensemble.jobs)
    return ensemble.yardstick == "today" and not ensemble.measures.per_M and not is_hidden


def _starts(ensemble: Ensemble) -> list[Start]:
    if not ensemble.starts:
        curves = (x for x in Trial(ensemble).curves if isinstance(x, CompiledCurves))
        ensemble.starts[:] = [Start.of(x, ensemble.has_spr) for x in curves]
    return ensemble.starts


def follow(ensemble: Ensemble, measure: Measure, phase_in: int, years: int) -> Years:
    """Effort and gear move in equal steps. A candidate's regulations come at once."""
    starts, trial = _starts(ensemble), Trial(ensemble, measure.jobs)
    F_today = np.concatenate([start.curves.stock.p["F"] for start in starts])
    shares = np.arange(1, max(phase_in, 1) + 1) / max(phase_in, 1)
    F, planned = (
        (F_today, F_today) if measure.is_today else (trial.realised * measure.effort, trial.unit * measure.effort)
    )
    parts = []
    for index, (old, new) in enumerate(zip(starts, trial.curves, strict=True)):
        assert isinstance(new, CompiledCurves)
        own, stock = ensemble.scenario == index, new.stock
        gears = [trial.gear(stock, measure.gear)] * shares.size
        if measure.gear is not None and stock.setup.has_lever:
            first, last = (stock.convert(x, stock.gear_name, "C50") for x in (stock.current_gear, gears[0]))
            gears[:-1] = [stock.gear("C50", first + share * (last - first)) for share in shares[:-1]]
        steps = [(F_today[own] + share * (F - F_today)[own], gear) for share, gear in zip(shares, gears, strict=True)]
        if measure.is_today and not stock.setup.has_recruitment:
            found = stay(old, years)
        else:
            found = follow_change(old, new, steps, years, ensemble.jobs[index].model.type.clock)
        landed, value, spawners = (require_finite("the years after a change", x, stock) for x in found)
        limit = np.full(stock.n, ensemble.settings.spr_limit)
        parts.append(
            (landed, value, spawners < np.maximum(limit * steady_recruitment(stock, limit), _LEAST_LIMIT)[:, None])
        )
    done = np.minimum(np.arange(1, years + 1) / shares.size, 1)
    effort = (1 + done * over_today(planned[:, None], F_today)) * measure.open_share
    return Years(*map(np.concatenate, zip(*parts, strict=True)), effort)  # type: ignore[call-arg]


def discounted(ensemble: Ensemble, years: Years) -> Floats:
    """Each draw's sum of value less cost, in the unit of value."""
    cost = 0.0 if ensemble.cost_share is None else (ensemble.cost_share * ensemble.value_today)[:, None]
    profit, counted = years.value - cost * np.nan_to_num(years.effort, posinf=0), ensemble.settings.years or HORIZON
    return np.asarray(
        (profit[:, :counted] * (1 + ensemble.settings.discount_rate) ** -np.arange(1.0, counted + 1)).sum(axis=1)
    )


def _summarise(ensemble: Ensemble, task: tuple[Measure, int]) -> Columns:
    settings, weights = ensemble.settings, ensemble.weights
    years = follow(ensemble, *task, max(settings.years or 0, HORIZON))
    ratios = 1 + over_today(years.landed, ensemble.ypr_today)
    found: Columns = {
        "quantiles": weighted_quantiles(ratios, weights, LEVELS),
        "mean": ((weights * ensemble.worth_today)[:, None] * years.landed).sum(axis=0),
        "risk": np.round((weights[:, None] * years.breach).sum(axis=0), 12),
        "worth": discounted(ensemble, years),
    }
    if ensemble.catch is not None:
        found["catch"] = weighted_quantiles(ratios * ensemble.catch[:, None], weights, LEVELS)
    return found


def _stays_from(margin: Floats) -> int | None:
    """The first year from which a margin is never below zero."""
    below = np.flatnonzero(margin < -_EVEN)
    return None if margin[-1] < -_EVEN else int(below[-1]) + 2 if below.size else 1


def milestones(mean: Floats) -> tuple[int | None, int | None]:
    """The years of break-even and of payback. Beyond the last year, yield stays as it is then."""
    total, surplus = np.cumsum(mean - 1), mean[-1] - 1
    payback = _stays_from(total / np.arange(1, mean.size + 1)) if surplus >= -_EVEN else None
    if payback is None and surplus > _EVEN:
        payback = mean.size + int(np.ceil(-total[-1] / surplus))
    return _stays_from(mean - 1), payback


def years_to_settle(series: Sequence[Floats]) -> int:
    """Until every series has come close to its end, and at least five."""
    moving = [np.abs(np.nan_to_num(x, posinf=0) - np.nan_to_num(x[..., -1:], posinf=0)) > _SETTLED for x in series]
    last = np.flatnonzero(np.vstack(moving).any(axis=0))
    return int(min(max(last[-1] + 2 if last.size else 0, 5), HORIZON))


def gain_of(ratios: Floats, mean: float, weights: Floats, revenue: Floats | None) -> Gain:
    """``ratios`` are each draw's gain over its revenue today."""
    q05, q50, q95 = weighted_quantiles(ratios, weights, LEVELS)
    gain = Gain(mean=mean, q05=q05, q50=q50, q95=q95, p_positive=round(float(weights @ (ratios > _EVEN)), 12))
    return gain if revenue is None else gain.but(amount=float(weighted_quantiles(ratios * revenue, weights, [0.5])[0]))


def _gain(ensemble: Ensemble, difference: Floats) -> Gain:
    ratios = np.divide(
        difference, ensemble.value_today, out=np.where(difference > 0, np.inf, 0), where=ensemble.value_today > 0
    )
    mean = float(ensemble.weights @ (ensemble.value_worth * difference))
    return gain_of(ratios, mean, ensemble.weights, ensemble.revenue)


def as_paths(results: Sequence[Columns], phases: Sequence[int], settings: AdviceSettings, has_spr: bool) -> list[Path]:
    """All end in the same year."""
    ends = [year for found in results for year in milestones(found["mean"]) if year and year <= HORIZON]
    n = settings.years or max(
        [years_to_settle([x[key] for x in results for key in ("mean", "quantiles", "risk")]), *ends]
    )
    listed = []
    for found, phase_in in zip(results, phases, strict=True):
        (q05, q50, q95), (break_even, payback) = found["quantiles"][:, :n].tolist(), milestones(found["mean"])
        path = Path(
            year=list(range(1, n + 1)), yield_q05=q05, yield_q50=q50, yield_q95=q95,
            yield_mean=found["mean"][:n].tolist(), risk=found["risk"][:n].tolist() if has_spr else [None] * n,
            phase_in=phase_in, first_year_yield=found["mean"][0], break_even_year=break_even, payback_year=payback,
        )  # fmt: skip
        catches = zip(("catch_q05", "catch_q50", "catch_q95"), found.get("catch", ()), strict=False)
        listed.append(path.but(**{key: x[:n].tolist() for key, x in catches}))
    return listed


def paths(runner: Runner, ensemble: Ensemble, tasks: Sequence[tuple[Measure, int]]) -> list[tuple[Path, Gain | None]]:
    """For each measure with its years of phasing in. The first must be today's, against which gains are taken."""
    distinct = [task for i, task in enumerate(tasks) if task not in tasks[:i]]
    found = list(runner.map(Stage.YEARS, _summarise, ensemble, distinct))
    results = [found[distinct.index(task)] for task in tasks]
    listed = as_paths(results, [years for _, years in tasks], ensemble.settings, ensemble.has_spr)
    return [
        (path, _gain(ensemble, x["worth"] - results[0]["worth"]) if ensemble.has_money else None)
        for path, x in zip(listed, results, strict=True)
    ]
