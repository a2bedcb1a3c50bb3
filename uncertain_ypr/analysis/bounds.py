"""Say where a search bound, and not the stock, has set an output."""

from collections.abc import Iterator

import numpy as np

from uncertain_ypr.errors import Notice
from uncertain_ypr.models.job import Job
from uncertain_ypr.models.outputs.calculator import OLDEST_LENGTH
from uncertain_ypr.models.outputs.catalogue import RATIO, is_fitted
from uncertain_ypr.models.parameters.search import ends
from uncertain_ypr.models.parameters.stock import FLAG
from uncertain_ypr.summary.outputs import Statistics
from uncertain_ypr.support.arrays import Readable

from . import messages

# A few draws of nearly every study reach some bound. The table of outputs gives each share, and only this one warns.
_OFTEN = 0.2


def _share(draws: Readable, name: str) -> float | None:
    flags = draws[name + FLAG]
    return float(flags.mean()) if flags.size > 1 else None


def _is_upper(draws: Readable, name: str, job: Job) -> bool:
    """Whether most of an effort output's censored values are at the top of the range."""
    flagged = draws[name][draws[name + FLAG]]
    stock = job.model.centre
    edges = np.array([ends(job.box.effort)])
    if name[0] != job.box.effort_name:
        F = job.box.to_F(edges, stock)
        edges = F if name[0] == "F" else F / (F + stock.p["M"])
    return bool(np.median(flagged) > edges.mean())


def _effort_output(job: Job, outputs: dict[str, Statistics], suffix: str) -> str | None:
    """F_max or E_max, say: whichever the study has, and the search's own if it has both."""
    names = (f"F{suffix}", f"E{suffix}") if job.box.effort_name == "F" else (f"E{suffix}", f"F{suffix}")
    return next((name for name in names if name in outputs), None)


def _joint_edge(
    job: Job, draws: Readable, outputs: dict[str, Statistics], central: dict[str, float], joint: str
) -> Notice:
    is_upper, has_lever = _is_upper(draws, joint, job), bool(job.box.lever)
    edge = None
    if joint[0] == job.box.effort_name:
        low, high = ends(job.box.effort)
        edge = high if is_upper else low
    peak = None
    at_gear = _effort_output(job, outputs, "_max_at_gear")
    if at_gear and has_lever and not central[at_gear + FLAG]:
        peak = at_gear, central[at_gear]
    return messages.optimum_at_edge(joint, edge, _share(draws, joint), peak, keeps_rising=is_upper and has_lever)


def bound_notes(job: Job, draws: Readable, outputs: dict[str, Statistics], central: dict[str, float]) -> dict[str, str]:
    """With the gear free, the best F is nearly always the highest. That is a note on the output, and no warning."""
    joint = _effort_output(job, outputs, "_max")
    if joint and outputs[joint].at_bound and job.box.lever and _is_upper(draws, joint, job):
        return {joint: _joint_edge(job, draws, outputs, central, joint).message}
    return {}


def _censored(outputs: dict[str, Statistics], central: dict[str, float]) -> Iterator[str]:
    """The outputs that are often on a bound, or at the central values. Ratios and fits are warned of elsewhere."""
    for name, summary in outputs.items():
        if name.startswith(RATIO) or is_fitted(name):
            continue
        if summary.at_bound >= _OFTEN or (summary.at_bound and central.get(name + FLAG)):
            yield name


def bound_notices(
    job: Job, draws: Readable, outputs: dict[str, Statistics], central: dict[str, float]
) -> Iterator[Notice]:
    censored = list(_censored(outputs, central))
    joint, at_gear = _effort_output(job, outputs, "_max"), _effort_output(job, outputs, "_max_at_gear")
    if joint and joint in censored and not bound_notes(job, draws, outputs, central):
        yield _joint_edge(job, draws, outputs, central, joint)
    if at_gear and at_gear in censored and _is_upper(draws, at_gear, job):
        yield messages.no_peak(at_gear[0], _share(draws, at_gear))
        censored = [name for name in censored if not name.endswith("_max_at_gear")]
    if rest := {name: outputs[name].at_bound for name in censored if name not in ("F_max", "E_max")}:
        is_beyond_Linf = "tc_opt" in rest and job.model.setup.smooth_gear and np.max(draws.get("C50_opt", 1)) >= 1
        yield messages.censored(rest, OLDEST_LENGTH if is_beyond_Linf else None)
    if undefined := [name for name, summary in outputs.items() if summary.undefined]:
        yield messages.undefined_output(undefined, outputs[undefined[0]].undefined)
