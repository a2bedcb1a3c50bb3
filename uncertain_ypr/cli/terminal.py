"""What the terminal shows: results on standard output, progress and warnings on standard error."""

import contextlib
import math
import textwrap
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from rich import box
from rich.console import Console, JustifyMethod
from rich.progress import BarColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as Bar
from rich.table import Table
from rich.text import Text

from uncertain_ypr.analysis.assumptions import assumptions
from uncertain_ypr.analysis.input_table import input_table
from uncertain_ypr.analysis.lengths import fitted_on_bound
from uncertain_ypr.analysis.sensitivity import saltelli
from uncertain_ypr.api import REPORT
from uncertain_ypr.batch import Batch
from uncertain_ypr.inputs.lengths.frequencies import LengthSample
from uncertain_ypr.inputs.lengths.periods import ALL
from uncertain_ypr.mix.plan import MixPlan
from uncertain_ypr.mix.run import species_notices
from uncertain_ypr.models.job import Job
from uncertain_ypr.models.lengths.fitter import Fitter
from uncertain_ypr.models.outputs.catalogue import headline
from uncertain_ypr.models.parameters.stock import Stock
from uncertain_ypr.pipeline.plan import Plan
from uncertain_ypr.report import digits, fits, mix_tables, sentences
from uncertain_ypr.report.advice_sentences import ADVICE, HOW_SURE, Sentence, advice_sentences
from uncertain_ypr.report.analysis_tables import inputs_table, outputs_table, scenarios_table
from uncertain_ypr.report.cells import ABOVE_F_01, YIELD_CHANGE
from uncertain_ypr.report.fleets_view import OF_A_FLEET, mix_view
from uncertain_ypr.report.gears_view import OF_A_GEAR, stock_view
from uncertain_ypr.report.grid import Cell, Grid
from uncertain_ypr.report.lengths import basis_sentence
from uncertain_ypr.report.methods import sampling_text, search_text, settings_text
from uncertain_ypr.report.option_tables import options_table
from uncertain_ypr.results.folder import SUMMARY
from uncertain_ypr.results.record import SPECIES
from uncertain_ypr.runner.stages import Progress, Step
from uncertain_ypr.summary.fits import FitSummary
from uncertain_ypr.summary.mix import MixSummary
from uncertain_ypr.summary.run import Summary
from uncertain_ypr.support.arrays import Json
from uncertain_ypr.support.names import either

_MANY_COLUMNS = 7
_MOST_BARS, _LONGEST_BAR = 16, 40


def _printable(text: str) -> str:
    """Without the control characters by which a name in a file could steer the terminal."""
    return "".join(c if c.isprintable() else " " for c in text)


def _say(text: str = "", *, style: str = "", stderr: bool = False) -> None:
    Console(stderr=stderr).print(Text(_printable(text), style), soft_wrap=True)


def _show(grid: Grid, hide: Iterable[str] = ()) -> None:
    shown = [i for i, name in enumerate(grid.header) if name not in hide]
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for i in shown:
        heading = grid.header[i].replace(" (", "\n(").replace(", ", ",\n")
        if i >= grid.words and len(shown) > _MANY_COLUMNS:
            heading = "\n".join(textwrap.wrap(grid.header[i].removesuffix(" (today = 1)"), 7, break_long_words=False))
        whole_word = max(len(word) for row in grid.rows for word in row[i].text.split() or [""])
        justify: JustifyMethod = "left" if i < grid.words else "right"
        table.add_column(Text(heading), justify=justify, overflow="fold", min_width=min(whole_word, 14))
    for row, key in zip(grid.rows, grid.keys, strict=True):
        texts = [_printable(cell.text) for cell in row]
        if YIELD_CHANGE in grid.header and (note := row[i := grid.header.index(YIELD_CHANGE)].note):
            texts[i] += "\n" + note.replace(" to ", " to\n")
        table.add_row(*(Text(texts[i]) for i in shown), style="bold" if key == grid.advised else None)
    Console().print(table)


def _list(heading: str, items: Iterable[str]) -> None:
    _say(f"{heading}:", style="bold")
    for item in items:
        _say(f"  {item}")


