"""Run one template for many stocks."""

import contextlib
import errno
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from .api import REPORT, run_plan
from .errors import Notice, RunError, StudyError
from .inputs.schema import AdviceSettings
from .inputs.tables import Account
from .pipeline.plan import make_plan
from .report.grid import Grid
from .report.overview import overview_table, write_overview
from .report.overview_rows import FailedStock, FinishedStock, ranked
from .results import messages
from .results.folder import open_folder
from .results.manifest import UNSURE, owned_files
from .results.record import read_record
from .runner.runner import Backend
from .runner.stages import Progress
from .sampling.inputs import Inputs
from .study import Study
from .study.stock_list import ListOptions, StockTable
from .summary.run import Summary

_WRITTEN = ("overview.html", "overview.csv", "overview.xlsx")


@dataclass(frozen=True)
class Batch:
    """``advised`` are ranked. ``failures`` are the errors of the stocks that ``failed``."""

    advised: list[FinishedStock]
    failed: list[FailedStock]
    table: Grid
    notices: list[Notice]
    account: Account
    failures: list[Exception]
    overview_error: RunError | None


def _on_one_line(error: Exception) -> str:
    kind = "" if isinstance(error, StudyError | RunError) else f"{type(error).__name__}: "
    return kind + " ".join(str(error).split())


def _summary(study: Study, out: Path, backend: Backend, report: bool, progress: Progress) -> Summary:
    """A stock's summary. One that an earlier attempt finished is not run again."""
    if out.is_symlink():
        raise StudyError(messages.folder_is_link(out))
    plan = make_plan(study)
    with contextlib.suppress(StudyError):
        stored, files = read_record(out).summary, owned_files(out)
        is_there = all((out / name).is_file() and (out / name).stat().st_size for name in files)
        whole = is_there and UNSURE not in files.values() and (REPORT in files or not report)
        if whole and plan.digest and stored.get("digest") == plan.digest:
            return Summary.model_validate(stored)
    results, _ = run_plan(plan, backend, out, report, progress)
    return Summary.model_validate(results.summary)


def run_batch(
    template: Study,
    stocks: Path,
    out: Path,
    backend: Backend,
    *,
    options: ListOptions,
    report: bool,
    progress: Callable[[str], Progress],
) -> Batch:
    """``progress`` gives the callback for a stock, from a line that names it."""
    table = StockTable(template, stocks, Inputs(template).centre.__getitem__, options)
    advised: list[FinishedStock] = []
    failed: list[FailedStock] = []
    failures: list[Exception] = []
    with open_folder(out, _WRITTEN) as folder:
        for stock in table.rows:
            try:
                label = f"{stock.name} ({stock.row + 1} of {len(table.rows)})"
                summary = _summary(table.study(stock), out / stock.folder, backend, report, progress(label))
                advised.append(FinishedStock.of(summary, name=stock.name, line=stock.line, folder=stock.folder))
            except Exception as error:  # whatever stops one stock, the others go on
                if isinstance(error, OSError) and error.errno == errno.ENOSPC:
                    raise
                failures.append(error)
                failed.append(FailedStock(name=stock.name, line=stock.line, error=_on_one_line(error)))
        advised = ranked(advised)
        grid = overview_table(advised, template.units.length)
        notices, account = table.notices, table.account
        write = partial(
            write_overview,
            title=template.title,
            advised=advised,
            failed=failed,
            table=grid,
            spr_limit=(template.advice or AdviceSettings()).spr_limit,
            notices=notices,
            account=account,
            linked=report,
        )
        overview_error = None
        try:
            folder.publish(write, replaces=lambda name: name in _WRITTEN)
        except RunError as error:
            overview_error = error
    return Batch(
        advised=advised,
        failed=failed,
        table=grid,
        notices=notices,
        account=account,
        failures=failures,
        overview_error=overview_error,
    )
