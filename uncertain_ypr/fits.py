"""Fit growth, maturity and weight by themselves, and write what was found."""

import json
from pathlib import Path

import numpy as np

from .analysis.fits import fit_curves, fit_draws, fit_result, fitted_among, slips_without_model
from .errors import Notice, StudyError
from .inputs.schema import StudyFile, origin_of
from .report.fit_page import write_fit_report
from .results import messages
from .results.folder import SUMMARY, open_folder
from .runner.environment import versions
from .sampling.inputs import load_sources
from .summary.fits import FitSummary
from .version import RESULTS_FORMAT


def run_fits(study: StudyFile, out: Path, report: bool) -> FitSummary:
    if (out / "draws.parquet").exists():
        raise StudyError(messages.holds_a_run(out))
    notices: list[Notice] = list(origin_of(study).notices)
    sources, units = fitted_among(load_sources(study, notices)), study.units
    notices += slips_without_model(study, sources)
    summary = FitSummary(
        format=RESULTS_FORMAT,
        title=study.title,
        versions=versions(),
        warnings=list(dict.fromkeys(notices)),
        units=units,
        tables_read=[account for source in sources.values() for account in source.accounts],
        fits={key: fit_result(source, units) for key, source in sources.items()},
    )

    def write(stage: Path) -> None:
        for key, source in sources.items():
            draws = fit_draws(source, units)
            rows = np.column_stack(list(draws.values()))
            np.savetxt(stage / f"{key}.csv", rows, "%.8g", ",", header=",".join(draws), comments="")
        (stage / SUMMARY).write_text(json.dumps(summary.to_json(), indent=1) + "\n", encoding="utf-8")
        if report:
            write_fit_report(summary, {key: fit_curves(source, units) for key, source in sources.items()}, stage)

    with open_folder(out, [SUMMARY, "report.html", *(f"{key}.csv" for key in sources)]) as folder:
        folder.publish(write)
    return summary
