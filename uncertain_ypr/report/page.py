"""Put the report together."""

from collections.abc import Iterable
from pathlib import Path

from pydantic import TypeAdapter

from ..arrays import Json
from ..results.record import Record
from ..study.outputs import headline
from ..tables import Account
from . import advice_tables, analysis_tables, sentences
from .figures import advice, curves, uncertainty
from .figures.canvas import Picture, Plot, house_style, save
from .html import write_page
from .methods import methods, sampling_text, settings_text


def _pictures(record: Record, folder: Path) -> dict[str, list[Picture]]:
    summary, grids = record.summary, record.grids
    plots: dict[str, Iterable[Plot]] = {
        "options": advice.option_plots(summary, grids) if summary["advice"] else (),
        "status": advice.status_plots(summary, grids),
        "curves": curves.curve_plots(summary, grids),
        "distributions": uncertainty.distribution_plots(summary, record.draws),
        "sensitivity": uncertainty.sensitivity_plots(summary),
        "scenarios": curves.scenario_plots(summary, grids),
        "convergence": uncertainty.convergence_plots(summary, grids),
    }
    with house_style():
        return {section: [save(plot, folder) for plot in found] for section, found in plots.items()}


def _advice(summary: Json, grids: Json) -> Json | None:
    if not (found := summary["advice"]):
        return None
    return {
        "options": advice_tables.options_table(summary),
        "other_options": advice_tables.options_table(summary, for_scientists=True),
        "caption": advice_tables.options_caption(found),
        "caveats": sentences.option_caveats(summary),
        "missing": advice_tables.missing_options(found),
        "thresholds": advice_tables.thresholds_text(found),
        "regret": advice_tables.regret_table(summary),
        "status": advice_tables.status_table(summary),
        "scenarios": advice_tables.scenario_safety_table(summary),
        "information": advice_tables.information_table(summary),
        "utility": found["information"]["utility"],
        "sliders": advice_tables.slider_data(summary, grids["advice_surface"]),
    }


def _scenario_settings(summary: Json) -> dict[str, str]:
    """What each scenario changes."""
    return {
        name: settings_text(
            {k: v for k, v in found["model"].items() if summary["model"].get(k) != v}
            | {k: f"{v:.4g}" for k, v in found["parameters"].items()}
        )
        or "the study as it is"
        for name, found in summary["scenarios"].items()
    }


def stored_account(entry: Json) -> Account:
    return TypeAdapter(Account).validate_python(entry)


def write_report(record: Record, folder: Path) -> None:
    summary = record.summary
    main = headline(summary["outputs"])
    paragraphs, references = methods(summary)
    sensitivity = analysis_tables.sobol_tables(summary) | analysis_tables.other_sensitivity_tables(summary)
    write_page(
        "report.html",
        folder / "report.html",
        summary=summary,
        basis=sampling_text(summary["sampling"]),
        sentences=sentences.opening(summary),
        main_warnings=sentences.main_warnings(summary),
        steady_state=sentences.STEADY_STATE,
        advice=_advice(summary, record.grids),
        pictures=_pictures(record, folder / "figures"),
        notes=summary.get("notes", {}).values(),
        main_outputs=analysis_tables.outputs_table(summary, main),
        other_outputs=analysis_tables.outputs_table(summary, [name for name in summary["outputs"] if name not in main]),
        sensitivity={title: grid for title, grid in sensitivity.items() if grid},
        unexplained=analysis_tables.unexplained(summary),
        regressions=analysis_tables.regression_views(summary),
        main_names=main,
        scenarios=analysis_tables.scenarios_table(summary, main),
        scenario_settings=_scenario_settings(summary),
        sobol_widths=[result["half_width"] for result in summary["sobol"].values() if "half_width" in result],
        sobol_loose=[name for name, result in summary["sobol"].items() if result["status"] == "not_converged"],
        inputs=analysis_tables.inputs_table(summary["inputs"]),
        assumptions=summary.get("assumptions", {}).values(),
        tables_read=[stored_account(entry) for entry in summary.get("tables_read", ())],
        methods=paragraphs,
        references=references,
    )