def _warn(messages: Iterable[str], whole_in: Path | None = None) -> None:
    """One line each. On a screen a line is cut to fit, if the file ``whole_in`` has all of it."""
    console, lines = Console(stderr=True), [f"Warning: {_printable(message)}" for message in messages]
    cut = whole_in is not None and console.is_terminal and any(len(line) > console.width for line in lines)
    for line in lines:
        _say(textwrap.shorten(line, console.width, placeholder=" …") if cut else line, style="yellow", stderr=True)
    if cut:
        _say(f"The warnings stand in full in {whole_in}.", stderr=True)


@contextlib.contextmanager
def progress_bar() -> Iterator[Callable[[str], Progress]]:
    """Gives a maker of callbacks, each with a prefix. Without a terminal, each stage prints one line."""
    console = Console(stderr=True)
    columns = TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
    with Bar(*columns, console=console, transient=True, disable=not console.is_terminal, redirect_stdout=False) as bar:
        task, seen = bar.add_task("Starting"), set()

        def callback(prefix: str) -> Progress:
            def update(step: Step) -> None:
                if step.is_beside:
                    return
                words = f"{prefix}: {step.words}" if prefix else step.words
                bar.update(task, description=_printable(words), completed=step.share, total=1 + 1e-9)
                line = prefix or step.species or step.stage.value.partition(":")[0]
                if not console.is_terminal and line not in seen:
                    seen.add(line)
                    _say(f"{line} ...", stderr=True)

            return update

        yield callback


def _short_outputs(summary: Summary) -> Grid:
    grid = outputs_table(summary, headline(summary.outputs))
    for row, name in zip(grid.rows, grid.keys, strict=True):
        unit = summary.labels[name].unit.replace("per year", "/yr").replace("fraction of ", "x ")
        row[0] = Cell(f"{name} ({unit})" if unit else name)
        row[1] = Cell(f"{row[1].text} (edge)" if row[1].note else row[1].text)
    return grid


def show_results(stored: Json, out: Path, has_report: bool, reused: int) -> None:
    if reused:
        _say(f"Resumed: {reused:,} finished chunks of an earlier attempt were used.", stderr=True)
    _warn((warning["message"] for warning in stored["warnings"]), out / (REPORT if has_report else SUMMARY))
    _say()
    _say(stored["title"], style="bold")
    place = f"Report: {out / REPORT}" if has_report else f"Results: {out}"
    if SPECIES in stored:
        _show_mix(MixSummary.model_validate(stored), place)
    else:
        _show_study(Summary.model_validate(stored), place)


def _close(closing: list[Sentence]) -> None:
    """The advice comes last, where the eye rests, together with how sure it is."""
    texts = dict(closing)
    advice = " ".join(texts.pop(heading) for heading in (ADVICE, HOW_SURE) if heading in texts)
    for heading, text in texts.items():
        _say(f"{heading}: {text}")
    if advice:
        _say(f"{ADVICE}: {advice}", style="bold")


def _show_mix(summary: MixSummary, place: str) -> None:
    _say(place)
    _show(mix_tables.species_table(summary), hide=("Share of value", *(["Alone"] if len(summary.gears) > 1 else [])))
    view = mix_view(summary)
    _show(_with_gears_in_one_column(options_table(view), "Effort and mesh", OF_A_FLEET))
    _close(advice_sentences(view))


def _with_gears_in_one_column(grid: Grid, heading: str, ending: str = OF_A_GEAR) -> Grid:
    """Join the columns whose headings have this ending, as a terminal is too narrow for one column for each gear."""
    gears = {i: name.removesuffix(ending) for i, name in enumerate(grid.header) if name.endswith(ending)}
    if not gears:
        return grid
    first, after = min(gears), max(gears) + 1
    rows = [
        [*row[:first], Cell("; ".join(f"{name} {row[i].text}" for i, name in gears.items())), *row[after:]]
        for row in grid.rows
    ]
    return replace(grid, header=[*grid.header[:first], heading, *grid.header[after:]], rows=rows, words=first + 1)


