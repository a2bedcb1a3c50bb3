"""Look for impossible draws before the work starts."""

import math

import numpy as np

from uncertain_ypr.analysis.exclusions import NEGLIGIBLE, Exclusions
from uncertain_ypr.errors import Notice
from uncertain_ypr.inputs.keys.glossary import split_name
from uncertain_ypr.models.job import Job
from uncertain_ypr.models.lengths.fitter import LEAST_LEFT, needs_no_fishing
from uncertain_ypr.sampling.designs import Design, unit_points
from uncertain_ypr.sampling.seeds import generator
from uncertain_ypr.study.study import Study
from uncertain_ypr.support.arrays import Columns

_SCREENED = 50_000  # the most draws that are looked at
_FITTED = 512  # draws, that tell how many the lengths refute
_FEW = 128  # draws, of which the lengths might by chance refute every one
_TRIAL_DRAWS = 8  # on which a user's model is tried


def _fitted(job: Job, points: Columns, n: int) -> Columns:
    return job.model.screen(job.inputs.values(points, n), job.needs_spr)[0].p


def rule_out_unfished(job: Job, design: Design) -> float:
    """Have the job rule out the draws whose lengths need no fishing, unless too few would be left.

    Returns the share that it is expected to lose.
    """
    fitter, setup = job.model.fitter, job.model.setup
    if not fitter or setup.lengths_are_steady or not (setup.gears or "F_M" in fitter.guess):
        return 0.0
    p = _fitted(job, unit_points("sobol", job.inputs.dimensions, _FITTED, design.seed, "unfished"), _FITTED)
    unfished = needs_no_fishing(p)
    share = float(unfished.mean()) if unfished.size else 0.0
    loses_all = (
        design.n < _FEW and share > 0 and needs_no_fishing(_fitted(job, design.points(0, design.n), design.n)).all()
    )
    fitter.shows_no_fishing = 1 - share < LEAST_LEFT
    fitter.rules_out = not (fitter.shows_no_fishing or loses_all)
    if fitter.rules_out and needs_no_fishing(job.model.centre.p)[0]:
        job.model.today |= {
            name: float(np.median(p[name][~unfished]))
            for name in p
            if split_name(name)[0] in ("F", "Lc") and name in job.model.today
        }
    return share if fitter.rules_out else 0.0


def screen(study: Study, design: Design, base: Job, scenarios: dict[str, Job]) -> tuple[list[Notice], bool]:
    """Stop now if too many draws are impossible, and try a user's model on a few that are not.

    Returns the warnings, and whether the study's own job loses more than a negligible share.
    """
    stride = math.ceil(design.n / _SCREENED)
    points, n = design.points(0, design.n, stride), len(range(0, design.n, stride))
    if stride > 1:  # a stride through a grid can miss whole levels
        points |= {name: generator(design.seed, "screening", name).choice(x, n) for name, x in design.axes.items()}
    screened = []
    for scenario, job in [(None, base), *scenarios.items()]:
        values = job.inputs.values(points, n)
        _, codes = job.model.screen(values, job.needs_spr, fit=False)
        screened.append(Exclusions(job, values, codes, scenario=scenario, is_subsample=stride > 1))
    notices: list[Notice] = []
    for found in screened:
        found.require_within(study.sampling.max_excluded, max(other.enough for other in screened))
        notices += found.notices(notices)
        if found.job.model.type.is_opaque:
            step = math.ceil(n / _TRIAL_DRAWS)
            found.job.at_values({name: column[::step] for name, column in found.values.items()})
    return notices, screened[0].share > NEGLIGIBLE
