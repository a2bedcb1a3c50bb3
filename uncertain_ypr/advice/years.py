"""The years after each option is taken up, and what they are worth."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..arrays import Columns, Floats
from ..models.compiled import CompiledCurves
from ..models.model import require_finite
from ..models.paths import follow_change
from ..models.recruitment import steady_recruitment
from ..runner import Runner
from ..summary.advice import Gain, Path
from .ensemble import Ensemble, Trial, over_today, weighted_quantiles
from .measures import Measure

HORIZON = 50
OTHER_PHASE = 3  # years: the phased change that is set beside a sudden one
_LEAST_LIMIT = 0.05  # of the unfished spawners
_SETTLED = 1e-3
_LEVELS = [0.05, 0.5, 0.95]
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


def follow(ensemble: Ensemble, measure: Measure, phase_in: int, years: int) -> Years:
    """Effort and gear move in equal steps. A candidate's regulations come at once."""
    today, trial = Trial(ensemble), Trial(ensemble, measure.jobs)
    F_today, shares = today.column("F"), np.arange(1, max(phase_in, 1) + 1) / max(phase_in, 1)
    F, planned = (
        (F_today, F_today) if measure.is_today else (trial.realised * measure.effort, trial.unit * measure.effort)
    )
    parts = []
    for index, (old, new) in enumerate(zip(today.curves, trial.curves, strict=True)):
        assert isinstance(old, CompiledCurves) and isinstance(new, CompiledCurves)
        own, stock = ensemble.scenario == index, new.stock
        gears = [trial.gear(stock, measure.gear)] * shares.size
        if measure.gear is not None and stock.setup.has_lever:
            first, last = (stock.convert(x, stock.gear_name, "C50") for x in (stock.current_gear, gears[0]))
            gears[:-1] = [stock.gear("C50", first + share * (last - first)) for share in shares[:-1]]
        steps = [(F_today[own] + share * (F - F_today)[own], gear) for share, gear in zip(shares, gears, strict=True)]
        found = follow_change(old, new, steps, years, ensemble.has_spr)
        landed, value, spawners = (require_finite("the years after a change", x, stock) for x in found)
        limit = np.full(stock.n, ensemble.settings.spr_limit)
        parts.append(
            (landed, value, spawners < np.maximum(limit * steady_recruitment(stock, limit), _LEAST_LIMIT)[:, None])
        )
    done = np.minimum(np.arange(1, years + 1) / shares.size, 1)
    effort = (1 + done * over_today(planned[:, None], F_today)) * measure.open_share
    return Years(*map(np.concatenate, zip(*parts, strict=True)), effort)  # type: ignore[call-arg]


def _profit(ensemble: Ensemble, years: Years) -> Floats:
    """Value less cost, in the unit of value."""
    cost = 0.0 if ensemble.cost_share is None else (ensemble.cost_share * ensemble.value_today)[:, None]
    return np.asarray(years.value - cost * np.nan_to_num(years.effort, posinf=0))


def _summarise(ensemble: Ensemble, task: tuple[Measure, int]) -> Columns:
    settings, weights = ensemble.settings, ensemble.weights
    years = follow(ensemble, *task, max(settings.years or 0, HORIZON))
    ratios = 1 + over_today(years.landed, ensemble.ypr_today)
    counted = settings.years or HORIZON
    found: Columns = {
        "quantiles": weighted_quantiles(ratios, weights, _LEVELS),
        "mean": ((weights * ensemble.worth_today)[:, None] * years.landed).sum(axis=0),
        "risk": np.round((weights[:, None] * years.breach).sum(axis=0), 12),
        "worth": (
            _profit(ensemble, years)[:, :counted] * (1 + settings.discount_rate) ** -np.arange(1.0, counted + 1)
        ).sum(axis=1),
    }
    if ensemble.catch is not None:
        found["catch"] = weighted_quantiles(ratios * ensemble.catch[:, None], weights, _LEVELS)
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


def _gain(ensemble: Ensemble, difference: Floats) -> Gain:
    weights = ensemble.weights
    ratios = np.divide(
        difference, ensemble.value_today, out=np.where(difference > 0, np.inf, 0), where=ensemble.value_today > 0
    )
    q05, q50, q95 = weighted_quantiles(ratios, weights, _LEVELS)
    mean, p_positive = weights @ (ensemble.value_worth * difference), round(float(weights @ (ratios > _EVEN)), 12)
    gain = Gain(mean=float(mean), q05=q05, q50=q50, q95=q95, p_positive=p_positive)
    if ensemble.revenue is None:
        return gain
    return gain.but(amount=float(weighted_quantiles(ratios * ensemble.revenue, weights, [0.5])[0]))


def paths(runner: Runner, ensemble: Ensemble, tasks: Sequence[tuple[Measure, int]]) -> list[tuple[Path, Gain | None]]:
    """For each measure with its years of phasing in. The first must be today's, against which gains are taken."""
    distinct = [task for i, task in enumerate(tasks) if task not in tasks[:i]]
    results = list(runner.map("Advice: the years after", _summarise, ensemble, distinct))
    means = [found["mean"] for found in results]
    ends = [year for mean in means for year in milestones(mean) if year and year <= HORIZON]
    n = ensemble.settings.years or max(
        [years_to_settle([x[key] for x in results for key in ("mean", "quantiles", "risk")]), *ends]
    )
    listed = []
    for task in tasks:
        found = results[distinct.index(task)]
        (q05, q50, q95), (break_even, payback) = found["quantiles"][:, :n].tolist(), milestones(found["mean"])
        path = Path(
            year=list(range(1, n + 1)), yield_q05=q05, yield_q50=q50, yield_q95=q95,
            yield_mean=found["mean"][:n].tolist(),
            risk=found["risk"][:n].tolist() if ensemble.has_spr else [None] * n,
            phase_in=task[1],
            first_year_yield=found["mean"][0], break_even_year=break_even, payback_year=payback,
        )  # fmt: skip
        if "catch" in found:
            path = path.but(
                **dict(zip(("catch_q05", "catch_q50", "catch_q95"), found["catch"][:, :n].tolist(), strict=True))
            )
        listed.append((path, _gain(ensemble, found["worth"] - results[0]["worth"]) if ensemble.has_money else None))
    return listed
