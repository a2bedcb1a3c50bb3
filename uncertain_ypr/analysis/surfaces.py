"""Curves and surfaces for the report: yield against effort, isopleths, and the optimum against Winf and K."""

import numpy as np

from uncertain_ypr.models.job import Job, all_dimensions, run_values
from uncertain_ypr.models.kernels.codes import SELECTED_BIOMASS
from uncertain_ypr.models.model import require_finite
from uncertain_ypr.models.outputs.optimum import Optimiser
from uncertain_ypr.models.parameters.search import ends
from uncertain_ypr.models.parameters.stock import Stock
from uncertain_ypr.runner import Runner, Stage
from uncertain_ypr.sampling.designs import unit_points
from uncertain_ypr.summary.grids import Bands, Contours, Isopleths, YieldCurves
from uncertain_ypr.support.arrays import Columns, Floats, Readable

CURVE_DRAWS = 1024
_POINTS = 61
_BANDS = {"q05": 0.05, "q25": 0.25, "q50": 0.5, "q75": 0.75, "q95": 0.95}
_MOST_STEPS = 5000
_CROWDING = 1.5  # the power that puts points closer together at low F, where yield bends most
_CONTOUR_POINTS, _CONTOUR_DRAWS = 21, 200_000


def current_effort(job: Job) -> float | None:
    """Today's effort at the central parameters, in the search's terms."""
    centre = job.model.centre
    return float(job.box.from_F(centre.p["F"][:, None], centre)[0, 0]) if "F" in centre.p else None


def _efforts(job: Job) -> Floats:
    """From zero, closer together where yield bends most."""
    top = max(ends(job.box.effort)[1], current_effort(job) or 0)
    power = 1 if job.box.effort_name == "E" else _CROWDING
    return np.asarray(top * np.linspace(0, 1, _POINTS) ** power)


def _curves(job: Job, stock: Stock, efforts: Floats, lever: float) -> Columns:
    curves = job.model.curves(stock)
    gear = stock.current_gear if stock.setup.has_gear else stock.gear(job.box.lever, lever)
    F = job.box.to_F(efforts, stock)
    found = {
        "ypr": curves.ypr(F, gear),
        "bpr": curves.values(SELECTED_BIOMASS, F, gear, curves.rows) * curves.scale[:, None],
    }
    if job.needs_spr:
        found["spr"] = curves.spr(F, gear)
    return {name: require_finite(name, values, stock) for name, values in found.items()}


def _bands(jobs: list[Job], task: tuple[int, Columns, int, Floats, float]) -> Columns:
    index, points, n, efforts, lever = task
    job = jobs[index]
    stock, _ = job.model.screen(job.inputs.values(points, n), job.needs_spr)
    central, drawn = (_curves(job, draws, efforts, lever) for draws in (job.model.centre, stock))
    return {
        name: np.vstack([central[name], np.quantile(drawn[name], list(_BANDS.values()), axis=0)]) for name in central
    }


def curves(runner: Runner, jobs: list[Job], seed: int) -> list[YieldCurves]:
    """For the study and each scenario, bands at the current gear, or else at the central best gear."""
    dimensions = all_dimensions(jobs)
    base = jobs[0]
    n = CURVE_DRAWS if dimensions else 1
    efforts, points = _efforts(base), unit_points("sobol", dimensions, n, seed, "curves")
    has_gear = base.model.setup.has_gear
    lever = 0.0 if has_gear else float(Optimiser(base.model.curves(base.model.centre), base.box).joint().lever[0])
    tasks = [(i, points, n, efforts, lever) for i in range(len(jobs))]
    results = []
    for found in runner.map(Stage.CURVES, _bands, jobs, tasks):
        bands = {name: Bands(**dict(zip(Bands.model_fields, x.tolist(), strict=True))) for name, x in found.items()}
        results.append(
            YieldCurves.model_validate(bands | {"effort": efforts.tolist(), "gear": None if has_gear else lever})
        )
    return [results[0].but(current=current_effort(base)), *results[1:]]


def isopleths(job: Job) -> Isopleths | None:
    """Central yield over the search box, with the best gear at each effort and the best effort at each gear."""
    box = job.box.continuous()
    if box.gear is None or box.lever is None or box.gear.min == box.gear.max or box.effort.min == box.effort.max:
        return None
    stock = job.model.centre.take(np.zeros(_POINTS, dtype=int))
    model = job.model.curves(stock)
    efforts = box.effort.min + (box.effort.max - box.effort.min) * np.linspace(0, 1, _POINTS) ** _CROWDING
    levers = np.linspace(box.gear.min, box.gear.max, _POINTS)
    gears, F = stock.gear(box.lever, levers), box.to_F(efforts, stock)
    ypr = require_finite("ypr", model.ypr(F, gears), stock)
    low, high = box.F_bounds(stock)
    best_F = model.peaks(gears, low, high, model.rows)[0][:, :1]
    first, last = np.full(_POINTS, gears[0]), np.full(_POINTS, gears[-1])
    best_gear = model.best_gear(F[0], F[0], first, last, model.rows)
    # A line that runs along the edge of the box is no optimum, and is left out.
    inner_gear = np.where(
        (first < best_gear) & (best_gear < last), stock.convert(best_gear, stock.gear_name, box.lever), np.nan
    )
    inner_effort = np.where((low < best_F[:, 0]) & (best_F[:, 0] < high), box.from_F(best_F, stock)[:, 0], np.nan)
    return Isopleths(
        effort=efforts.tolist(), gear=levers.tolist(), ypr=ypr.tolist(), best_gear=inner_gear.tolist(),
        best_effort=inner_effort.tolist(), current=[current_effort(job), job.model.centre.first().get(box.lever)],
    )  # fmt: skip


def contours(runner: Runner, job: Job, draws: Readable) -> Contours:
    """Haputhantri's Figures 1 and 2. ``job`` has M fixed, and the axes span the middle 99% of the draws."""
    size, axes = _CONTOUR_POINTS, {}
    for name in ("Winf", "K"):
        low, high = np.quantile(draws[name][:_CONTOUR_DRAWS], [0.005, 0.995])
        if not low < high:  # it is fixed, so the axis reaches a tenth to each side
            low, high = 0.9 * low, 1.1 * high
        axes[name] = np.linspace(low, high, size)
    K, Winf = (x.ravel() for x in np.meshgrid(axes["K"], axes["Winf"], indexing="ij"))
    centre = job.inputs.centre
    values = job.inputs.at({"K": K / centre["K"], "Winf": Winf / centre["Winf"]}, size**2)
    found = run_values(runner, Stage.CONTOURS, job, values, size**2)
    planes = {name: found[name].reshape(size, size).tolist() for name in found if name.startswith(job.outputs)}
    return Contours(M=centre["M"], Winf=axes["Winf"].tolist(), K=axes["K"].tolist(), **planes)


def time_steps(job: Job) -> dict[str, list[float]] | None:
    """The central cohort at today's F and gear, for a model in time steps."""
    centre = job.model.centre
    if job.model.lacks("ypr"):
        return None
    table = job.model.type.time_steps(centre, centre.first()["F"], centre.current_gear)
    if not table or table["age"].size > _MOST_STEPS:
        return None
    return {name: column.tolist() for name, column in table.items()}
