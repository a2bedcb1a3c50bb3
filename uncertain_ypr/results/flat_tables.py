"""One stock's summary and grids as flat tables."""

from collections.abc import Mapping

from uncertain_ypr.inputs.keys.glossary import own_name
from uncertain_ypr.summary.advice import BY_GEAR, OPTIONS, Advice, Option, Score
from uncertain_ypr.summary.base import Result
from uncertain_ypr.summary.grids import Grids, Surface, YieldCurves
from uncertain_ypr.summary.run import Summary
from uncertain_ypr.summary.sensitivity import Regression, Verdict

from .rows import (
    column_rows,
    flattened,
    lists_of,
    named_rows,
    parts,
    path_rows,
    planes_of,
    scalars,
    surface_rows,
    warning_rows,
)
from .spreadsheets import Row, Rows, Tables


def _output_rows(summary: Summary) -> Rows:
    return [
        {"output": name} | scalars(summary.labels[name]) | {"central": summary.central[name]} | scalars(statistics)
        for name, statistics in summary.outputs.items()
    ]


def _score_cells(score: Score) -> Row:
    return flattened(score, yield_change=score.yield_change, catch=score.catch)


def _option_cells(option: Option) -> Row:
    return flattened(
        option,
        change=option.change,
        yield_change=option.yield_change,
        catch=option.catch,
        discounted_gain=option.discounted_gain,
    )


def _advice_surface_rows(advice: Advice, surface: Surface) -> Rows:
    planes = planes_of(surface)
    if advice.basis != "spr":
        planes = {"p_above_F_01" if name == "risk" else name: plane for name, plane in planes.items()}
    rows = surface_rows((advice.effort, surface.effort), (advice.lever or "gear", surface.gear), planes)
    if surface.multiple:
        for number, row in enumerate(rows):
            gear, effort = divmod(number, len(surface.effort))
            row |= {"effort": surface.multiple[effort], "todays_gear": gear == surface.today_row}
    return rows


def _advice_tables(advice: Advice | None, surface: Surface | None) -> Tables:
    if advice is None:
        return {}
    options: list[tuple[str, Option]] = [(name, option) for name in OPTIONS if (option := getattr(advice, name))]
    options += [(own_name(BY_GEAR, name), option) for name, option in advice.by_gear.items() if option]
    options += advice.candidates.items()
    information = {"(all)": advice.information.total} | advice.information.factors
    return {
        "advice": [{"option": name} | _option_cells(option) for name, option in options],
        "advice_by_scenario": [
            {"option": name, "scenario": scenario} | _score_cells(score)
            for name, option in options
            for scenario, score in option.scenarios.items()
        ],
        "advice_by_gear": [
            {"option": name, "gear": gear} | flattened(change, yield_change=change.yield_change)
            for name, option in options
            for gear, change in option.gears.items()
        ],
        "years": path_rows(options),
        "stock_status": named_rows("reference_point", advice.status.reference_points) if advice.status else [],
        "value_of_information": [{"factor": factor, "value": value} for factor, value in information.items()],
        "advice_surface": _advice_surface_rows(advice, surface) if surface else [],
    }


def _length_tables(summary: Summary, grids: Grids) -> Tables:
    fits = summary.lengths.by_sample if summary.lengths else {}
    return {
        "lengths": column_rows(lists_of(grids.lengths)) if grids.lengths else [],
        "lengths_by_sample": [
            {"sample": name, "n": fit.n} | parts(F_M=fit.F_M, Lc=fit.Lc, spr=fit.spr) for name, fit in fits.items()
        ],
    }


def _gear_tables(summary: Summary, grids: Grids) -> Tables:
    by_length, advice = grids.F_by_length, summary.advice
    return {
        "F_by_length": column_rows(
            {"length": by_length.length} | {own_name("F", x): F for x, F in by_length.gears.items()}
        )
        if by_length
        else [],
        "gear_lengths": [
            {"gear": x} | row for x, curves in grids.gear_lengths.items() for row in column_rows(lists_of(curves))
        ],
        "gear_surfaces": [
            {"gear": name} | row
            for name, surface in grids.gear_surfaces.items()
            for row in (_advice_surface_rows(advice.but(lever="Lc"), surface) if advice else ())
        ],
    }


