"""Score measures on fresh draws."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from uncertain_ypr.models.job import Job
from uncertain_ypr.runner import Runner, Stage
from uncertain_ypr.summary.advice import Score, YieldChange
from uncertain_ypr.summary.grids import Surface
from uncertain_ypr.summary.lengths import Quantiles
from uncertain_ypr.support.arrays import Columns, Flags, Floats, take

from .ensemble import REGRET_QUANTILE, Ensemble, Trial, over_today, weighted_quantiles
from .measures import Measure

_CHANGE = {"q05": "yield_change_q05", "q50": "yield_change_q50", "q95": "yield_change_q95", "p_loss": "p_loss"}
SURFACE = (
    "mean_ypr", "q05_ypr", "median_spr", "risk", "mean_regret", "worst_regret", "q95_regret", "mean_yield",
    *_CHANGE.values(),
)  # fmt: skip
_FURTHER = ("mean_value", "mean_profit", "p_collapse")  # where the study has what they need; then the catch
SAME_YIELD = 1e-6  # more than the error of any yield


class _Task(NamedTuple):
    """With ``keeps_F``, today's effort leaves each draw's F as it is."""

    efforts: Floats
    gear: float | None
    jobs: list[Job] | None
    keeps_F: bool
    by_scenario: bool
    open_share: float = 1.0


def _summarise(weights: Floats, rows: Columns) -> Floats:
    shares, regret = weights[:, None] / weights.sum(), rows["regret"]

    def mean(values: Floats | Flags) -> Floats:
        return np.asarray((shares * values).sum(axis=0))

    def optional(key: str) -> Floats:
        return mean(rows[key]) if key in rows else np.full(regret.shape[1], np.nan)

    def quantiles(key: str, *levels: float) -> Floats:
        return (
            weighted_quantiles(rows[key], weights, levels)
            if key in rows
            else np.full((len(levels), regret.shape[1]), np.nan)
        )

    return np.array(
        [
            mean(rows["ypr"]),
            *quantiles("ypr", 0.05),
            *quantiles("spr", 0.5),
            np.round(mean(rows["breach"]), 12),
            mean(regret),
            regret[weights > 0].max(axis=0),
            *quantiles("regret", REGRET_QUANTILE),
            mean(rows["scaled"]) / (mean(rows["yardstick"]).item() or np.nan),
            *quantiles("change", 0.05, 0.5, 0.95),
            np.round(mean(rows["change"] < -SAME_YIELD), 12),
            *(optional(key) / (optional("value_yardstick")[0] or np.nan) for key in ("value", "profit")),
            np.round(optional("collapse"), 12),
            *quantiles("catch", 0.05, 0.5, 0.95),
        ]
    )


def _score(ensemble: Ensemble, task: _Task) -> Columns:
    """The figures of ``SURFACE`` and ``_FURTHER`` at each effort, for the mixture and, if asked, for each scenario."""
    trial, gear, worth = Trial(ensemble, task.jobs), task.gear, ensemble.worth[:, None]
    F = np.outer(trial.realised, task.efforts)
    if task.keeps_F:
        F[:, task.efforts == ensemble.measures.current_effort] = trial.column("F")[:, None]
    outcome = trial.outcome(F, gear, with_spr=True)
    rows: Columns = {"ypr": outcome.ypr, "regret": ensemble.regret(outcome.landed), "scaled": worth * outcome.landed}
    rows |= {
        "change": over_today(outcome.landed, ensemble.ypr_today),
        "yardstick": worth * ensemble.yardstick_ypr[:, None],
    }
    if outcome.spr is not None:
        rows |= {"spr": outcome.spr, "breach": outcome.spr < ensemble.settings.spr_limit}
    else:
        rows["breach"] = trial.limits(F.max(axis=1), gear) < F
    if ensemble.has_recruitment:
        rows["collapse"] = outcome.recruits == 0
    if ensemble.has_money:
        yardstick = ensemble.value_today if ensemble.yardstick == "today" else ensemble.best_value
        rows |= {
            "value": ensemble.value_worth[:, None] * outcome.value,
            "value_yardstick": (ensemble.value_worth * yardstick)[:, None],
        }
    if ensemble.cost_share is not None:
        rows["profit"] = trial.profit(outcome.value, task.efforts * task.open_share)
        if task.keeps_F and not ensemble.measures.scales_effort and task.efforts.size == 1:  # each draw keeps its own F
            rows["profit"] = rows["value"] - ensemble.cost_share[:, None] * rows["value_yardstick"]
    if ensemble.catch is not None and task.efforts.size == 1:
        rows["catch"] = ensemble.catch[:, None] * (1 + rows["change"])
    found = {"mixture": _summarise(ensemble.weights, rows)}
    for index in range(len(ensemble.jobs) * task.by_scenario):
        own = ensemble.scenario == index
        found[str(index)] = _summarise(np.ones(own.sum()), take(rows, own))
    return found


def is_safe(ensemble: Ensemble, risk: Floats, median_spr: Floats) -> Floats:
    settings = ensemble.settings
    safe = (
        (risk <= settings.risk) & (median_spr >= settings.spr_target) if ensemble.has_spr else risk <= settings.p_star
    )
    return np.asarray(safe)


def _figures(ensemble: Ensemble, values: Floats, n: int) -> Score:
    found = dict(zip(SURFACE, values[:, 0].tolist(), strict=False))
    change = YieldChange(**{key: found.pop(layer) for key, layer in _CHANGE.items()})
    risk = low = high = found["risk"]
    if ensemble.n > 1:
        low, high = map(float, stats.binomtest(round(risk * n), n).proportion_ci(method="wilson"))
    safe, change_today = (
        bool(is_safe(ensemble, risk, found["median_spr"])),
        change if ensemble.yardstick == "today" else None,
    )
    figures = Score(**found, yield_change=change_today, risk_low=low, risk_high=high, safe=safe)
    *further, q05, q50, q95 = values[len(SURFACE) :, 0].tolist()
    figures = figures.but(**{key: x for key, x in zip(_FURTHER, further, strict=True) if not math.isnan(x)})
    figures = figures.but(catch=Quantiles(q05=q05, q50=q50, q95=q95)) if math.isfinite(q95) else figures
    if ensemble.has_spr:
        return figures
    return figures.but(
        risk=None, risk_low=None, risk_high=None, p_above_F_01=risk, p_above_F_01_low=low, p_above_F_01_high=high
    )


def score(
    runner: Runner, ensemble: Ensemble, measures: Sequence[Measure], names: Sequence[str] = ()
) -> list[tuple[Score, dict[str, Score]]]:
    """Each measure's figures, on the mixture and in each of the scenarios that ``names`` lists."""
    tasks = [_Task(np.array([m.effort]), m.gear, m.jobs, m.is_today, bool(names), m.open_share) for m in measures]
    counts = np.bincount(ensemble.scenario)
    return [
        (
            _figures(ensemble, found["mixture"], int(counts.min())),
            {name: _figures(ensemble, found[str(i)], int(counts[i])) for i, name in enumerate(names)},
        )
        for found in runner.map(Stage.OPTIONS, _score, ensemble, tasks)
    ]


