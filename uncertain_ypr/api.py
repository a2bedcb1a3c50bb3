"""Run a study, and save or load its results."""

import contextlib
import functools
import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import pandas as pd
from threadpoolctl import threadpool_limits

from .errors import StudyError
from .mix.fishery import Fishery
from .mix.plan import MixPlan, make_mix_plan
from .mix.run import execute_mix
from .pipeline import messages
from .pipeline.plan import Plan, make_plan
from .pipeline.run import execute
from .report import painters
from .results.folder import SUMMARY, Folder, open_folder
from .results.manifest import claim
from .results.record import Record, read_record, write_record
from .runner.runner import Backend, Runner, Threads
from .runner.stages import Progress, Stage
from .runner.store import ChunkStore
from .study import Study
from .warm_up import warm_up

REPORT = "report.html"
_WRITTEN = (SUMMARY, REPORT, "grids.json", "draws.parquet", "draws.csv", "tables.xlsx", "tables/outputs.csv")


def _write_report(record: Record, folder: Path) -> None:
    from .report.mix_page import write_mix_report
    from .report.page import write_report

    (write_mix_report if record.species else write_report)(record, folder)


def _publish(record: Record, folder: Folder, report: bool) -> None:
    def write(stage: Path) -> None:
        with ThreadPoolExecutor(1) as beside:  # this thread may only be waiting for its painters
            written = beside.submit(write_record, record, stage)
            if not painters.are_started():
                written.result()
            if report:
                _write_report(record, stage)
            written.result()
        for place, _ in record.places():
            claim(stage / place)

    folder.publish(write)


class Results:
    """What a run found. Get one from :func:`run` or :func:`load_results`."""

    def __init__(self, record: Record) -> None:
        self._record = record

    @property
    def summary(self) -> dict[str, Any]:
        """The content of ``summary.json``. Read its ``warnings``: nothing is printed."""
        return self._record.summary

    @functools.cached_property
    def draws(self) -> pd.DataFrame:
        """A row for each possible draw: its number, its inputs, its outputs and their flags."""
        return pd.DataFrame(dict(self._record.draws), copy=False)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The tables of the results folder, by name."""
        return {name: pd.DataFrame(rows) for name, rows in self._record.tables().items()}

    @property
    def species(self) -> dict[str, "Results"]:
        """For a mixed fishery, each species' own results by its name."""
        return {name: Results(own) for name, own in self._record.species.items()}

    def save(self, dir: str | os.PathLike[str], *, report: bool = True) -> None:
        """Write the results folder. Earlier results there are replaced, and other files are left alone."""
        with open_folder(Path(dir), (*_WRITTEN, *self._record.files)) as folder:
            _publish(self._record, folder, report)

    def __repr__(self) -> str:
        return f"<Results of {self.summary['title']!r}: {self.summary['n_draws']:,} draws>"


@contextlib.contextmanager
def backend_for(workers: int | None, scheduler: str | None) -> Iterator[Backend]:
    if workers is not None and (not isinstance(workers, int) or workers < 1):
        raise StudyError(messages.workers_not_a_count(workers))
    if scheduler and workers:
        raise StudyError(messages.workers_and_scheduler())
    from .runner.cluster import Cluster

    backend: Backend = Cluster(scheduler) if scheduler else Threads(workers)
    # One BLAS thread, because the order of its sums would otherwise depend on the number of cores.
    with contextlib.closing(backend), threadpool_limits(1, "blas"):
        yield backend


def plan_for(study: Study | Fishery) -> Plan | MixPlan:
    return make_mix_plan(study) if isinstance(study, Fishery) else make_plan(study)


def _execute(plan: Plan | MixPlan, runner: Runner) -> Record:
    return execute_mix(plan, runner) if isinstance(plan, MixPlan) else execute(plan, runner)


def run_plan(
    plan: Plan | MixPlan, backend: Backend, out: Path | None, report: bool, progress: Progress | None
) -> tuple[Results, int]:
    """The results, and the number of chunks that came from an earlier attempt."""
    if out is None:
        return Results(_execute(plan, Runner(backend, None, progress))), 0
    with open_folder(out, (*_WRITTEN, *plan.files)) as folder:
        store = ChunkStore(folder.chunks, plan.digest)
        runner = Runner(backend, store, progress)
        try:
            record = _execute(plan, runner)
        except StudyError:
            folder.drop_chunks()  # the study must change, so they will never be used
            raise
        runner.progress(Stage.WRITING, 0, 1)
        _publish(record, folder, report)
        folder.drop_chunks()
    return Results(record), store.reused


def run(
    study: Study | Fishery,
    *,
    out: str | os.PathLike[str] | None = None,
    report: bool = True,
    workers: int | None = None,
    scheduler: str | None = None,
) -> Results:
    """Run a study, or a mixed fishery.

    Parameters
    ----------
    study
        From :func:`load_study`, :meth:`Study.from_dict` or :meth:`Fishery.from_dict`.
    out
        A results folder to write. Finished chunks are kept there, so that the same call goes on
        after an interruption. By default nothing is written.
    report
        Whether the folder gets ``report.html`` and the figures.
    workers
        Threads to use: by default one for each core. The numbers do not depend on it.
    scheduler
        The address of a Dask scheduler, in place of threads.

    Raises
    ------
    StudyError
        For bad input.
    RunError
        If a calculation or the cluster fails.
    """
    if not isinstance(study, Study | Fishery):
        raise StudyError(messages.not_a_study(type(study).__name__))
    if workers != 1:
        warm_up(study)
    plan = plan_for(study)
    with backend_for(workers, scheduler) as backend:
        return run_plan(plan, backend, None if out is None else Path(out), report, progress=None)[0]


def load_results(dir: str | os.PathLike[str]) -> Results:
    """Open a results folder that this or any earlier version wrote."""
    return Results(read_record(Path(dir)))


def rebuild_report(path: Path) -> None:
    record = read_record(path)
    with open_folder(path, [REPORT]) as folder:
        if record.species:  # their folders have manifests of their own, which must stay true
            _publish(record, folder, report=True)
            return
        folder.publish(lambda stage: _write_report(record, stage), lambda name: name.startswith("figures/"))
