"""Put the report together."""

from pathlib import Path

from uncertain_ypr.models.outputs import headline
from uncertain_ypr.results.record import Record
from uncertain_ypr.summary.advice import Advice
from uncertain_ypr.summary.grids import Grids, Surface
from uncertain_ypr.summary.lengths import LengthResults
from uncertain_ypr.summary.outputs import ScenarioResult
from uncertain_ypr.summary.run import Summary
from uncertain_ypr.support.arrays import Readable

from . import advice_tables, analysis_tables, lengths, sentences, years
from .histograms import histograms
from .html import write_page
from .methods import methods, sampling_text, settings_text
from .painters import Order, Picture, paint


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
        "status": ("risk.status_plots", summary, grids),
        "kobe": ("years.kobe_plots", grids),
        "convergence": ("uncertainty.convergence_plots", summary, grids),
    }
    return paint(orders, folder)


def _advice(summary: Summary, advice: Advice, surface: Surface) -> dict[str, object]:
    return {
        "options": advice_tables.options_table(summary, advice),
        "other_options": advice_tables.options_table(summary, advice, for_scientists=True),
        "caption": advice_tables.options_caption(advice),
        "caveats": sentences.option_caveats(summary),
        "missing": advice_tables.missing_options(advice),
        "thresholds": advice_tables.thresholds_text(advice),
        "regret": advice_tables.regret_table(summary, advice),
        "status": advice_tables.status_table(summary, advice),
        "scenarios": advice_tables.scenario_safety_table(summary, advice),
        "information": advice_tables.information_table(summary, advice),
        "years": years.years_table(advice),
        "money": years.money_table(summary, advice),
        "msy": years.msy_table(advice),
        "utility": advice.information.utility,
        "sliders": advice_tables.slider_data(summary, advice, surface),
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
    write_page(
        "report.html",
        folder / "report.html",
        summary=summary,
        basis=sampling_text(summary.sampling),
        sentences=sentences.opening(summary),
        main_warnings=sentences.main_warnings(summary),
        steady_state=sentences.steady_state(bool(summary.recruitment)),
        advice=summary.advice and grids.advice_surface and _advice(summary, summary.advice, grids.advice_surface),
        lengths=summary.lengths and _lengths(summary, summary.lengths),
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
