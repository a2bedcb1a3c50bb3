"""Put the report together."""

from pathlib import Path

from uncertain_ypr.models.outputs.catalogue import headline
from uncertain_ypr.results.record import Record
from uncertain_ypr.summary.grids import Grids, Surface
from uncertain_ypr.summary.lengths import LengthResults
from uncertain_ypr.summary.outputs import ScenarioResult
from uncertain_ypr.summary.run import Summary
from uncertain_ypr.support.arrays import Readable

from . import advice_tables, analysis_tables, lengths, sentences
from .fit_page import fit_orders, fit_section
from .gears import gears_table
from .gears_view import stock_view
from .histograms import histograms
from .html import write_page
from .main_warnings import main_warnings
from .methods import methods, sampling_text, settings_text
from .option_tables import options_caption, options_table
from .painters import Order, paint
from .picture import Picture
from .sliders import gear_sliders, stock_sliders
from .stock_view import StockView
from .years import years_table


def _pictures(summary: Summary, grids: Grids, draws: Readable, folder: Path) -> dict[str, list[Picture]]:
    orders: dict[str, Order] = {
        "curves": ("yield_curves.curve_plots", summary, grids),
        "sensitivity": ("uncertainty.sensitivity_plots", summary),
        "options": ("risk.option_plots", summary, grids),
        "distributions": ("uncertainty.distribution_plots", summary, histograms(summary, draws)),
        "years": ("years.year_plots", summary),
        "scenarios": ("yield_curves.scenario_plots", summary, grids),
        "samples": ("lengths.sample_plots", summary),
        "lengths": ("lengths.length_plots", summary, grids),
        "gears": ("gears.gear_plots", summary, grids),
        "status": ("risk.status_plots", summary, grids),
        "kobe": ("years.kobe_plots", grids),
        "convergence": ("uncertainty.convergence_plots", summary, grids),
    }
    return paint(fit_orders(summary.fits, grids.fits, summary.units) | orders, folder)


def _advice(view: StockView, surface: Surface, of_gears: dict[str, Surface]) -> dict[str, object]:
    advice = view.advice
    return {
        "options": options_table(view),
        "other_options": options_table(view, for_scientists=True),
        "caption": options_caption(view),
        "caveats": sentences.option_caveats(view.summary),
        "thresholds": advice_tables.thresholds_text(advice),
        "regret": advice_tables.regret_table(view),
        "status": advice_tables.status_table(advice),
        "scenarios": advice_tables.scenario_safety_table(view),
        "information": advice_tables.information_table(view),
        "years": years_table(view),
        "money": advice_tables.money_table(view),
        "msy": advice_tables.msy_table(advice),
        "utility": advice.information.utility,
        "sliders": gear_sliders(view, surface, of_gears) if of_gears else stock_sliders(view, surface),
    }


def _lengths(summary: Summary, found: LengthResults) -> dict[str, object]:
    return {
        "basis": lengths.basis_sentence(found),
        "fit": lengths.fit_text(found),
        "samples": lengths.samples_table(summary, found),
        "indicators": lengths.indicators_table(found),
    }


def _changes(summary: Summary, scenario: ScenarioResult) -> str:
    options = {key: value for key, value in scenario.model if value not in (None, getattr(summary.model, key))}
    return settings_text(options | {k: f"{v:.4g}" for k, v in scenario.parameters.items()}) or "the study as it is"


def write_report(record: Record, folder: Path) -> None:
    summary, grids = record.typed()
    main = headline(summary.outputs)
    paragraphs, references = methods(summary)
    view = summary.advice and stock_view(summary, summary.advice)
    write_page(
        "report.html",
        folder / "report.html",
        summary=summary,
        basis=sampling_text(summary.sampling),
        sentences=sentences.opening(summary),
        main_warnings=main_warnings(summary),
        steady_state=sentences.steady_state(bool(summary.recruitment)),
        advice=view and grids.advice_surface and _advice(view, grids.advice_surface, grids.gear_surfaces),
        lengths=summary.lengths and _lengths(summary, summary.lengths),
        gears=gears_table(summary),
        fits=fit_section(summary.fits, summary.units),
        pictures=_pictures(summary, grids, record.draws, folder / "figures"),
        main_outputs=analysis_tables.outputs_table(summary, main),
        other_outputs=analysis_tables.outputs_table(summary, [name for name in summary.outputs if name not in main]),
        sensitivity=analysis_tables.sensitivity_tables(summary),
        unexplained=analysis_tables.unexplained(summary),
        regressions=list(analysis_tables.regression_views(summary)),
        main_names=main,
        scenarios=analysis_tables.scenarios_table(summary, main),
        scenario_settings={name: _changes(summary, found) for name, found in summary.scenarios.items()},
        sobol_widths=[result.half_width for result in summary.sobol.values() if result.half_width is not None],
        sobol_loose=[name for name, result in summary.sobol.items() if result.status == "not_converged"],
        inputs=analysis_tables.inputs_table(summary.inputs),
        methods=paragraphs,
        references=references,
    )
