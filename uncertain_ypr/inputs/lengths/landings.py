"""Set the study's monthly landings beside the months of the sheet, and say where the two do not match."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np

from uncertain_ypr.errors import Notice, StudyError
from uncertain_ypr.inputs.tables import Table
from uncertain_ypr.support.arrays import Floats
from uncertain_ypr.support.names import either

from . import messages
from .dates import MONTH_NAMES
from .frequencies import LEAST_FISH
from .keys import Lengths
from .periods import ALL
from .raising import MonthlyCounts, Raising


def _mismatches(path: Path, landings: Floats, sampled: Floats, total: float) -> Iterator[Notice]:
    """``sampled`` is the sheet's amount in each month. ``total`` also counts the fish that have no month."""
    if months := np.flatnonzero((landings > 0) & (sampled == 0)).tolist():
        yield messages.landings_without_fish(path, months, landings[months].sum() / landings.sum())
    if months := np.flatnonzero((landings == 0) & (sampled > 0)).tolist():
        yield messages.fish_without_landings(path, months, sampled[months].sum() / total)
    if not np.isclose(sampled.sum(), total, rtol=1e-9, atol=0):
        yield messages.undated_fish_not_raised(path, 1 - sampled.sum() / total)


def raising_of(
    table: Table,
    dated: Mapping[str, MonthlyCounts],
    by_sample: Mapping[str, Floats],
    chosen: Sequence[str],
    options: Lengths,
    *,
    is_weight: bool,
) -> Raising | None:
    """Return what ``monthly_catch`` asks for, or None without it. ``dated`` has the samples whose months are known.

    The sheet does not tell what a fish weighs, so all weigh the same until :meth:`.LengthSample.weighed` is called.
    """
    if options.monthly_catch is None:
        return None
    key, landings = f"{options.key}.monthly_catch", np.array(options.monthly_catch) / max(options.monthly_catch)
    if undated := [name for name in chosen if name not in dated]:
        raise StudyError(messages.monthly_catch_needs_months(key, table.path, [] if undated == [ALL] else undated))
    sampled = np.sum([dated[name].by_month().sum(axis=1) for name in chosen], axis=0)
    usable = sampled[landings > 0].sum()
    counts_fish = not (is_weight or options.effective_n)
    if not usable or (counts_fish and usable < LEAST_FISH <= sampled.sum()):
        raise StudyError(messages.too_few_fish_with_landings(key, table.path, np.flatnonzero(sampled).tolist()))
    table.notices.extend(_mismatches(table.path, landings, sampled, sum(by_sample[name].sum() for name in chosen)))
    raising = Raising(landings, dict(dated), np.ones(by_sample[chosen[0]].size))
    if left := [name for name, counts in by_sample.items() if counts.any() and not raising.can_raise(name)]:
        table.notes.append(
            f"The fish of {either(left, 'and')} have no month, or only months without landings. They cannot be "
            "raised, and so have no fit of their own."
        )
    return raising


def describe_raising(raising: Raising, chosen: Sequence[str], b: float) -> str:
    """Return the note on the raising for the account of the sheet."""
    measured = raising.measured(chosen).sum(axis=1)
    raised = measured * raising.factors(chosen)
    shares = [
        f"{MONTH_NAMES[month]} from {measured[month] / measured.sum():.1%} to {raised[month] / raised.sum():.1%}"
        for month in np.flatnonzero(measured)
    ]
    return (
        f"Each month's lengths are raised to monthly_catch, with weight in proportion to length to the power {b:.3g}. "
        f"That changes each month's share of the fish: {'; '.join(shares)}."
    )
