"""A mixed fishery's summary and grids as flat tables."""

from uncertain_ypr.summary.mix import MixGrids, MixInformation, MixOption, MixSummary

from .rows import flattened, parts, path_rows, scalars, surface_rows, warning_rows
from .spreadsheets import Row, Rows, Tables


def _option_cells(option: MixOption) -> Row:
    return flattened(
        option, value_change=option.value_change, knife_edge=option.knife_edge, discounted_gain=option.discounted_gain
    )


def _species_rows(summary: MixSummary) -> Rows:
    advice = summary.advice
    return [
        {"species": name, "limiting": name in advice.limiting}
        | scalars(member)
        | scalars(member.thresholds)
        | {"cost": advice.protection[name].cost}
        | parts(alone=advice.alone[name], without=advice.protection[name].without)
        for name, member in summary.species.items()
    ]


def _information_rows(information: MixInformation) -> Rows:
    return [
        {"species": species, "factor": factor, "value": value}
        for species, whole in information.factors.items()
        for factor, value in ({"(all)": whole} | information.inputs[species]).items()
    ]


def derive_mix_tables(summary: MixSummary, grids: MixGrids) -> Tables:
    """Every table that has a row."""
    advice = summary.advice
    options = [*advice.options.items(), *advice.candidates.items()]
    scores = [(name, species, score) for name, option in options for species, score in option.species.items()]
    tables: Tables = {
        "advice": [{"option": name} | _option_cells(option) for name, option in options],
        "advice_by_species": [
            {"option": name, "species": species} | flattened(score, yield_change=score.yield_change)
            for name, species, score in scores
        ],
        "advice_by_gear": [
            {"option": name, "gear": gear} | flattened(change, value_change=change.value_change)
            for name, option in options
            for gear, change in option.gears.items()
        ],
        "advice_by_scenario": [
            {"option": name, "species": species, "scenario": scenario} | scalars(safety)
            for name, species, score in scores
            for scenario, safety in score.scenarios.items()
        ],
        "species": _species_rows(summary),
        "years": path_rows(options),
        "value_of_information": _information_rows(advice.information),
        "advice_surface": surface_rows(
            ("effort", grids.effort),
            ("mesh", grids.mesh),
            {"mean_value": grids.mean_value, "risk_any": grids.risk_any, "safe": grids.safe},
        ),
        "warnings": warning_rows(summary.warnings),
    }
    return {name: rows for name, rows in tables.items() if rows}
