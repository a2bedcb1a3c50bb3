"""Run one template for many stocks."""

import contextlib
import errno
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from .api import REPORT, run_plan
from .errors import Notice, RunError, StudyError
from .inputs.schema import AdviceSettings
from .inputs.tables import Account
from .pipeline.plan import make_plan
from .report.grid import Grid
from .report.overview import overview_row, overview_table, ranked, write_overview
from .results.folder import open_folder
from .results.manifest import UNSURE, owned_files
from .results.record import read_record
from .results.spreadsheets import Rows
from .runner.runner import Backend
from .runner.stages import Progress
from .sampling.inputs import Inputs
from .study import Study
from .study.stock_list import ListOptions, StockTable
from .summary.run import Summary
from .support.arrays import Json

_WRITTEN = ("overview.html", "overview.csv", "overview.xlsx")


@dataclass(frozen=True)
class Batch:
    """``rows`` are ranked. ``failures`` are the errors of those without a result."""

    rows: Rows
    table: Grid
    notices: list[Notice]
    account: Account
    failures: list[Exception]
    overview_error: RunError | None


def _summary(study: Study, out: Path, backend: Backend, report: bool, progress: Progress) -> Json:
    """A stock's summary. One that an earlier attempt finished is not run again."""
    if out.is_symlink():
        raise StudyError(f"{out} is a link, which could lead outside the output folder. Remove it.")
    plan = make_plan(study)
    with contextlib.suppress(StudyError):
        stored, files = read_record(out).summary, owned_files(out)
        is_there = all((out / name).is_file() and (out / name).stat().st_size for name in files)
        whole = is_there and UNSURE not in files.values() and (REPORT in files or not report)
        if whole and plan.digest and stored.get("digest") == plan.digest:
            return stored
    return run_plan(plan, backend, out, report, progress)[0].summary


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
    rows, failures = [], list[Exception]()
    with open_folder(out, _WRITTEN) as folder:
        for stock in table.rows:
            row: Json = {"stock": stock.name, "line": stock.line}
            try:
                label = f"{stock.name} ({stock.row + 1} of {len(table.rows)})"
                summary = _summary(table.study(stock), out / stock.folder, backend, report, progress(label))
                row |= {"folder": stock.folder} | overview_row(Summary.model_validate(summary)) | {"error": None}
            except Exception as error:  # whatever stops one stock, the others go on
                if isinstance(error, OSError) and error.errno == errno.ENOSPC:
                    raise
                failures.append(error)
                kind = "" if isinstance(error, StudyError | RunError) else f"{type(error).__name__}: "
                row["error"] = kind + " ".join(str(error).split())
            rows.append(row)
        rows = ranked(rows)
        grid = overview_table(rows, template.units.length)
        limit = (template.advice or AdviceSettings()).spr_limit
        overview_error, notices, account = None, table.notices, table.account
        try:
            folder.publish(
                lambda stage: write_overview(stage, template.title, rows, grid, limit, notices, account, report),
                _WRITTEN.__contains__,
            )
        except RunError as error:
            overview_error = error
    return Batch(rows, grid, notices, account, failures, overview_error)
