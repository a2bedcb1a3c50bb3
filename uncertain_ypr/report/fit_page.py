"""The report of the command ``fit``, and the part of a study's report that is the same."""

from collections.abc import Mapping
from pathlib import Path

from uncertain_ypr.inputs.keys.units import Units
from uncertain_ypr.summary.fits import FitCurves, FitResult, FitSummary

from .fits import METHODS, basis_sentence, fit_notes, fits_table, stages_table
from .html import write_page
from .painters import Order, paint
from .references import reference_list


def fit_orders(fits: Mapping[str, FitResult], curves: Mapping[str, FitCurves], units: Units) -> dict[str, Order]:
    return (
        {"by_date": ("fits.date_plots", curves, units), "fits": ("fits.fit_plots", fits, curves, units)} if fits else {}
    )


def fit_section(fits: Mapping[str, FitResult], units: Units) -> dict[str, object]:
    if not fits:
        return {}
    tables = {"table": fits_table(fits, units), "stages": stages_table(fits, units)}
    return {"basis": basis_sentence(fits), "notes": list(fit_notes(fits)), **tables}


def write_fit_report(summary: FitSummary, curves: Mapping[str, FitCurves], folder: Path) -> None:
    methods = [METHODS[fit.data] for fit in summary.fits.values()]
    write_page(
        "fits.html",
        folder / "report.html",
        summary=summary,
        fits=fit_section(summary.fits, summary.units),
        pictures=paint(fit_orders(summary.fits, curves, summary.units), folder / "figures"),
        methods=" ".join(text for text, _ in methods),
        references=reference_list({work for _, works in methods for work in works}),
    )
