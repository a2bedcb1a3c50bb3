"""What the results say of each gear, beyond its columns of the draws."""

import numpy as np

from uncertain_ypr.models.job import Job
from uncertain_ypr.summary.gears import FishingByLength, GearResult
from uncertain_ypr.summary.lengths import LengthResults

_POINTS, _LONGEST = 121, 1.2  # times Linf


def gear_results(job: Job, lengths: dict[str, LengthResults]) -> dict[str, GearResult]:
    """``lengths`` has the fit of each gear of several that has a sample."""
    model, found = job.model, {}
    for gear, stock in zip(model.setup.study.gears, model.centre.gears or [model.centre], strict=True):
        found[gear.name] = GearResult(
            selectivity=stock.setup.selection.name,
            managed=gear.managed,
            Lc=model.today_of("Lc", stock.setup.name),
            lengths=lengths.get(gear.name),
        )
    return found


def fishing_by_length(job: Job) -> FishingByLength | None:
    centre, per_M = job.model.centre, job.model.setup.relative_time
    if not centre.gears:
        return None
    p, lengths = centre.first(), np.linspace(0, _LONGEST, _POINTS)
    unit = p["M"] if per_M else 1.0
    return FishingByLength(
        length=(lengths * p["Linf"]).tolist(),
        gears={x.setup.name: (x.p["F"] / unit * x.curve(x.current_gear).at(lengths)).tolist() for x in centre.gears},
        per_M=per_M,
        marks={name: p[name] for name in ("Lm50", "Linf") if name in p},
    )
