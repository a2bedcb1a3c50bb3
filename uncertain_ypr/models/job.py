"""Evaluate a model for many draws, in chunks that workers can share.

A *point* is a draw before it is turned into parameters: a number between 0 and 1 for each random dimension.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from uncertain_ypr.models.parameters.search import Box
from uncertain_ypr.runner import Runner, Stage
from uncertain_ypr.runner.columns import ColumnStore
from uncertain_ypr.sampling.inputs import Inputs
from uncertain_ypr.support.arrays import Columns, take

from .model import Model

Points = Columns | Callable[[int, int], Columns]  # all points, or a function that gives rows start to stop
_MOST_CHUNKS = 128  # beyond this, chunks get larger, because each costs Python time that threads cannot share
_LARGEST_CHUNK = 16_384


@dataclass(frozen=True)
class Job:
    """All that a worker needs to evaluate draws: the inputs, the model, the search bounds and the outputs' names.

    If ``needs_spr`` is True, a draw is impossible if its fish never mature.
    """

    inputs: Inputs
    model: Model
    box: Box
    outputs: tuple[str, ...]
    needs_spr: bool

    def asking(self, outputs: Sequence[str], box: Box | None = None) -> "Job":
        """Return a copy of the job that computes other outputs, and searches another ``box`` if one is given."""
        return replace(self, outputs=tuple(outputs), box=box or self.box)

    def at_values(self, values: Columns) -> Columns:
        """Return the outputs for columns of parameter values."""
        return self.model.evaluate(values, self.box, self.outputs, self.needs_spr)

    def at_points(self, points: tuple[Columns, int]) -> Columns:
        """Return the uncertain inputs and the outputs. ``points`` holds the points' columns and their number."""
        values = self.inputs.values(*points)
        return {name: x for name, x in values.items() if name not in self.inputs.fixed} | self.at_values(values)

    def chunks(self, n: int) -> list[slice]:
        """Split ``n`` rows into chunks. The split does not depend on the number of workers."""
        size = max(self.model.chunk_size, min(math.ceil(n / _MOST_CHUNKS), _LARGEST_CHUNK))
        return [slice(start, min(start + size, n)) for start in range(0, n, size)]


def all_dimensions(jobs: Iterable[Job]) -> list[str]:
    """Return the names of the jobs' random dimensions, each once: the first job's, then any that the others add."""
    return list(dict.fromkeys(name for job in jobs for name in job.inputs.dimensions))


def gather(chunks: Iterable[Columns], n: int, joined: ColumnStore) -> ColumnStore:
    """Write chunks with ``n`` rows in total into ``joined``, one at a time to save memory, and return it."""
    start = 0
    for chunk in chunks:
        for name, column in chunk.items():
            joined.fill(name, n, start, column)
        start += len(next(iter(chunk.values())))
    return joined


def _evaluated_chunks(runner: Runner, stage: Stage, job: Job, points: Points, n: int) -> Iterator[Columns]:

    def prepare(rows: slice) -> tuple[Columns, int]:
        chunk = points(rows.start, rows.stop) if callable(points) else take(points, rows)
        return chunk, rows.stop - rows.start

    return runner.map(stage, Job.at_points, job, job.chunks(n), prepare)


def run_points(runner: Runner, stage: Stage, job: Job, points: Points, n: int) -> Columns:
    """Evaluate ``n`` points, and return their uncertain inputs and outputs in memory."""
    return dict(gather(_evaluated_chunks(runner, stage, job, points, n), n, ColumnStore()))


def run_draws(runner: Runner, stage: Stage, job: Job, points: Points, n: int, draws: ColumnStore) -> ColumnStore:
    """Evaluate ``n`` points, and write their uncertain inputs and outputs into ``draws``, which may be on disk."""
    return gather(_evaluated_chunks(runner, stage, job, points, n), n, draws)


def run_values(runner: Runner, stage: Stage, job: Job, values: Columns, n: int) -> Columns:
    """Evaluate ``n`` sets of parameter values, and return their outputs."""
    chunks = runner.map(stage, Job.at_values, job, job.chunks(n), lambda rows: take(values, rows))
    return dict(gather(chunks, n, ColumnStore()))
