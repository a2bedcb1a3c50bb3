"""What a worker needs in order to turn points of the unit cube into outputs."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

from uncertain_ypr.models.parameters.search import Box
from uncertain_ypr.runner import Runner, Stage
from uncertain_ypr.runner.columns import ColumnStore
from uncertain_ypr.sampling.inputs import Inputs
from uncertain_ypr.support.arrays import Columns, take

from .model import Model

Points = Columns | Callable[[int, int], Columns]  # whole, or as a function of a chunk's start and stop
_MOST_CHUNKS = 128  # beyond this, chunks grow: each has some Python around it that threads cannot share
_LARGEST_CHUNK = 16_384


@dataclass(frozen=True)
class Job:
    """``needs_spr`` makes a draw impossible if its fish never mature."""

    inputs: Inputs
    model: Model
    box: Box
    outputs: tuple[str, ...]
    needs_spr: bool

    def asking(self, outputs: Sequence[str], box: Box | None = None) -> "Job":
        return replace(self, outputs=tuple(outputs), box=box or self.box)

    def at_values(self, values: Columns) -> Columns:
        return self.model.evaluate(values, self.box, self.outputs, self.needs_spr)

    def at_points(self, points: tuple[Columns, int]) -> Columns:
        """The outputs, and the inputs that are not fixed."""
        values = self.inputs.values(*points)
        return {name: x for name, x in values.items() if name not in self.inputs.fixed} | self.at_values(values)

    def chunks(self, n: int) -> list[slice]:
        size = max(self.model.chunk_size, min(math.ceil(n / _MOST_CHUNKS), _LARGEST_CHUNK))
        return [slice(start, min(start + size, n)) for start in range(0, n, size)]


def all_dimensions(jobs: Iterable[Job]) -> list[str]:
    """The dimensions of a study, which comes first, and any that its scenarios add."""
    return list(dict.fromkeys(name for job in jobs for name in job.inputs.dimensions))


def gather(chunks: Iterable[Columns], n: int, joined: ColumnStore) -> ColumnStore:
    """Join chunks of ``n`` rows in all, without holding them all at once."""
    start = 0
    for chunk in chunks:
        for name, column in chunk.items():
            joined.fill(name, n, start, column)
        start += len(next(iter(chunk.values())))
    return joined


def _chunks(runner: Runner, stage: Stage, job: Job, points: Points, n: int) -> Iterator[Columns]:

    def prepare(rows: slice) -> tuple[Columns, int]:
        chunk = points(rows.start, rows.stop) if callable(points) else take(points, rows)
        return chunk, rows.stop - rows.start

    return runner.map(stage, Job.at_points, job, job.chunks(n), prepare)


def run_points(runner: Runner, stage: Stage, job: Job, points: Points, n: int) -> Columns:
    return dict(gather(_chunks(runner, stage, job, points, n), n, ColumnStore()))


def run_draws(runner: Runner, stage: Stage, job: Job, points: Points, n: int, draws: ColumnStore) -> ColumnStore:
    return gather(_chunks(runner, stage, job, points, n), n, draws)


def run_values(runner: Runner, stage: Stage, job: Job, values: Columns, n: int) -> Columns:
    """Evaluate ``n`` sets of parameters."""
    chunks = runner.map(stage, Job.at_values, job, job.chunks(n), lambda rows: take(values, rows))
    return dict(gather(chunks, n, ColumnStore()))
