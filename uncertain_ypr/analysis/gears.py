"""What the results say of each gear, beyond its columns of the draws, and doubts about the gears' shares."""

from collections.abc import Iterator

import numpy as np

from uncertain_ypr.errors import Notice
from uncertain_ypr.inputs.keys.glossary import own_name
from uncertain_ypr.models.job import Job
from uncertain_ypr.study.checks.gear_messages import shares_do_not_add_up
from uncertain_ypr.summary.gears import FishingByLength, GearResult
from uncertain_ypr.summary.lengths import LengthResults

_POINTS, _LONGEST = 121, 1.2  # times Linf
_ROUNDING_OF_SHARES = 0.05  # rounded or uncertain shares may miss their whole by this part of it


def share_doubts(job: Job) -> Iterator[Notice]:
    """Warn of shares that are not plainly all fractions, all percentages, or all amounts such as tonnes."""
    setup = job.model.setup
    names = {gear.name: own_name("share", gear.name) for gear in setup.gears if "share" in gear.given}
    if not names or "share" in setup.study.meant:
        return
    shares = {gear: float(job.inputs.centre[name]) for gear, name in names.items()}
    values = np.array(list(shares.values()))
    gap = min(abs(values.sum() / whole - 1) for whole in (1, 100))
    gap_if_mixed = abs(np.where(values < 1, 100 * values, values).sum() / 100 - 1)
    mix_scales = values.min() < 1 < values.max() and gap_if_mixed < min(gap, _ROUNDING_OF_SHARES)
    are_amounts = values.max() > 100 and values.min() >= 1
    if mix_scales or (gap > _ROUNDING_OF_SHARES and not are_amounts):
        yield shares_do_not_add_up(shares, mix_scales=bool(mix_scales))


def gear_results(job: Job, lengths: dict[str, LengthResults]) -> dict[str, GearResult]:
    """``lengths`` has the fit of each gear of several that has a sample."""
    model, found = job.model, {}
    for gear, stock in zip(model.setup.study.gears, model.centre.each_gear, strict=True):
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
