"""Say where a search bound, and not the stock, has set an output."""

from collections.abc import Iterator

import numpy as np

from uncertain_ypr.errors import Notice
from uncertain_ypr.models.calculator import FLAG, OLDEST_LENGTH
from uncertain_ypr.models.job import Job
from uncertain_ypr.models.outputs import FITTED, RATIO
from uncertain_ypr.models.search import ends
from uncertain_ypr.summary.outputs import Statistics
from uncertain_ypr.support.arrays import Readable
from uncertain_ypr.support.names import either

from .statistics import percent

# A few draws of nearly every study reach some bound. The table of outputs gives each share, and only this one warns.
_OFTEN = 0.2


def _share(draws: Readable, name: str) -> str:
    flags = draws[name + FLAG]
    return f", in {percent(float(flags.mean()))} of draws" if flags.size > 1 else ""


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
    letters = "FE" if job.box.effort_name == "F" else "EF"
    return next((name for letter in letters if (name := letter + suffix) in outputs), None)


def _joint_edge(
    job: Job, draws: Readable, outputs: dict[str, Statistics], central: dict[str, float], joint: str
) -> str:
    upper = _is_upper(draws, joint, job)
    edge = f"{joint} = {ends(job.box.effort)[upper]:g}" if joint[0] == job.box.effort_name else joint
    message = f"{edge} is the edge of the search and not an optimum{_share(draws, joint)}."
    if upper and job.box.lever:
        message += " With the gear free, yield keeps rising with effort: ypr_max and the best gear are for that edge."
    at_gear = _effort_output(job, outputs, "_max_at_gear")
    if at_gear and job.box.lever and not central[at_gear + FLAG]:
        message += f" At the current gear, yield peaks at {at_gear} = {central[at_gear]:.3g} (central parameters)."
    return message


def bound_notes(job: Job, draws: Readable, outputs: dict[str, Statistics], central: dict[str, float]) -> dict[str, str]:
    """With the gear free, the best F is nearly always the highest. That is a note on the output, and no warning."""
    joint = _effort_output(job, outputs, "_max")
    if joint and outputs[joint].at_bound and job.box.lever and _is_upper(draws, joint, job):
        return {joint: _joint_edge(job, draws, outputs, central, joint)}
    return {}


def bound_notices(
    job: Job, draws: Readable, outputs: dict[str, Statistics], central: dict[str, float]
) -> Iterator[Notice]:
    censored = [
        name
        for name, summary in outputs.items()
        if (summary.at_bound >= _OFTEN or (summary.at_bound and central.get(name + FLAG)))
        and not name.startswith(RATIO)
        and name not in FITTED
    ]
    joint, at_gear = (_effort_output(job, outputs, suffix) for suffix in ("_max", "_max_at_gear"))
    if joint in censored and joint and not bound_notes(job, draws, outputs, central):
        yield Notice("at_bound", _joint_edge(job, draws, outputs, central, joint))
    if at_gear in censored and at_gear and _is_upper(draws, at_gear, job):
        yield Notice(
            "no_peak",
            f"At the current gear, yield has no peak within the search{_share(draws, at_gear)}. That is no "
            f"reason to fish harder: look at biomass per recruit (bpr) and at {at_gear[0]}_01.",
        )
        censored = [name for name in censored if not name.endswith("_max_at_gear")]
    rest = [name for name in censored if name not in ("F_max", "E_max")]
    if rest:
        listed = either([f"{name} ({percent(outputs[name].at_bound)})" for name in rest], "and")
        message = (
            f"Censored by a search bound in this share of draws: {listed}. Those draws give the bound, so "
            "summaries, regressions and indices understate the spread. Widen [search] to see the rest."
        )
        if "tc_opt" in rest and job.model.setup.smooth_gear and np.max(draws.get("C50_opt", 1)) >= 1:
            message += f" A best gear beyond Linf has no age, and is given that at {OLDEST_LENGTH:.1%} of Linf."
        yield Notice("censored", message)
    if undefined := [name for name, summary in outputs.items() if summary.undefined]:
        share = percent(outputs[undefined[0]].undefined)
        message = (
            f"The current gear lands nothing in {share} of draws, which have no {either(undefined)}. "
            "Summaries are of the rest."
        )
        yield Notice("undefined_output", message)
