"""What a run takes for granted, because the study does not say."""

from collections.abc import Iterator

from ..models.job import Job
from ..study import Study

Assumption = tuple[str, str]  # the key that would set it, and what is assumed


def _of_the_fish(given: Study, job: Job) -> Iterator[Assumption]:
    traits, options = job.model.traits, given.model
    reads = traits.plugin.parameters if traits.plugin else ("b", "t0", "tr", "tmax") * traits.has_growth
    defaults = {
        "b": "b = 3: weight is in proportion to the cube of length.",
        "t0": "t0 = 0: length is zero at age 0.",
        "tr": f"Recruits are counted at age {'t0' if traits.counts_at_t0 else 'max(0, t0)'} (tr).",
        "tmax": "There is no last age (tmax): only M and fishing end the cohort.",
    }
    yield from ((key, text) for key, text in defaults.items() if key in reads and not traits.has(key))
    if traits.needs_maturity and traits.has("Lm50"):
        if "Lm50" in traits.given and "Lm50" not in given.given:
            yield "Lm50", "Lm50 is estimated from Linf (Froese and Binohlan 2000)."
        if "Lm95" not in traits.given:
            yield "Lm95", "Maturity is a knife edge, as there is no Lm95."
    if traits.study.model.growth and not options.growth:
        yield "model.growth", "Growth is von Bertalanffy's, without seasons."
    if job.model.ages:
        read = job.model.ages.account.columns
        if options.age_unit is None:
            yield "model.age_unit", "The table's ages are years."
        if options.plus_group is None:
            yield "model.plus_group", "There is no plus group: no fish outlives the last age."
        if "maturity" in read and "spawning_weight" not in read:
            yield "model.columns", "Spawners weigh the same as fish in the catch."
        if "maturity" in read and options.spawning_time is None and not job.model.ages.rows[4:].any():
            yield "model.spawning_time", "Fish spawn at the start of each age."


def _of_the_fishery(given: Study, job: Job) -> Iterator[Assumption]:
    traits, options = job.model.traits, given.model
    if traits.study.model.selectivity and not options.selectivity:
        cause = "a selection range" if traits.smooth_gear else "no selection range"
        yield "model.selectivity", f"selectivity = {traits.selectivity}, as the study gives {cause}."
    if traits.smooth_gear and not traits.proportional and "selection_range" not in given.search.model_fields_set:
        yield "search.selection_range", "The selection range stays as it is when the gear moves."
    if options.season and options.birth is None:
        yield "model.birth", "Fish are born on 1 January (birth = 0)."
    if options.releases_fish and options.release_mortality is None and not traits.has("release_mortality"):
        yield "release_mortality", "Every released fish survives (release_mortality = 0)."
    for key in ("class_width", "class_range", "steps_per_year"):
        if getattr(options, key) is None and (value := getattr(traits.study.model, key)):
            yield f"model.{key}", f"{key} = {value}."


def assumptions(given: Study, filled: Study, job: Job) -> Iterator[Assumption]:
    """``given`` is the study as it was typed, and ``filled`` the same with its defaults."""
    if units := [f"{key}s are in {unit}" for key, unit in given.units if key not in given.units.model_fields_set]:
        yield "units", " and ".join(units).capitalize() + "."
    yield from _of_the_fish(given, job)
    yield from _of_the_fishery(given, job)
    for typed, used in ((given.search.effort, filled.search.effort), (given.search.gear, filled.search.gear)):
        if used and not typed:
            yield f"search.{used[0]}", f"{used[0]} is searched from {used[1].min:g} to {used[1].max:g}."
    if given.advice:
        keys = ("spr_limit", "spr_target", "risk", "yield_fraction", "p_star", "implementation_sdlog")
        if left := [
            f"{key} = {getattr(given.advice, key):g}" for key in keys if key not in given.advice.model_fields_set
        ]:
            yield "advice", f"The advice takes {', '.join(left)}."