def _show_study(summary: Summary, place: str) -> None:
    _say(f"From {sampling_text(summary.sampling)}.")
    if summary.lengths:
        _say(basis_sentence(summary.lengths))
    if summary.fits:
        _say(fits.basis_sentence(summary.fits))
    _say(place)
    if stages := fits.stages_table(summary.fits, summary.units):
        _show(stages)
    _show(_short_outputs(summary), hide=("Mean", "SD"))
    for note in summary.notes.values():
        _say(f"Note: {note}")
    shown = [name for name in headline(summary.outputs) if name not in summary.notes]
    if edges := [name for name in shown if name in summary.central_at_bound]:
        _say(f"(edge): {', '.join(edges)} lies on the edge of the search, and is not an optimum.")
    if scenarios := scenarios_table(summary, [name for name in ("ypr_max", "ypr") if name in summary.outputs]):
        _show(scenarios, hide=("Difference",))
    if summary.advice:
        _show(_with_gears_in_one_column(options_table(stock_view(summary, summary.advice)), "Effort and length"))
    _close(sentences.opening(summary))


def _central_fit(job: Job, fitter: Fitter) -> str:
    worth = sum(resamples.effective_n for resamples in fitter.resamples.values())
    p, on_bound = job.model.centre.first(), fitted_on_bound(job)
    n = float(sum(sample.counts.sum() for sample in fitter.samples.values()))
    fitted = [f"{name} = {p[name]:.3g}{' (on a bound)' if name in on_bound else ''}" for name in job.model.setup.fitted]
    return (
        f"{round(n) if n > 100 else n:,.8g} fish, worth {float(f'{worth:.3g}'):,g} independent ones; "
        f"central fit: {', '.join(fitted) or 'nothing is fitted'}"
    )


def _show_lengths(job: Job) -> None:
    if fitter := job.model.fitter:
        for centre in job.model.centre.each_gear:
            _show_histogram(fitter.samples[centre.setup.name], centre)


def _show_histogram(sample: LengthSample, centre: Stock) -> None:
    """On it, a wrong column, year or unit is plain to see."""
    p, unit, gear = centre.first(), centre.setup.study.units.length, centre.setup.name
    bars = sample.histogram(_MOST_BARS)
    block = "█" if Console().encoding.startswith("utf") else "#"
    labels = [f"{low:.4g}+" if math.isinf(high) else f"{low:.4g}-{high:.4g}" for low, high, _ in bars]
    tallest, indent = max(count for _, _, count in bars), max(map(len, labels))
    lines = []
    for label, (low, high, count) in zip(labels, bars, strict=True):
        marks = [name for name in ("Lc", "Lm50", "Linf") if low <= p.get(name, -1) < high]
        bar = block * math.ceil(_LONGEST_BAR * count / tallest)
        number = f"{count:,.0f}" if tallest >= _MOST_BARS else f"{count:.2g}"
        lines.append(f"{label:>{indent}} {bar} {number}" + (f"  < {', '.join(marks)}" if marks else ""))
    years = "" if sample.chosen == [ALL] else f", {either(sample.chosen, 'and')}"
    title = f"The lengths of {gear}" if gear else "The lengths"
    _list(f"{title} that are fitted ({sample.account.file}{years}; {unit}; Linf is {p['Linf']:.4g})", lines)


def _show_mix_plan(plan: MixPlan) -> None:
    fishery = plan.fishery
    _warn(notice.message for notice in plan.notices)
    for member, own in plan.members:
        _warn(notice.message for notice in species_notices(member.name, [*own.notices, *own.screened]))
    _say(fishery.title, style="bold")
    units = fishery.units.named
    header = ["Species", "Model", "Protected", f"Catch ({units['catch']})", f"Price (per {units['catch']})"]
    grid = Grid([*header, "F over M", f"Lc ({units['length']})"], words=3)
    for member, own in plan.members:
        p, into = own.job.model.centre.first(), plan.conversions[member.name]
        factors = {"catch": into.catch, "price": 1 / into.catch, "F": 1 / p["M"], "Lc": into.length}
        figures = (digits.exact(p[name] * x if name in p else None) for name, x in factors.items())
        grid.add(member.name, own.study.model.name, "yes" if member.protect else "no", *figures)
    _show(grid.without_empty_columns())
    ranges = (f"{name} from {x.min:g} to {x.max:g}" for name, x in plan.search if x)
    meshes = (f"{x.name} {x.sizes.today:g} {units['length']}".strip() for x in plan.advice.gears if x.sizes)
    _say(f"Mesh today: {', '.join(meshes)}. Search: {' and '.join(ranges)}.")
    _list("Assumed for the mix", plan.assumptions)
    for member, own in plan.members:
        _list(f"Assumed for {member.name}", (dict(assumptions(own.job)) | own.defaults).values())
    for account in [*plan.tables, *(account for own in plan.plans.values() for account in own.tables)]:
        _list(account.title, account.sentences())
    for member, own in plan.members:
        if fitter := own.job.model.fitter:
            _show_lengths(own.job)
            _say(f"Lengths of {member.name}: {_central_fit(own.job, fitter)}")
    _say("The fishery is valid.", style="bold")


