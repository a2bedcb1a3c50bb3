"""Put a mixed fishery's report together."""

from pathlib import Path
from urllib.parse import quote

from uncertain_ypr.results.record import Record
from uncertain_ypr.summary.mix import MixGrids, MixSummary

from . import mix_sentences, mix_tables
from .html import write_page
from .page import write_report
from .painters import paint

_TABLES = ("options", "species", "outcomes", "protection", "years", "knife_edge", "information", "inputs")


def write_mix_report(record: Record, folder: Path) -> None:
    """And each species' own."""
    summary, grids = MixSummary.model_validate(record.summary), MixGrids.model_validate(record.grids)
    orders = {
        "options": ("mix.option_plots", summary, grids),
        "years": ("mix.year_plots", summary),
        "knife_edge": ("mix.knife_edge_plots", summary, grids),
    }
    write_page(
        "mix.html",
        folder / "report.html",
        summary=summary,
        total=mix_sentences.total_name(summary),
        sentences=mix_sentences.opening(summary),
        main_warnings=mix_sentences.main_warnings(summary),
        missing=mix_tables.missing_options(summary),
        knife_edge=mix_sentences.knife_edge_text(summary),
        tables={name: getattr(mix_tables, f"{name}_table")(summary) for name in _TABLES},
        sliders=mix_tables.slider_data(summary, grids),
        links={member.folder: quote(f"{member.folder}/report.html") for member in summary.species.values()},
        pictures=paint(orders, folder / "figures"),
    )
    for place, own in record.places():
        (folder / place).mkdir(parents=True, exist_ok=True)
        write_report(own, folder / place)
