"""Where the stock stands today, with each draw at its own current F and gear."""

import numpy as np

from uncertain_ypr.models.curves.interface import Curves
from uncertain_ypr.models.kernels.codes import LANDED_WEIGHT
from uncertain_ypr.models.parameters.recruitment import NEAR_COLLAPSE, steady_recruitment
from uncertain_ypr.runner import Runner, Stage
from uncertain_ypr.summary.advice import MsyStatus, ReferencePoint, Status
from uncertain_ypr.summary.grids import StatusCloud
from uncertain_ypr.summary.lengths import Quantiles
from uncertain_ypr.support.arrays import Columns, Flags, Floats

from .measure import Measure, Way
from .sampled_stock import SampledStock
from .trial import Trial
from .weighted import RANGE_AND_MEDIAN, chance, weighted_quantile, weighted_quantiles

_CLOUD = 1000  # draws in the status plot
_USUAL_SPRS = (0.2, 0.3, 0.4)
_BEYOND_TODAY = 1.01  # points are sought beyond each draw's F, so that no comparison with it is cut off


def _peak(curves: Curves, top: Floats, gear: Floats) -> Floats:
    return curves.peaks(gear, np.zeros_like(top), top, curves.rows)[0][:, 0]


def _msy(curves: Curves, top: Floats, gear: Floats) -> Floats:
    """F, and the spawning biomass over unfished."""
    zero = np.zeros_like(top)
    best = curves.best_steady_state(LANDED_WEIGHT, gear, zero, top, cost=zero)
    return np.column_stack([best.F, best.spr * steady_recruitment(curves.stock, best.spr)])


def _by_row(stock: SampledStock, _: None) -> Columns:
    """The reference points, ``top`` of their search and ``current``, as F or F/M. Then what today's F leaves."""
    trial, plan, menu = (
        Trial(stock, Measure(way=Way())),
        stock.plan,
        stock.plan.menu,
    )  # which moves all of several gears
    top = menu.usable[-1] * menu.central_F * trial.rate
    rates, state = {}, {}
    if menu.current_effort is not None:
        rates["current"] = trial.column("F")
        top = np.maximum(top, _BEYOND_TODAY * rates["current"])
    rates |= {"top": top, "F_01": trial.F_01(top)[:, 0], "F_max_at_gear": trial.each("Fmax", top, _peak)}
    if plan.has_spr:
        shares = sorted({*_USUAL_SPRS, plan.settings.spr_limit, plan.settings.spr_target})
        rates |= {f"F_spr{100 * share:g}": F for share, F in zip(shares, trial.F_spr(shares, top).T, strict=True)}
        if "current" in rates:
            state["spr"] = trial.spr(rates["current"][:, None])[:, 0]
    if all(job.model.setup.has_recruitment for job in plan.jobs):
        rates["F_msy"], B_msy = trial.each("F_msy", top, _msy).T
        if (recruits := trial.recruits(state.get("spr"))) is not None:
            state |= {"recruits": recruits, "B_over_B_msy": recruits * state["spr"] / B_msy}
    return {name: F / trial.rate for name, F in rates.items()} | state


def status(runner: Runner, stock: SampledStock) -> tuple[Status | None, StatusCloud | None]:
    """Probabilities and p_star quantiles, and a sample of draws for the status plot."""
    if stock.plan.menu.current_gear is None:
        return None, None
    (found,) = runner.map(Stage.STATUS, _by_row, stock, [None])
    weights, settings = stock.ensemble.weights, stock.plan.settings
    current, top, spr = found.pop("current", None), found.pop("top"), found.pop("spr", None)
    recruits, biomass = found.pop("recruits", None), found.pop("B_over_B_msy", None)

    def quantiles(values: Floats) -> Quantiles:
        q05, q50, q95 = weighted_quantiles(values, weights, RANGE_AND_MEDIAN)
        return Quantiles(q05=q05, q50=q50, q95=q95)

    def share(events: Flags) -> float:
        return float(chance(events, weights))

    points = {
        name: ReferencePoint(
            p_above=None if current is None else share(current > F),
            median=float(weighted_quantile(F, weights, 0.5)),
            at_p_star=float(weighted_quantile(F, weights, settings.p_star)),
            at_bound=share(top <= F),
        )
        for name, F in found.items()
    }
    if spr is None or current is None:
        return Status(reference_points=points), None
    summary = Status(
        reference_points=points,
        median_spr=float(weighted_quantile(spr, weights, 0.5)),
        p_below_limit=share(spr < settings.spr_limit),
        p_below_target=share(spr < settings.spr_target),
    )
    size = min(_CLOUD, weights.size)
    rows = np.minimum(np.searchsorted(np.cumsum(weights), (np.arange(size) + 0.5) / size), weights.size - 1)
    cloud = StatusCloud(spr=spr[rows].tolist(), F_over_F_01=(current / found["F_01"])[rows].tolist())
    if recruits is None or biomass is None:
        return summary, cloud
    F = current / found["F_msy"]
    msy = MsyStatus(
        F_over_F_msy=quantiles(F),
        B_over_B_msy=quantiles(biomass),
        p_overfishing=share(F > 1),
        p_overfished=share(biomass < 1),
        p_collapse=share(recruits == 0),
        p_floored=share(recruits < NEAR_COLLAPSE),
    )
    return summary.but(msy=msy), cloud.but(F_over_F_msy=F[rows].tolist(), B_over_B_msy=biomass[rows].tolist())
