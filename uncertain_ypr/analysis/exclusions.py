"""Count and explain the draws that are left out, and stop if there are too many."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from uncertain_ypr.errors import Notice, StudyError
from uncertain_ypr.inputs.keys.glossary import term
from uncertain_ypr.inputs.sources.draws import MAX_OUTSIDE
from uncertain_ypr.models.job import Job
from uncertain_ypr.models.parameters.constraints import Constraint
from uncertain_ypr.models.parameters.stock import resolve
from uncertain_ypr.support.arrays import Floats, Indices, Readable

from . import messages
from .messages import Causes, RangeShift
from .statistics import subsample

MAX_RULED_OUT = 0.5
NEGLIGIBLE = 0.01  # up to this share, leaving draws out hardly changes the distribution
_STANDARD_ERRORS = 4
_LISTED = 10_000
_RANGE_DRAWS = 200_000

Counts = list[tuple[Constraint, int]]


def _total(counts: Counts) -> int:
    return sum(count for _, count in counts)


def _causes(counts: Counts) -> Causes:
    return [(constraint.breach, count) for constraint, count in counts]


@dataclass(frozen=True)
class Exclusions:
    """A job's draws with their codes. ``values`` need not hold the fixed parameters.

    ``is_subsample`` says that the draws only stand for those of the run, so that their shares have an error.
    """

    job: Job
    values: Readable
    codes: Indices
    scenario: str | None = None
    is_subsample: bool = False

    @property
    def share(self) -> float:
        return int(np.count_nonzero(self.codes)) / self.codes.size

    @property
    def refuted_by_lengths(self) -> float:
        """A share of all the draws."""
        return _total([item for item in self._counts() if not item[0].stops_a_run]) / self.codes.size

    def _margin(self, share: float) -> float:
        if not self.is_subsample:
            return 0.0
        return _STANDARD_ERRORS * math.sqrt(share * (1 - share) / self.codes.size)

    @property
    def enough(self) -> float:
        """A ``max_excluded``, in whole percent, with which these draws would run. None would if it is 1 or more."""
        share = self.share - self.refuted_by_lengths
        return (math.floor(100 * (share + self._margin(share)) + 1e-9) + 1) / 100

    def _counts(self) -> Counts:
        constraints = self.job.model.constraints(self.job.needs_spr)
        counts = np.bincount(self.codes[self.codes > 0], minlength=len(constraints) + 1)[1:]
        return [(constraint, int(count)) for constraint, count in zip(constraints, counts, strict=True) if count]

    def require_within(self, allowed: float | None, enough: float = 0.0) -> None:
        """``allowed`` is the study's ``max_excluded``. ``enough`` is one that the study's other jobs need."""
        counts, n = [item for item in self._counts() if item[0].stops_a_run], self.codes.size
        outside = [(constraint, count) for constraint, count in counts if not constraint.is_fact]
        limits = [(outside, MAX_OUTSIDE), (counts, MAX_RULED_OUT)] if allowed is None else [(counts, allowed)]
        for counted, limit in limits:
            total = _total(counted)
            if total > (limit + self._margin(limit)) * n or total == n:
                enough = max(enough, self.enough)
                found = messages.too_many_impossible_draws("parameters", _causes(counted), n, limit, enough)
                raise StudyError(found.inside("scenario", self.scenario) if self.scenario else found)

    def notices(self, earlier: list[Notice]) -> list[Notice]:
        """A scenario's are without a ``ruled_out`` that only repeats the study's, among the ``earlier`` ones."""
        counts, n = self._counts(), self.codes.size
        facts = [(constraint, count) for constraint, count in counts if constraint.is_fact]
        found = []
        if _total(facts) > NEGLIGIBLE * n:
            facts.sort(key=lambda item: -item[1])
            shifts = self._shifts([constraint for constraint, _ in facts])
            found.append(messages.ruled_out(_causes(facts), n, shifts))
            counts = [(constraint, count) for constraint, count in counts if not constraint.is_fact]
        if counts:
            found.append(messages.excluded_draws(_causes(counts), n))
        if not self.scenario:
            return found
        return [x.inside("scenario", self.scenario) for x in found if x.code != "ruled_out" or x not in earlier]

    def _shifts(self, facts: list[Constraint]) -> list[RangeShift]:
        """For each fact, the quantity whose 90% range moves most for its width."""
        inputs, model = self.job.inputs, self.job.model
        rows = subsample(self.codes.size, _RANGE_DRAWS, 0)
        values = {name: self.values[name][rows] for name in inputs.names if name not in inputs.fixed}
        fixed = inputs.fixed | (model.fitter.guess if model.fitter else {})
        p = resolve(model.setup, values | {name: np.full(rows.size, x) for name, x in fixed.items()}).p
        within_domain = np.array([True, *(c.is_fact for c in model.constraints(self.job.needs_spr))])
        before, after = within_domain[self.codes[rows]], self.codes[rows] == 0
        if not after.any():
            return []
        found = {}
        for fact in facts:
            ends = {
                name: [np.quantile(p[name][kept], [0.05, 0.95]) for kept in (before, after)]
                for name in fact.about
                if name in p and np.isfinite(p[name][before]).all() and np.ptp(p[name][before]) > 0
            }
            if ends:
                name = max(ends, key=lambda name: _shift(*ends[name]))
                unit = term(name).unit.format(**model.setup.study.units.named)
                old, new = ends[name]
                found[name] = RangeShift(name, (old[0], old[1]), (new[0], new[1]), unit)
        return list(found.values())


def _shift(before: Floats, after: Floats) -> float:
    """How far the ends of a range moved, as a share of all that the two ranges span."""
    width = np.ptp([before, after])
    return float(np.abs(after - before).sum() / width) if width else 0.0


def list_excluded(job: Job, draws: Readable, codes: Indices) -> dict[str, list[Any]]:
    """The inputs of the first impossible draws, each with its reason."""
    rows = np.flatnonzero(codes)[:_LISTED]
    if not rows.size:
        return {}
    reasons = job.model.reasons(job.needs_spr)
    listed = {name: draws[name][rows].tolist() for name in job.inputs.names if name in draws}
    return {"draw": rows.tolist()} | listed | {"reason": [reasons[code - 1] for code in codes[rows]]}
