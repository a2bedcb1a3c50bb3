"""The tables of outputs, inputs, sensitivity, regressions and scenarios."""

from collections.abc import Callable, Iterable

from ..analysis.statistics import percent
from ..arrays import Json
from . import digits
from .grid import Cell, Grid
from .labels import factor_name, output_label
from .sentences import is_single, main_driver

_PINNED = 0.95  # with this share of draws on a search bound, quantiles would only repeat the bound


def central_text(summary: Json, name: str) -> Cell:
    return Cell(digits.exact(summary["central"][name]), "search edge" * (name in summary["central_at_bound"]))


def outputs_table(summary: Json, names: Iterable[str]) -> Grid:
    grid = Grid(["Output", "Central", "5%", "Median", "95%", "Mean", "SD", "On a bound", "Main driver"])
    for name in names:
        found, driver = summary["outputs"][name], main_driver(summary, name)
        shown = not is_single(summary) and found["at_bound"] < _PINNED
        grid.add(
            Cell(output_label(summary, name), name),
            central_text(summary, name),
            *(digits.statistic(found, key) if shown else digits.NONE for key in ("q05", "q50", "q95", "mean", "sd")),
            percent(found["at_bound"]) if found["at_bound"] and not is_single(summary) else digits.NONE,
            factor_name(driver[0]) if driver else digits.NONE,
            key=name,
        )
    return grid.without_empty_columns()


def inputs_table(inputs: Json) -> Grid:
    grid = Grid(["Parameter", "Given as", "Unit", "Centre", "5%", "95%"], words=3)
    for name, entry in inputs.items():
        tails = (digits.NONE if entry["q05"] == entry["q95"] else digits.exact(entry[key], 3) for key in ("q05", "q95"))
        form = entry["form"] + ", not used" * (not entry["used"])
        grid.add(
            Cell(name, entry["label"] * (entry["label"] != name)),
            form,
            entry["unit"],
            digits.exact(entry["centre"], 5),
            *tails,
        )
    return grid.without_empty_columns()


def _interval(found: Json, key: str) -> Cell:
    return Cell(digits.index(found[key]), f"± {max(found[key + '_high'] - found[key], 0.001):.3f}")


def _state(result: Json) -> str:
    notes = [result["reason"]] if "reason" in result else []
    if result.get("censored"):
        notes.append(f"censored by a search bound in {percent(result['censored'])} of draws")
    return "; ".join(notes)


def _matrix(summary: Json, results: Json, part: str, cell: Callable[[Json, Json], Cell | str]) -> Grid:
    """Outputs down, and factors across. Outputs with nothing to show are left to :func:`unexplained`."""
    shown = {name: result for name, result in results.items() if result.get(part)}
    columns = list(next(iter(shown.values()))[part]) if shown else []
    grid = Grid(["Output", *map(factor_name, columns)])
    for name, result in shown.items():
        grid.add(
            Cell(summary["labels"][name]["label"], _state(result)),
            *(cell(result[part][key], result) for key in columns),
        )
    return grid


def sobol_tables(summary: Json) -> dict[str, Grid]:
    def table(part: str, key: str) -> Grid:
        return _matrix(summary, summary["sobol"], part, lambda found, _: _interval(found, key))

    return {
        "Total Sobol indices": table("factors", "ST"),
        "First-order Sobol indices": table("factors", "S1"),
        "Second-order Sobol indices": table("pairs", "S2"),
    }


def other_sensitivity_tables(summary: Json) -> dict[str, Grid]:
    def pawn(found: Json, result: Json) -> Cell:
        return Cell(digits.index(found["pawn"]), "noise" * (found["pawn"] <= 1.5 * result["pawn_dummy"]))

    def morris(found: Json, _: Json) -> Cell:
        return Cell(
            digits.number(found["mu_star"], found["mu_star_conf"] / 2),
            f"± {digits.number(found['mu_star_conf'], most=1)}",
        )

    def elasticity(found: Json, _: Json) -> Cell:
        return Cell(digits.index(found["elasticity"]), "bound" * found["at_bound"])

    tornado = {
        name: {"rows": rows} for name, rows in summary["tornado"].items() if name not in summary["central_at_bound"]
    }
    return {
        "Morris screening: mean absolute effect": _matrix(summary, summary["morris"], "factors", morris),
        "PAWN index of each single parameter": _matrix(summary, summary["given_data"], "parameters", pawn),
        "Partial rank correlation": _matrix(
            summary, summary["given_data"], "parameters", lambda found, _: digits.index(found["prcc"])
        ),
        "Elasticities, from ±10% one at a time": _matrix(summary, tornado, "rows", elasticity),
    }


