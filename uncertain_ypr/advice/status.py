"""Where the stock stands today, with each draw at its own current F and gear."""

import numpy as np

from uncertain_ypr.models.curves import Curves
from uncertain_ypr.models.kernels.codes import LANDED_WEIGHT
from uncertain_ypr.models.recruitment import LEAST_TODAY, steady_recruitment
from uncertain_ypr.runner import Runner, Stage
from uncertain_ypr.summary.advice import MsyStatus, ReferencePoint, Status
from uncertain_ypr.summary.grids import StatusCloud
from uncertain_ypr.summary.lengths import Quantiles
from uncertain_ypr.support.arrays import Columns, Floats

from .ensemble import Ensemble, Trial, weighted_quantile, weighted_quantiles

_CLOUD = 1000


def _msy(curves: Curves, top: Floats, gear: Floats) -> Floats:
    """F, and the spawning biomass over unfished."""
    best = curves.best_steady_state(LANDED_WEIGHT, gear, 0 * top, top, 0 * top)
    return np.column_stack([best.F, best.spr * steady_recruitment(curves.stock, best.spr)])


def _reference_points(ensemble: Ensemble, _: None) -> Columns:
    """As F, or F/M. They are sought beyond each draw's current F, so that no comparison with it is censored."""
    trial, settings = Trial(ensemble), ensemble.settings
    top = ensemble.measures.usable[-1] * ensemble.measures.central_F * trial.rate
    found = {}
    if ensemble.measures.current_effort is not None:
        found["current"] = trial.column("F")
        top = np.maximum(top, 1.01 * found["current"])
    found |= {"top": top, "F_01": trial.F_01(top, None)[:, 0]}
    found["F_max_at_gear"] = trial.each(
        "Fmax", None, top, lambda c, top, gear: c.peaks(gear, 0 * top, top, c.rows)[0][:, 0]
    )
    if ensemble.has_spr:
        shares = sorted({0.2, 0.3, 0.4, settings.spr_limit, settings.spr_target})
        found |= {f"F_spr{100 * share:g}": F for share, F in zip(shares, trial.F_spr(shares, top, None).T, strict=True)}
    states = None
    if all(job.model.setup.has_recruitment for job in ensemble.jobs):
        states = trial.each("F_msy", None, top, _msy)
        found["F_msy"] = states[:, 0]
    efforts = {name: F / trial.rate for name, F in found.items()}
    if ensemble.has_spr and "current" in found:
        efforts["spr"] = trial.spr(found["current"][:, None], None)[:, 0]
    if states is not None and "spr" in efforts:
        recruits = trial.outcome(found["current"][:, None], None).recruits[:, 0]
        efforts |= {"recruits": recruits, "B_over_B_msy": recruits * efforts["spr"] / states[:, 1]}
    return efforts


def status(runner: Runner, ensemble: Ensemble) -> tuple[Status | None, StatusCloud | None]:
    """Probabilities and p_star quantiles, and a sample of draws for the status plot."""
    if ensemble.measures.current_gear is None:
        return None, None
    (found,) = runner.map(Stage.STATUS, _reference_points, ensemble, [None])
    weights, settings = ensemble.weights, ensemble.settings
    current, top, spr = found.pop("current", None), found.pop("top"), found.pop("spr", None)
    recruits, biomass = found.pop("recruits", None), found.pop("B_over_B_msy", None)

    def quantiles(x: Floats) -> Quantiles:
        q05, q50, q95 = weighted_quantiles(x, weights, [0.05, 0.5, 0.95])
        return Quantiles(q05=q05, q50=q50, q95=q95)

    def share(rows: object) -> float:
        return round(float(weights @ np.asarray(rows)), 12)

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
        F_over_F_msy=quantiles(F), B_over_B_msy=quantiles(biomass), p_overfishing=share(F > 1),
        p_overfished=share(biomass < 1), p_collapse=share(recruits == 0), p_floored=share(recruits < LEAST_TODAY),
    )  # fmt: skip
    return summary.but(msy=msy), cloud.but(F_over_F_msy=F[rows].tolist(), B_over_B_msy=biomass[rows].tolist())
