"""The commands. Each imports what it needs when it runs, so that --help answers at once."""

import atexit
import gc
import io
import json
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer.core import TyperGroup

from uncertain_ypr.errors import RunError, StudyError
from uncertain_ypr.support.processes import keep_freed_memory
from uncertain_ypr.version import __version__

from . import messages

if TYPE_CHECKING:
    from uncertain_ypr.mix.fishery import Fishery
    from uncertain_ypr.study import Study

_RUN_FAILED, _BAD_INPUT = 1, 2  # exit codes
_CTRL_C = 130  # the exit code by which typer reports it
_OBJECTS_BETWEEN_COLLECTIONS = 100_000  # imports and figures make many objects and little garbage


class _Commands(TyperGroup):
    def invoke(self, ctx: Any) -> Any:
        """Typer takes an EOFError for the end of what a user types, and says only "Aborted!". Nothing is typed."""
        try:
            return super().invoke(ctx)
        except EOFError as error:
            raise RuntimeError(f"a file or a pipe ended too soon: {error}") from error


cli = typer.Typer(
    cls=_Commands,
    help="Uncertainty, sensitivity and precautionary advice for yield-per-recruit models.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

StudyPath = Annotated[Path, typer.Argument(metavar="STUDY", help="The study or fishery file (TOML).")]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="KEY=VALUE", help="Override a key of the study, such as sampling.n=1000. May be repeated."
    ),
]
AllowCode = Annotated[bool, typer.Option("--allow-code", help="Run the Python model file that the study names.")]
NoReport = Annotated[bool, typer.Option("--no-report", help="Write no report and no figures.")]
Workers = Annotated[
    int | None, typer.Option(metavar="N", min=1, max=1024, help="Threads to use. By default, one for each core.")
]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Send the work to this Dask scheduler.")]


def _print_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"uncertain-ypr {__version__}")
        raise typer.Exit