def show_plan(plan: Plan | MixPlan) -> None:
    if isinstance(plan, MixPlan):
        _show_mix_plan(plan)
        return
    study, job, design = plan.study, plan.job, plan.design
    _warn(notice.message for notice in dict.fromkeys([*plan.notices, *plan.screened]))
    _say(study.title, style="bold")
    _show(inputs_table(input_table(job, plan.unused)))
    lines = {
        "Model": settings_text(study.model.model_dump(exclude_none=True)).removeprefix("name = "),
        "Search": search_text(study.search),
        "Outputs": ", ".join(job.outputs),
        "Sampling": sampling_text(plan.sample) + f"; seed {design.seed}",
    }
    evaluations = design.n * (1 + len(plan.scenarios))
    if fitter := job.model.fitter:
        lines["Lengths"] = _central_fit(job, fitter)
    if plan.scenarios:
        lines["Scenarios"] = ", ".join(plan.scenarios)
    if (factors := job.inputs.factors) and (method := study.sensitivity.method) != "none":
        rows = saltelli(study, job, plan.conditioned).blocks if method == "sobol" else len(factors) + 1
        points = (study.sensitivity.n or 0) * rows
        lines["Sensitivity"] = f"{method}, {points:,} points, for {', '.join(factor.name for factor in factors)}"
        evaluations += points
    if plan.advice and factors:
        chosen_on, scored_on = (plan.advice.species[0].size(fresh=fresh) for fresh in (False, True))
        lines["Advice"] = f"chosen on {chosen_on:,} draws, and scored on {scored_on:,} fresh ones"
        evaluations += (chosen_on + scored_on) * len(plan.advice.species[0].jobs)
    lines["Size"] = f"{evaluations:,} {'optimisations' if evaluations > 1 else 'optimisation'}"
    for heading, text in lines.items():
        _say(f"{heading}: {text}")
    _list("Assumed, as the study does not say", (dict(assumptions(job)) | plan.defaults).values())
    for account in plan.tables:
        _list(account.title, account.sentences())
    _show_lengths(job)
    _say("The study is valid.", style="bold")


def show_batch(batch: Batch, out: Path) -> None:
    _list(batch.account.title, batch.account.sentences())
    _warn(notice.message for notice in batch.notices)
    _warn(f'stock "{stock.name}": {stock.main_warning}' for stock in batch.advised if stock.main_warning)
    for failed in batch.failed:
        _say(f'Error: line {failed.line}, stock "{failed.name}": {failed.error}', style="red", stderr=True)
    if batch.table:
        has_risk = any(stock.risk is not None for stock in batch.advised)
        table = _with_gears_in_one_column(batch.table, "Advised effort and length")
        _show(table, hide=[ABOVE_F_01] if has_risk else [])
    overview = "" if batch.overview_error else f" Overview: {out / 'overview.html'}"
    _say(f"{len(batch.advised)} of {len(batch.advised) + len(batch.failed)} stocks have results.{overview}")


def show_fits(summary: FitSummary, out: Path, has_report: bool) -> None:
    _warn(notice.message for notice in summary.warnings)
    _say(summary.title, style="bold")
    _say(fits.basis_sentence(summary.fits))
    _show(fits.fits_table(summary.fits, summary.units))
    if stages := fits.stages_table(summary.fits, summary.units):
        _show(stages)
    for note in fits.fit_notes(summary.fits):
        _say(note)
    _say(f"Report: {out / REPORT}" if has_report else f"Results: {out}")
