"""The wording of the faults and warnings of planning a run and carrying it out."""

from collections.abc import Sequence

from uncertain_ypr.errors import fault, warning
from uncertain_ypr.models.messages import Breach
from uncertain_ypr.support.names import either


@fault
def not_a_study(found: str) -> str:
    return f"run takes a Study, not {found}. Use load_study(path) or Study.from_dict(data)."


@fault
def workers_not_a_count(found: object) -> str:
    return f"workers must be a whole number of at least 1; found {found!r}."


@fault
def workers_and_scheduler() -> str:
    return "workers sets this computer's threads, and a scheduler brings its own. Give one of the two."


@fault
def impossible_centre(key: str, breach: Breach) -> str:
    return f"{key}: at the central values, {breach.fault} ({breach.remedy})."


@fault
def output_unavailable(key: str, output: str, need: str) -> str:
    return f"{key}: {output} needs {need}."


@fault
def too_many_values(key: str, draws: int, columns: int, limit: int) -> str:
    return (
        f"{key}: {draws:,} draws of {columns} inputs and outputs are more than the limit of "
        f"{limit:,} values. Take fewer draws, or list fewer analysis.outputs."
    )


@fault
def years_unavailable(key: str) -> str:
    return f"{key}: years and phase_in need today's fishing and gear, K, and a built-in model."


@fault
def scenario_needs_gear() -> str:
    return "its model needs the current gear. Add Lc, C50 or tc."


@fault
def only_scenario_has_gear() -> str:
    return "it has a gear to advise on, but the study has none. Swap the two models."


@fault
def scenario_unit_bars_advice() -> str:
    return "its yield is in another unit than the study's, so the two cannot be mixed for advice."


@warning("scenario_units")
def scenario_units() -> str:
    return "its yield is in another unit than the study's, so yields are not compared."


@warning("unused_parameters")
def unused_by_scenario(names: Sequence[str]) -> str:
    return f"its model does not use {either(names)}."


@warning("unused_parameters")
def unused_by_study(model: str, names: Sequence[str]) -> str:
    return f"This {model} model does not use {either(names)}."


@warning("maturity_estimated")
def maturity_estimated() -> str:
    return (
        "Maturity was not measured. Lm50 is estimated from Linf (Froese and Binohlan 2000), and SPR, the risk "
        "and the advice all rest on that estimate. Give Lm50 if you have it."
    )


@warning("sobol_size")
def sobol_size(asked: int, used: int) -> str:
    return f"sensitivity.n was rounded up from {asked:,} to {used:,}: a power of two, and at least 128."


@warning("study_not_in_mixture")
def study_not_in_mixture() -> str:
    return (
        "The advice is on the weighted scenarios alone. To give the study as written a weight too, "
        "add a scenario with only a name and a weight."
    )


@warning("no_csv")
def no_csv(most_rows: int) -> str:
    return f"There are over {most_rows:,} draws, so they are in draws.parquet only."
