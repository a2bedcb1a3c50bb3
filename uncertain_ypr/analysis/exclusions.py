"""Count and explain impossible draws, and stop if there are too many."""

import numpy as np

from ..arrays import Columns, Indices, Json
from ..errors import Notice, StudyError
from ..models.job import Job
from .statistics import percent

_LISTED = 10_000


def _counts(job: Job, codes: Indices) -> dict[str, int]:
    reasons = job.model.reasons(job.needs_spr)
    counts = np.bincount(codes[codes > 0], minlength=len(reasons) + 1)[1:]
    return {reason: int(count) for reason, count in zip(reasons, counts, strict=True) if count}


def check_excluded(job: Job, codes: Indices, allowed: float, where: str = "", slack: float = 1.0) -> list[Notice]:
    """A warning about the draws that are left out. ``slack`` widens the limit for a subsample."""
    counts = _counts(job, codes)
    if not (total := sum(counts.values())):
        return []
    share = f"{total:,} of {codes.size:,} draws ({percent(total / codes.size)})"
    causes = "; ".join(f"in {count:,}, {reason}" for reason, count in counts.items())
    if total > allowed * slack * codes.size or total == codes.size:
        raise StudyError(
            f"{where}parameters: {share} are impossible, and at most {percent(allowed)} may be left out: {causes}. "
            "Or raise sampling.max_excluded to leave them out."
        )
    return [Notice("excluded_draws", f"{where}{share} are impossible and were left out: {causes}.")]


def list_excluded(job: Job, draws: Columns, codes: Indices) -> Json | None:
    """The inputs of the first impossible draws, each with its reason."""
    rows = np.flatnonzero(codes)[:_LISTED]
    if not rows.size:
        return None
    reasons = job.model.reasons(job.needs_spr)
    listed = {name: draws[name][rows].tolist() for name in job.inputs.names if name in draws}
    return {"draw": rows.tolist()} | listed | {"reason": [reasons[code - 1] for code in codes[rows]]}
