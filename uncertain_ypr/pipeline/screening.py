"""Look for impossible draws before the work starts."""

import math

from uncertain_ypr.analysis.exclusions import NEGLIGIBLE, Exclusions
from uncertain_ypr.errors import Notice
from uncertain_ypr.models.job import Job
from uncertain_ypr.sampling.designs import Design
from uncertain_ypr.sampling.seeds import generator
from uncertain_ypr.study.study import Study

_SCREENED = 50_000  # the most draws that are looked at
_TRIAL_DRAWS = 8  # on which a user's model is tried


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
