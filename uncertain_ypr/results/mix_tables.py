"""A mixed fishery's summary and grids as flat tables."""

from uncertain_ypr.summary.mix import MIX_OPTIONS
from uncertain_ypr.support.arrays import Json

from .flat_tables import path_rows, scalars, surface_rows
from .spreadsheets import Rows


def _flat(entry: Json, *parts: str) -> Json:
    """With the keys of some inner tables under their names."""
    inner = {key: x for part in parts for key, x in scalars(entry.get(part) or {}, f"{part}_").items()}
    return {key: x for key, x in scalars(entry).items() if key not in parts} | inner


def derive_mix_tables(summary: Json, grids: Json) -> dict[str, Rows]:
    """Every table that has a row."""
    advice, axes = summary["advice"], ("effort", "mesh")
    options = [*((name, advice[name]) for name in MIX_OPTIONS if advice[name]), *advice["candidates"].items()]
    species = [
        {"species": name, "limiting": name in advice["limiting"], "alone": advice["alone"][name]}
        | member
        | member["thresholds"]
        | advice["protection"][name]
        for name, member in summary["species"].items()
    ]
    information = advice["information"]
    tables = {
        "advice": [{"option": name} | _flat(x, "value_change", "knife_edge", "discounted_gain") for name, x in options],
        "advice_by_species": [
            {"option": name, "species": member} | _flat(found, "yield_change")
            for name, option in options
            for member, found in option["species"].items()
        ],
        "species": [_flat(row, "alone", "without") for row in species],
        "years": path_rows(options),
        "value_of_information": [
            {"species": name, "factor": factor, "value": value}
            for name, whole in information["factors"].items()
            for factor, value in ({"(all)": whole} | information["inputs"][name]).items()
        ],
        "advice_surface": surface_rows(grids, axes, axes, ["mean_value", "risk_any", "safe"]),
        "warnings": summary["warnings"],
    }
    return {name: rows for name, rows in tables.items() if rows}
