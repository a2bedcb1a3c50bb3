"""The tables of outputs, inputs, sensitivity, regressions and scenarios."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from uncertain_ypr.analysis.statistics import percent
from uncertain_ypr.summary.outputs import Input
from uncertain_ypr.summary.run import Summary
from uncertain_ypr.summary.sensitivity import Equation, GivenData, Morris, Regression, Verdict

from . import digits
from .grid import Cell, Grid
from .labels import factor_name, output_label
from .sentences import main_driver

Explained = TypeVar("Explained")
_PINNED = 0.95  # with this share of draws on a search bound, quantiles would only repeat the bound
_NARROWEST_INTERVAL = 0.001  # so that none is shown as ± 0.000
PAWN_NOISE = 1.5  # a PAWN index up to this many times that of a dummy input is noise


def central_text(summary: Summary, name: str) -> Cell:
    return Cell(digits.exact(summary.central[name]), "search edge" if name in summary.central_at_bound else "")


def outputs_table(summary: Summary, names: Iterable[str]) -> Grid:
    grid = Grid(["Output", "Central", "5%", "Median", "95%", "Mean", "SD", "On a bound", "Main driver"])
    for name in names:
        found, driver = summary.outputs[name], main_driver(summary, name)
        shown = not summary.is_single and found.at_bound < _PINNED
        grid.add(
            Cell(output_label(summary, name), name),
            central_text(summary, name),
            *(digits.statistic(found, key) if shown else digits.NONE for key in ("q05", "q50", "q95", "mean", "sd")),
            percent(found.at_bound) if found.at_bound and not summary.is_single else digits.NONE,
            factor_name(driver[0]) if driver else digits.NONE,
            key=name,
        )
    return grid.without_empty_columns()


def inputs_table(inputs: dict[str, Input]) -> Grid:
    grid = Grid(["Parameter", "Given as", "Unit", "Centre", "5%", "95%"], words=3)
    for name, entry in inputs.items():
        tails = (digits.NONE if entry.q05 == entry.q95 else digits.exact(x, 3) for x in (entry.q05, entry.q95))
        form = entry.form if entry.used else f"{entry.form}, not used"
        grid.add(
            Cell(name, "" if entry.label == name else entry.label),
            form,
            entry.unit,
            digits.exact(entry.centre, 5),
            *tails,
        )
    return grid.without_empty_columns()


def _interval(value: float, high: float) -> Cell:
    return Cell(digits.index(value), f"± {max(high - value, _NARROWEST_INTERVAL):.3f}")


def _state(result: Verdict) -> str:
    notes = [] if result.reason is None else [result.reason]
    if result.censored:
        notes.append(f"censored by a search bound in {percent(result.censored)} of draws")
    return "; ".join(notes)


def _matrix(summary: Summary, results: Mapping[str, Explained], cells: Callable[[Explained], dict[str, Cell]]) -> Grid:
    """Outputs down, and factors across. Outputs with nothing to show are left to :func:`unexplained`."""
    shown = {name: row for name, result in results.items() if (row := cells(result))}
    grid = Grid(["Output", *map(factor_name, next(iter(shown.values()), ()))])
    for name, row in shown.items():
        state = _state(result) if isinstance(result := results[name], Verdict) else ""
        grid.add(Cell(summary.labels[name].label, state), *row.values())
    return grid


def sensitivity_tables(summary: Summary) -> dict[str, Grid]:
    def pawn(result: GivenData) -> dict[str, Cell]:
        floor = PAWN_NOISE * result.pawn_dummy
        return {
            name: Cell(digits.index(x.pawn), "noise" if x.pawn <= floor else "")
            for name, x in result.parameters.items()
        }

    def morris(result: Morris) -> dict[str, Cell]:
        return {
            name: Cell(digits.number(x.mu_star, x.mu_star_conf / 2), f"± {digits.number(x.mu_star_conf, most=1)}")
            for name, x in result.factors.items()
        }

    sobol, given = partial(_matrix, summary, summary.sobol), partial(_matrix, summary, summary.given_data)
    tornado = {name: rows for name, rows in summary.tornado.items() if name not in summary.central_at_bound}
    tables = {
        "Total Sobol indices": sobol(lambda r: {k: _interval(x.ST, x.ST_high) for k, x in r.factors.items()}),
        "First-order Sobol indices": sobol(lambda r: {k: _interval(x.S1, x.S1_high) for k, x in r.factors.items()}),
        "Second-order Sobol indices": sobol(lambda r: {k: _interval(x.S2, x.S2_high) for k, x in r.pairs.items()}),
        "Morris screening: mean absolute effect": _matrix(summary, summary.morris, morris),
        "PAWN index of each single parameter": given(pawn),
        "Partial rank correlation": given(lambda r: {k: Cell(digits.index(x.prcc)) for k, x in r.parameters.items()}),
        "Elasticities, from ±10% one at a time": _matrix(
            summary,
            tornado,
            lambda r: {k: Cell(digits.index(x.elasticity), "bound" if x.at_bound else "") for k, x in r.items()},
        ),
    }
    return {title: grid for title, grid in tables.items() if grid}


def unexplained(summary: Summary) -> dict[str, list[str]]:
    """The outputs that have no indices and no regression, by reason."""
    found: dict[str, list[str]] = {}
    for name, result in (summary.sobol or summary.morris or summary.regression).items():
        if not result.n:
            found.setdefault(result.reason or "", []).append(name)
    return found


def _p_value(p: float | None) -> str:
    return digits.NONE if p is None else "<0.0001" if p < 1e-4 else f"{p:.2g}"


def _r2(value: float) -> str:
    return ">0.9999" if 0.9999 < value < 1 else f"{value:.4f}"


@dataclass(frozen=True)
class RegressionView:
    name: str
    label: str
    full: Regression
    reduced: Equation
    state: str
    r2: str
    error: str
    ranges: str
    terms: Grid
    anova: Grid


def regression_views(summary: Summary) -> Iterator[RegressionView]:
    for name, full in summary.regression.items():
        if not (reduced := full.reduced):
            continue
        terms = Grid(["Term", "Estimate", "Standard error", "p", "Reduced estimate"])
        for term, found in full.terms.items():
            kept = f"{reduced.terms[term].estimate:.5g}" if term in reduced.terms else digits.NONE
            terms.add(term, f"{found.estimate:.5g}", digits.number(found.se, most=2), _p_value(found.p), kept)
        anova = Grid(["Fit", "Regression SS", "df", "Residual SS", "df", "F", "R²"])
        for label, fit in (("Full", full), ("Reduced", reduced)):
            explained, residual, F = (digits.exact(x, 7) for x in (fit.ss_regression, fit.ss_residual, fit.F))
            anova.add(label, explained, f"{fit.df_regression:,}", residual, f"{fit.df_residual:,}", F, _r2(fit.r2))
        error = digits.with_unit(digits.number(reduced.max_error, most=2), summary.labels[name].unit)
        ranges = (f"{key} from {digits.exact(a)} to {digits.exact(b)}" for key, (a, b) in reduced.valid_range.items())
        yield RegressionView(
            name=name,
            label=output_label(summary, name),
            full=full,
            reduced=reduced,
            state=_state(full),
            r2=_r2(reduced.r2),
            error=error if reduced.n_checked else "",
            ranges=", ".join(ranges),
            terms=terms,
            anova=anova,
        )


def scenarios_table(summary: Summary, names: Iterable[str]) -> Grid:
    """Paired differences from the study."""
    single = summary.is_single
    middle = "Value" if single else "Median"
    grid = Grid(["Output", "Scenario", middle, "Difference", "In percent", "5% to 95%", "On a bound"], words=2)
    for name in names:
        label = output_label(summary, name)
        for scenario, found in summary.scenarios.items():
            row = found.outputs.get(name)
            if not row or row.difference.at_bound >= _PINNED or row.difference.min == row.difference.max == 0:
                continue
            relative = row.percent
            low, median, high = (
                digits.NONE if x is None else f"{round(x, 1) + 0:+,.1f}%"
                for x in (relative.q05, relative.q50, relative.q95)
            )
            grid.add(
                label,
                scenario,
                digits.statistic(row, "q50"),
                digits.statistic(row.difference, "q50"),
                median,
                digits.NONE if single else f"{low} to {high}",
                percent(share) if (share := row.difference.at_bound) else digits.NONE,
            )
            label = " "
    return grid.without_empty_columns()
