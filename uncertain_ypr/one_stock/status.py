"""Where the stock stands today, with each draw at its own current F and gear."""

import numpy as np

from uncertain_ypr.advice.outcomes.under_measure import SpeciesUnderMeasure
from uncertain_ypr.advice.plan.fishery import AdvicePlan
from uncertain_ypr.advice.plan.measure import Measure
from uncertain_ypr.advice.sample.species import SampledSpecies
from uncertain_ypr.advice.weighted import RANGE_AND_MEDIAN, chance, weighted_quantile, weighted_quantiles
from uncertain_ypr.models.curves.interface import Curves
from uncertain_ypr.models.kernels.codes import LANDED_WEIGHT
from uncertain_ypr.models.parameters.recruitment import NEAR_COLLAPSE, steady_recruitment
from uncertain_ypr.runner import Runner, Stage
from uncertain_ypr.summary.advice import MsyStatus, ReferencePoint, Status
from uncertain_ypr.summary.grids import StatusCloud
from uncertain_ypr.summary.lengths import Quantiles
from uncertain_ypr.support.arrays import Columns, Flags, Floats

_CLOUD = 1000  # draws in the status plot
_USUAL_SPRS = (0.2, 0.3, 0.4)
_BEYOND_TODAY = 1.01  # points are sought beyond each draw's F, so that no comparison with it is cut off


def _peak(curves: Curves, top: Floats, position: Floats) -> Floats:
    return curves.peaks(position, np.zeros_like(top), top, curves.rows)[0][:, 0]


def _msy(curves: Curves, top: Floats, position: Floats) -> Floats:
    """Return the F of MSY, and its spawning biomass over the unfished one."""
    zero = np.zeros_like(top)
    best = curves.best_steady_state(LANDED_WEIGHT, position, zero, top, cost=zero)
    return np.column_stack([best.F, best.spr * steady_recruitment(curves.stock, best.spr)])


def _by_row(sample: SampledSpecies, highest_effort: float) -> Columns:
    """Return each row's reference points, the ``top`` of their search and its ``current`` F, all as F or F/M.

    With them are the SPR, the recruits and the biomass that today's F leaves. Every gear moves with F, managed or not.
    """
    plan = sample.plan
    stock = SpeciesUnderMeasure(sample, Measure(dict.fromkeys(plan.gears, 1.0)))
    top = highest_effort * plan.central_F * stock.rate
    rates, state = {}, {}
    if stock.has("F"):
        rates["current"] = stock.column("F")
        top = np.maximum(top, _BEYOND_TODAY * rates["current"])
    rates |= {"top": top, "F_01": stock.F_01(top)[:, 0], "F_max_at_gear": stock.each("Fmax", top, _peak)}
    if plan.has_spr:
        shares = sorted({*_USUAL_SPRS, plan.settings.spr_limit, plan.settings.spr_target})
        rates |= {f"F_spr{100 * share:g}": F for share, F in zip(shares, stock.F_spr(shares, top).T, strict=True)}
        if "current" in rates:
            state["spr"] = stock.spr(rates["current"][:, None])[:, 0]
    if all(job.model.setup.has_recruitment for job in plan.jobs):
        rates["F_msy"], B_msy = stock.each("F_msy", top, _msy).T
        if (recruits := stock.recruits(state.get("spr"))) is not None:
            state |= {"recruits": recruits, "B_over_B_msy": recruits * state["spr"] / B_msy}
    return {name: F / stock.rate for name, F in rates.items()} | state


def status(runner: Runner, plan: AdvicePlan, sample: SampledSpecies) -> tuple[Status | None, StatusCloud | None]:
    """Return the probabilities and the p_star quantiles, and a sample of draws for the status plot."""
    if not plan.knows_todays_sizes:
        return None, None
    (found,) = runner.map(Stage.STATUS, _by_row, sample, [plan.efforts.usable[-1]])
    weights, settings = sample.draws.weights, plan.settings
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