def unexplained(summary: Json) -> dict[str, list[str]]:
    """The outputs that have no indices and no regression, by reason."""
    found: dict[str, list[str]] = {}
    for name, result in (summary["sobol"] or summary["morris"] or summary["regression"]).items():
        if "factors" not in result and "terms" not in result:
            found.setdefault(result["reason"], []).append(name)
    return found


def _p_value(p: float | None) -> str:
    return digits.NONE if p is None else "<0.0001" if p < 1e-4 else f"{p:.2g}"


def _r2(value: float) -> str:
    return ">0.9999" if 0.9999 < value < 1 else f"{value:.4f}"


def regression_views(summary: Json) -> list[Json]:
    views = []
    for name, full in summary["regression"].items():
        if "terms" not in full:
            continue
        reduced = full["reduced"]
        terms = Grid(["Term", "Estimate", "Standard error", "p", "Reduced estimate"])
        for term, found in full["terms"].items():
            kept = reduced["terms"].get(term, {}).get("estimate")
            terms.add(
                term,
                f"{found['estimate']:.5g}",
                digits.number(found["se"], most=2),
                _p_value(found["p"]),
                digits.NONE if kept is None else f"{kept:.5g}",
            )
        anova = Grid(["Fit", "Regression SS", "df", "Residual SS", "df", "F", "R²"])
        for label, fit in (("Full", full), ("Reduced", reduced)):
            sums = (
                text
                for part in ("regression", "residual")
                for text in (digits.exact(fit[f"ss_{part}"], 7), f"{fit[f'df_{part}']:,}")
            )
            anova.add(label, *sums, digits.exact(fit["F"], 7), _r2(fit["r2"]))
        views.append(
            reduced
            | {
                "name": name,
                "label": output_label(summary, name),
                "state": _state(full),
                "r2": _r2(reduced["r2"]),
                "error": reduced["n_checked"]
                and digits.with_unit(digits.number(reduced["max_error"], most=2), summary["labels"][name]["unit"]),
                "ranges": ", ".join(
                    f"{key} from {digits.exact(low)} to {digits.exact(high)}"
                    for key, (low, high) in reduced["valid_range"].items()
                ),
                "aliased": full["aliased"],
                "terms": terms,
                "anova": anova,
            }
        )
    return views


def scenarios_table(summary: Json, names: Iterable[str]) -> Grid:
    """Paired differences from the study."""
    single = is_single(summary)
    middle = "Value" if single else "Median"
    grid = Grid(["Output", "Scenario", middle, "Difference", "In percent", "5% to 95%", "On a bound"], words=2)
    for name in names:
        label = output_label(summary, name)
        for scenario, found in summary["scenarios"].items():
            row = found["outputs"].get(name)
            if (
                not row
                or row["difference"]["at_bound"] >= _PINNED
                or row["difference"]["min"] == row["difference"]["max"] == 0
            ):
                continue
            relative = row["percent"]
            low, median, high = (
                digits.NONE if relative[key] is None else f"{round(relative[key], 1) + 0:+,.1f}%"
                for key in ("q05", "q50", "q95")
            )
            grid.add(
                label,
                scenario,
                digits.statistic(row, "q50"),
                digits.statistic(row["difference"], "q50"),
                median,
                digits.NONE if single else f"{low} to {high}",
                percent(share) if (share := row["difference"]["at_bound"]) else digits.NONE,
            )
            label = " "
    return grid.without_empty_columns()
