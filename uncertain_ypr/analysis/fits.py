"""The fits to the user's own fish, as results."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from uncertain_ypr.errors import Notice
from uncertain_ypr.fitting.fit import Progression, Scatter
from uncertain_ypr.inputs.keys.glossary import CENTIMETRES, split_name
from uncertain_ypr.inputs.keys.units import Units
from uncertain_ypr.inputs.schema import StudyFile
from uncertain_ypr.inputs.sources.from_fish import Fitted
from uncertain_ypr.inputs.sources.source import Drawn
from uncertain_ypr.summary.fits import FishPoints, FitCurves, FitEstimate, FitResult, LengthsByDate, StageTaken
from uncertain_ypr.support.arrays import Columns, Floats

from .slips import likely_slips, unusual_weight

_MOST_POINTS, _MOST_IN_CLOUD = 1000, 400


def fitted_among(sources: Iterable[Drawn]) -> dict[str, Fitted]:
    return {source.key: source for source in sources if isinstance(source, Fitted)}


def slips_without_model(study: StudyFile, fits: Mapping[str, Fitted]) -> Iterator[Notice]:
    """The warnings of :func:`.slips.likely_slips`, at the study's central values and the best fits."""
    p = {name: centre for name, stated in study.parameters.items() if (centre := stated.stated_centre) is not None}
    p |= {name: fit.centre[name] for fit in fits.values() for name in fit.names}
    if "M_K" in p and "K" in p:
        p["M"] = p["M_K"] * p["K"]
    elif "M" in p and "K" in p:
        p["M_K"] = p["M"] / p["K"]
    gears = {
        gear.name: p | {split_name(name)[0]: x for name, x in p.items() if split_name(name)[1] == gear.name}
        for gear in study.several_gears
    }
    if "weight" in fits and "Linf" not in p and isinstance(weighed := fits["weight"].fit.data, Scatter):
        yield from unusual_weight(study, fits["weight"].centre | {"Linf": float(weighed.x.max())})
    yield from likely_slips(study, p, gears)


def phi_prime(Linf: Floats, K: Floats, units: Units) -> Floats:
    """Pauly and Munro's (1984) index of growth, which is for lengths in cm."""
    return np.asarray(np.log10(K) + 2 * np.log10(Linf * CENTIMETRES[units.length]))


def _as_shown(source: Fitted, columns: Columns, units: Units) -> Columns:
    shown = {name: x for name, x in columns.items() if name != "Linf_cv" or name in source.names}
    return shown | ({"phi_prime": phi_prime(shown["Linf"], shown["K"], units)} if "K" in shown else {})


def fit_draws(source: Fitted, units: Units) -> Columns:
    """In no order."""
    draws = _as_shown(source, source.fit.draws, units)
    order = np.random.default_rng(0).permutation(next(iter(draws.values())).size)
    return {name: x[order] for name, x in draws.items()}


def fit_result(source: Fitted, units: Units) -> FitResult:
    fit, estimates = source.fit, {}
    best = _as_shown(source, {name: np.array(x) for name, x in fit.best.items()}, units)
    for name, x in fit_draws(source, units).items():
        q05, q50, q95 = np.quantile(x, [0.05, 0.5, 0.95]).tolist()
        estimates[name] = FitEstimate(value=float(best[name]), q05=q05, q50=q50, q95=q95)
    found = FitResult.model_validate({"n": fit.n, "status": fit.status, "data": source.data, "estimates": estimates})
    if fit.pulses:
        return found.but(is_dome=fit.is_dome, pulses=fit.pulses, catch_curve_Z=fit.catch_curve_Z)
    if fit.spread:
        found = found.but(spread=fit.spread, chosen_by=list(source.chosen_by))
    if source.stages:
        found = found.but(stages=[StageTaken(**stage._asdict()) for stage in source.stages])
    return found.but(chain_length=fit.chain_length)


def fit_curves(source: Fitted, units: Units) -> FitCurves:
    data, draws = source.fit.data, fit_draws(source, units)
    cloud = {name: draws[name][:_MOST_IN_CLOUD].tolist() for name in sorted(draws.keys() & {"Linf", "K"})}
    arrays = {name: x for name, x in vars(data).items() if x is not None and name != "is_outlier"}
    if isinstance(data, Progression):
        return FitCurves(
            by_date=LengthsByDate(**{name: x.round(5).tolist() for name, x in arrays.items()}), cloud=cloud
        )
    some = np.random.default_rng(0).permutation(data.x.size)[:_MOST_POINTS]
    arrays |= {name: arrays[name][some] for name in ("x", "y", "residuals")}
    return FitCurves(points=FishPoints(**{name: x.tolist() for name, x in arrays.items()}), cloud=cloud)
