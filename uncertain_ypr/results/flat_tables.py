"""The summary and the grids as flat tables."""

from collections.abc import Iterator

from uncertain_ypr.summary.advice import OPTIONS
from uncertain_ypr.support.arrays import Json

from .spreadsheets import Rows


def scalars(entry: Json, prefix: str = "") -> Json:
    return {prefix + key: value for key, value in entry.items() if not isinstance(value, dict | list)}


def _named(key: str, entries: Json) -> Rows:
    return [{key: name} | scalars(entry) for name, entry in entries.items()]


def _by_output(results: Json, part: str, key: str) -> Rows:
    """A row for each item of each output's result, or one with its status if it has none."""
    return [
        {"output": output} | row | scalars(result)
        for output, result in results.items()
        for row in _named(key, result.get(part, {})) or [{key: None}]
    ]


def _columns(columns: Json) -> Rows:
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def surface_rows(grid: Json, names: tuple[str, str], axes: tuple[str, str], layers: list[str]) -> Rows:
    """Layers are indexed by the second axis, then the first."""
    return [
        {names[0]: x, names[1]: y} | {layer: grid[layer][j][i] for layer in layers}
        for j, y in enumerate(grid[axes[1]])
        for i, x in enumerate(grid[axes[0]])
    ]


def _regression_tables(results: Json) -> Iterator[tuple[str, Rows]]:
    fitted = {name: result for name, result in results.items() if "terms" in result}
    fits = [
        (name, kind, fit)
        for name, full in fitted.items()
        for kind, fit in (("full", full), ("reduced", full["reduced"]))
    ]
    yield (
        "regression_terms",
        [{"output": name, "fit": kind} | row for name, kind, fit in fits for row in _named("term", fit["terms"])],
    )
    unfitted = _named("output", {name: result for name, result in results.items() if name not in fitted})
    yield "regression_anova", [{"output": name, "fit": kind} | scalars(fit) for name, kind, fit in fits] + unfitted


def _option(row: Json) -> Json:
    changes = scalars(row.get("change", {}), "change_") | scalars(row.get("yield_change") or {}, "yield_change_")
    changes |= scalars(row.get("catch", {}), "catch_") | scalars(row.get("discounted_gain", {}), "discounted_gain_")
    return {key: value for key, value in scalars(row).items() if key != "yield_change"} | changes


def path_rows(options: list[tuple[str, Json]]) -> Rows:
    return [
        {"option": name, "phase_in": path["phase_in"]} | row
        for name, option in options
        for path in filter(None, (option.get("path"), option.get("other_path")))
        for row in _columns({key: x for key, x in path.items() if isinstance(x, list)})
    ]


def _advice_tables(advice: Json, grids: Json) -> Iterator[tuple[str, Rows]]:
    options = [*((name, advice[name]) for name in OPTIONS if advice.get(name)), *advice["candidates"].items()]
    yield "advice", [{"option": name} | _option(row) for name, row in options]
    yield (
        "advice_by_scenario",
        [
            {"option": name, "scenario": scenario} | _option(row)
            for name, option in options
            for scenario, row in option.get("scenarios", {}).items()
        ],
    )
    yield "years", path_rows(options)
    yield "stock_status", _named("reference_point", (advice["status"] or {}).get("reference_points", {}))
    information = advice["information"]
    yield (
        "value_of_information",
        [
            {"factor": name, "value": value}
            for name, value in ({"(all)": information["total"]} | information["factors"]).items()
        ],
    )
    grid = grids["advice_surface"]
    rows = surface_rows(
        grid,
        (advice["effort"], advice["lever"] or "gear"),
        ("effort", "gear"),
        [key for key, layer in grid.items() if isinstance(layer, list) and isinstance(layer[0], list)],
    )
    for i, row in enumerate(rows if "multiple" in grid else ()):
        gear, effort = divmod(i, len(grid["effort"]))
        row |= {"effort": grid["multiple"][effort], "todays_gear": gear == grid["today_row"]}
    yield (
        "advice_surface",
        rows
        if advice["basis"] == "spr"
        else [{"p_above_F_01" if k == "risk" else k: v for k, v in row.items()} for row in rows],
    )


def _grid_tables(summary: Json, grids: Json) -> Iterator[tuple[str, Rows]]:
    effort = "E" if "E" in summary["search"] else "F"
    lever = next((name for name in ("tc", "Lc", "C50") if name in summary["search"]), None)
    rows = []
    for scenario, curves in [(None, grids["curves"]), *grids.get("scenario_curves", {}).items()]:
        bands = {f"{name}_{band}": x for name in ("ypr", "bpr", "spr") for band, x in curves.get(name, {}).items()}
        label = {"scenario": scenario} if "scenario_curves" in grids else {}
        rows += [label | row for row in _columns({effort: curves["effort"]} | bands)]
    yield "curves", rows
    if "isopleths" in grids and lever:
        yield "isopleths", surface_rows(grids["isopleths"], (effort, lever), ("effort", "gear"), ["ypr"])
    if contours := grids.get("contours"):
        yield (
            "contours",
            surface_rows(
                contours, ("Winf", "K"), ("Winf", "K"), [key for key in contours if key not in ("M", "K", "Winf")]
            ),
        )
    for name in ("time_steps", "excluded"):
        yield name, _columns(grids.get(name, {}))


def derive_tables(summary: Json, grids: Json) -> dict[str, Rows]:
    """Every table that has a row."""
    tables = {
        "outputs": [
            {"output": name} | summary["labels"][name] | {"central": summary["central"][name]} | found
            for name, found in summary["outputs"].items()
        ],
        **dict(_advice_tables(summary["advice"], grids) if summary["advice"] else ()),
        "lengths": _columns({key: x for key, x in grids.get("lengths", {}).items() if key != "marks"}),
        "lengths_by_sample": [
            {"sample": name, "n": fit["n"]}
            | {k: x for key in ("F_M", "Lc", "spr") for k, x in scalars(fit[key] or {}, f"{key}_").items()}
            for name, fit in summary.get("lengths", {}).get("by_sample", {}).items()
        ],
        "inputs": _named("parameter", summary["inputs"]),
        "sobol": _by_output(summary["sobol"], "factors", "factor"),
        "sobol_pairs": _by_output({n: r for n, r in summary["sobol"].items() if r.get("pairs")}, "pairs", "pair"),
        "morris": _by_output(summary["morris"], "factors", "factor"),
        "given_data": _by_output(summary["given_data"], "parameters", "parameter"),
        "tornado": [
            {"output": name} | row for name, rows in summary["tornado"].items() for row in _named("parameter", rows)
        ],
        **dict(_regression_tables(summary["regression"])),
        "scenarios": [
            {"scenario": scenario, "output": name, "central": found["central"][name]}
            | scalars(row)
            | scalars(row["difference"], "difference_")
            | scalars(row["percent"], "percent_")
            for scenario, found in summary["scenarios"].items()
            for name, row in found["outputs"].items()
        ],
        **dict(_grid_tables(summary, grids)),
        "warnings": summary["warnings"],
    }
    return {name: rows for name, rows in tables.items() if rows}
