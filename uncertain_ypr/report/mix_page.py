"""Put a mixed fishery's report together."""

from pathlib import Path
from urllib.parse import quote

from uncertain_ypr.results.record import Record
from uncertain_ypr.summary.mix import MixGrids, MixSummary

from . import mix_tables
from .advice_sentences import advice_sentences
from .fleets_view import mix_view
from .html import write_page
from .main_warnings import main_warnings
from .mix_view import knife_edge_text
from .option_tables import options_caption, options_table
from .page import write_report
from .painters import paint
from .sliders import mix_sliders
from .years import years_table


def write_mix_report(record: Record, folder: Path) -> None:
    """And each species' own."""
    summary, grids = MixSummary.model_validate(record.summary), MixGrids.model_validate(record.grids)
    orders = {
        "options": ("mix.option_plots", summary, grids),
        "years": ("mix.year_plots", summary),
        "knife_edge": ("mix.knife_edge_plots", summary, grids),
    }
    view = mix_view(summary)
    tables = {
        "options": options_table(view),
        "other_options": options_table(view, for_scientists=True),
        "species": mix_tables.species_table(summary),
        "outcomes": mix_tables.outcomes_table(summary),
        "scenarios": mix_tables.scenarios_table(summary),
        "protection": mix_tables.protection_table(summary),
        "years": years_table(view, with_gains=True),
        "knife_edge": mix_tables.knife_edge_table(summary),
        "information": mix_tables.information_table(summary),
        "inputs": mix_tables.inputs_table(summary),
    }
    write_page(
        "mix.html",
        folder / "report.html",
        summary=summary,
        total=view.total,
        sentences=advice_sentences(view),
        main_warnings=main_warnings(summary),
        caption=options_caption(view),
        knife_edge=knife_edge_text(summary),
        tables=tables,
        sliders=mix_sliders(view, grids),
        links={member.folder: quote(f"{member.folder}/report.html") for member in summary.species.values()},
        pictures=paint(orders, folder / "figures"),
    )
    for place, own in record.places():
        (folder / place).mkdir(parents=True, exist_ok=True)
        write_report(own, folder / place)