def surface(runner: Runner, ensemble: Ensemble, options: Sequence[Measure], gear_is_known: bool) -> Surface:
    """The box for the map and the sliders. Its axes pass through every option, so that they agree with the table.

    Today's gear has a row of its own, which is ``today_row``. Unless ``gear_is_known``, it is each draw's own.
    """
    measures = ensemble.measures
    efforts = np.unique([*measures.grid, *(option.effort for option in options)])
    stride = 2 if measures.gears.size > 40 else 1
    chosen = {*measures.gears[::stride].tolist(), float(measures.gears[-1]), *(option.gear for option in options)}
    rows = [
        (gear, gear) for gear in chosen if gear is not None and not (gear_is_known and gear == measures.current_gear)
    ]
    places: list[tuple[float, float | None]] = [*sorted(rows)]
    today_row = None
    if measures.current_gear is not None:
        today_row = sum(place <= measures.current_gear for place, _ in places)
        places.insert(today_row, (measures.current_gear, None))
    tasks = [_Task(efforts, gear, None, gear is None and measures.has_today, False) for _, gear in places]
    values = np.array([found["mixture"] for found in runner.map(Stage.RISK_MAP, _score, ensemble, tasks)])
    absent = () if ensemble.yardstick == "today" else _CHANGE.values()
    layers = {name: values[:, i] for i, name in enumerate(SURFACE) if name not in absent}
    layers |= {name: x for i, name in enumerate(_FURTHER, len(SURFACE)) if not np.isnan(x := values[:, i]).any()}
    layers["safe"] = is_safe(ensemble, layers["risk"], layers["median_spr"])
    return Surface(
        effort=(efforts * measures.central_F).tolist(), multiple=[measures.multiple(x) for x in efforts.tolist()],
        gear=[place for place, _ in places], today_row=today_row, gear_is_known=gear_is_known,
        **{name: x.tolist() for name, x in layers.items()},
    )  # fmt: skip