@cli.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Hold the options that come before a command."""


def _load(path: Path, settings: list[str] | None, allow_code: bool) -> "Study | Fishery":
    from uncertain_ypr.loading import load_study
    from uncertain_ypr.mix.fishery import SpeciesError

    try:
        return load_study(path, settings=settings or (), allow_code=allow_code)
    except SpeciesError as error:
        from uncertain_ypr.mix.plan import with_later_faults

        raise with_later_faults(error) from None


def _start_early(study: "Study | Fishery", workers: int | None, no_report: bool) -> None:
    """Importing the libraries keeps one core busy. The others can compile, and get ready to draw."""
    from uncertain_ypr.report import painters
    from uncertain_ypr.warm_up import warm_up

    is_compiling = workers != 1 and warm_up(study)
    if is_compiling:
        typer.echo(messages.COMPILING, err=True)
    if not no_report:
        painters.start(workers, can_wait=is_compiling)


@cli.command()
def run(
    study: StudyPath,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The results folder. By default, results/ and the study's name.")
    ] = None,
    no_report: NoReport = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    settings: Settings = None,
    allow_code: AllowCode = False,
) -> None:
    """Run a study, and write its results and report.

    After an interruption, the same command goes on from the work that was finished.
    """
    loaded = _load(study, settings, allow_code)
    _start_early(loaded, workers, no_report)

    from uncertain_ypr.api import backend_for, plan_for, run_plan

    from . import terminal

    plan, out = plan_for(loaded), out or Path("results") / study.stem
    with backend_for(workers, scheduler) as backend, terminal.progress_bar() as progress:
        results, reused = run_plan(plan, backend, out, not no_report, progress(""))
    terminal.show_results(results.summary, out, not no_report, reused)


@cli.command()
def check(study: StudyPath, settings: Settings = None, allow_code: AllowCode = False) -> None:
    """Check a study, and show what was understood and how large the job is."""
    loaded = _load(study, settings, allow_code)

    from uncertain_ypr.api import plan_for

    from .terminal import show_plan

    show_plan(plan_for(loaded))


@cli.command()
def fit(
    study: StudyPath,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The folder. By default, results/, the study's name and _fits.")
    ] = None,
    no_report: NoReport = False,
    settings: Settings = None,
) -> None:
    """Fit only growth, maturity and weight to your own fish.

    The study needs no other table than [growth], [maturity] or [weight].
    """
    from uncertain_ypr.report import painters

    if not no_report:
        painters.start(None)

    from uncertain_ypr.fits import run_fits
    from uncertain_ypr.study.fits_only import load_fits

    from .terminal import show_fits

    out = out or Path("results") / f"{study.stem}_fits"
    show_fits(run_fits(load_fits(study, settings or ()), out, not no_report), out, not no_report)


@cli.command()
def init(
    example: Annotated[
        str | None, typer.Argument(metavar="[EXAMPLE]", help="An example's name. By default, a starter with comments.")
    ] = None,
    list_examples: Annotated[bool, typer.Option("--list", help="List the examples.")] = False,
) -> None:
    """Write a study to start from into this folder."""
    from .starters import DEFAULT_EXAMPLE, examples, write_example

    if list_examples:
        for name, title in examples().items():
            typer.echo(f"{name:<24} {title}")
        return
    written = write_example(example or DEFAULT_EXAMPLE, Path())
    flag = " --allow-code" if any(path.suffix == ".py" for path in written) else ""
    study, stocks = written[0], Path(f"{written[0].stem}_stocks.csv")
    command = f"batch {study} {stocks} --out results/{study.stem}" if stocks in written else f"run {study}"
    typer.echo(f"Wrote {', '.join(map(str, written))}. Next: uncertain-ypr {command}{flag}")


@cli.command()
def report(folder: Annotated[Path, typer.Argument(metavar="DIR", help="A results folder.")]) -> None:
    """Make the report again from stored results."""
    from uncertain_ypr.api import REPORT, rebuild_report

    rebuild_report(folder)
    typer.echo(f"Report: {folder / REPORT}")


def _headers_by_name(items: list[str]) -> dict[str, str]:
    """Read the values of ``--column``."""
    headers = {}
    for item in items:
        header, _, name = (part.strip() for part in item.rpartition("="))
        if not (header and name):
            raise StudyError(messages.column_option_malformed(item))
        headers[name] = header
    if len(headers) < len(items):
        raise StudyError(messages.column_option_repeated())
    return headers


@cli.command()
def batch(
    study: StudyPath,
    stocks: Annotated[Path, typer.Argument(metavar="STOCKS", help="A table with a row for each stock.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for all the results.")],
    no_report: NoReport = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    settings: Settings = None,
    allow_code: AllowCode = False,
    sheet: Annotated[str | None, typer.Option(help="The table's sheet, in a workbook.")] = None,
    decimal: Annotated[str | None, typer.Option(help="The table's decimal mark: . or ,")] = None,
    encoding: Annotated[str | None, typer.Option(help="The table's code page, such as cp1250.")] = None,
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="HEADER=NAME", help="Read a column as this parameter, or as stock. May be repeated."),
    ] = None,
    ignore: Annotated[
        list[str] | None, typer.Option(metavar="HEADER", help="Leave a column unread. May be repeated.")
    ] = None,
) -> None:
    """Run a study for each stock in a table, and rank the stocks by risk.

    The table's columns set central values. A bad row is reported, and the rest go on.
    """
    from uncertain_ypr.study.stock_list import ListOptions
    from uncertain_ypr.study.study import load_stock

    if decimal not in (None, ".", ","):
        raise StudyError(messages.unknown_decimal_mark(decimal))
    columns = _headers_by_name(column or [])
    given = {"sheet": sheet or None, "decimal": decimal, "encoding": encoding or None}
    options = ListOptions.model_validate(given | {"columns": columns, "ignore": [x for x in ignore or () if x]})
    template = load_stock(study, settings=settings or (), allow_code=allow_code)
    _start_early(template, workers, no_report)

    from uncertain_ypr.api import backend_for
    from uncertain_ypr.batch import run_batch

    from . import terminal

    with backend_for(workers, scheduler) as backend, terminal.progress_bar() as progress:
        done = run_batch(template, stocks, out, backend, options=options, report=not no_report, progress=progress)
    terminal.show_batch(done, out)
    if done.overview_error:
        raise done.overview_error
    if done.failures:
        only_bad_input = all(isinstance(error, StudyError) for error in done.failures)
        raise typer.Exit(_BAD_INPUT if only_bad_input else _RUN_FAILED)


@cli.command()
def app(
    study: Annotated[Path | None, typer.Argument(metavar="[STUDY]", help="A study to open with.")] = None,
    port: Annotated[int, typer.Option(metavar="N", min=0, max=65535, help="The port. By default, any free one.")] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
) -> None:
    """Open a page in the browser, in which a study is typed, run and read."""
    import importlib.util
    import threading
    import webbrowser

    if importlib.util.find_spec("shiny") is None:
        raise StudyError(messages.app_not_installed())
    from uncertain_ypr.app.server import serve

    def announce(address: str) -> None:
        typer.echo(address)
        typer.echo("The page is at that address. Press Ctrl-C here to close it.", err=True)
        if not no_browser:
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    serve(study, port, announce)


@cli.command()
def schema() -> None:
    """Print the JSON Schema of study and fishery files."""
    from uncertain_ypr.mix.json_schema import file_schema

    typer.echo(json.dumps(file_schema(), indent=2))


def _fail(message: str, code: int) -> None:
    typer.echo(f"Error: {message}", err=True)
    sys.exit(code)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # an old Windows console has no ± or ∞
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the run keeps to one, and idle ones would only spin
    keep_freed_memory()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # nothing is worth collecting on the way out
    try:
        cli(prog_name="uncertain-ypr")
    except StudyError as error:
        _fail(str(error), _BAD_INPUT)
    except RunError as error:
        _fail(str(error), _RUN_FAILED)
    except MemoryError:
        _fail(messages.out_of_memory(), _RUN_FAILED)
    except OSError as error:
        _fail(messages.system_error(error), _RUN_FAILED)
    except SystemExit as stop:
        if stop.code == _CTRL_C:
            _fail(messages.interrupted(), _RUN_FAILED)
        raise