def _index_rows(output: str, verdict: Verdict, heading: str, indices: Mapping[str, Result]) -> Rows:
    """A row for each of an output's indices, or one with only its status if it has none."""
    rows = named_rows(heading, indices) or [{heading: None}]
    return [{"output": output} | row | scalars(verdict) for row in rows]


def _sensitivity_tables(summary: Summary) -> Tables:
    tables: Tables = {"sobol": [], "sobol_pairs": [], "morris": [], "given_data": [], "tornado": []}
    for output, sobol in summary.sobol.items():
        tables["sobol"] += _index_rows(output, sobol, "factor", sobol.factors)
        if sobol.pairs:
            tables["sobol_pairs"] += _index_rows(output, sobol, "pair", sobol.pairs)
    for output, morris in summary.morris.items():
        tables["morris"] += _index_rows(output, morris, "factor", morris.factors)
    for output, given_data in summary.given_data.items():
        tables["given_data"] += _index_rows(output, given_data, "parameter", given_data.parameters)
    for output, swings in summary.tornado.items():
        tables["tornado"] += [{"output": output} | row for row in named_rows("parameter", swings)]
    return tables


def _regression_tables(regressions: Mapping[str, Regression]) -> Tables:
    terms: Rows = []
    anova: Rows = []
    unfitted = {}
    for output, full in regressions.items():
        if full.reduced is None:
            unfitted[output] = full
            continue
        for kind, fit in (("full", full), ("reduced", full.reduced)):
            label: Row = {"output": output, "fit": kind}
            terms += [label | row for row in named_rows("term", fit.terms)]
            anova.append(label | scalars(fit))
    return {"regression_terms": terms, "regression_anova": anova + named_rows("output", unfitted)}


def _scenario_rows(summary: Summary) -> Rows:
    return [
        {"scenario": name, "output": output, "central": scenario.central[output]}
        | flattened(comparison, difference=comparison.difference, percent=comparison.percent)
        for name, scenario in summary.scenarios.items()
        for output, comparison in scenario.outputs.items()
    ]


def _curve_rows(effort: str, curves: YieldCurves) -> Rows:
    columns = {effort: curves.effort}
    for output, bands in (("ypr", curves.ypr), ("bpr", curves.bpr), ("spr", curves.spr)):
        if bands:
            columns |= {f"{output}_{band}": values for band, values in lists_of(bands).items()}
    return column_rows(columns)


def _grid_tables(summary: Summary, grids: Grids) -> Tables:
    effort, lever = summary.search_names
    tables = {"curves": _curve_rows(effort, grids.curves)}
    if grids.scenario_curves:
        tables["curves"] = [
            {"scenario": scenario} | row
            for scenario, curves in [(None, grids.curves), *grids.scenario_curves.items()]
            for row in _curve_rows(effort, curves)
        ]
    if (isopleths := grids.isopleths) and lever:
        tables["isopleths"] = surface_rows((effort, isopleths.effort), (lever, isopleths.gear), {"ypr": isopleths.ypr})
    if contours := grids.contours:
        tables["contours"] = surface_rows(("Winf", contours.Winf), ("K", contours.K), planes_of(contours))
    return tables | {"time_steps": column_rows(grids.time_steps), "excluded": column_rows(grids.excluded)}


def derive_tables(summary: Summary, grids: Grids) -> Tables:
    """Every table that has a row."""
    tables = {
        "outputs": _output_rows(summary),
        **_advice_tables(summary.advice, grids.advice_surface),
        **_length_tables(summary, grids),
        **_gear_tables(summary, grids),
        "inputs": named_rows("parameter", summary.inputs),
        **_sensitivity_tables(summary),
        **_regression_tables(summary.regression),
        "scenarios": _scenario_rows(summary),
        **_grid_tables(summary, grids),
        "warnings": warning_rows(summary.warnings),
    }
    return {name: rows for name, rows in tables.items() if rows}
