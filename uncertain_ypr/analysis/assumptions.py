"""What a run takes for granted, because the study does not say."""

from collections.abc import Iterator

from uncertain_ypr.inputs.keys.gear import GILLNET
from uncertain_ypr.inputs.keys.glossary import split_name
from uncertain_ypr.models.job import Job
from uncertain_ypr.sampling.length_factors import DEFAULT_SIGMA_R
from uncertain_ypr.study import Study

Assumption = tuple[str, str]  # the key that would set it, and what is assumed
_ADVICE_KEYS = ("spr_limit", "spr_target", "risk", "yield_fraction", "p_star", "implementation_sdlog", "phase_in")


def assumptions(job: Job) -> Iterator[Assumption]:
    """Of the fish. The stored study leaves these unsaid too."""
    setup, options = job.model.setup, job.model.setup.study.model
    reads: tuple[str, ...] = ()
    if setup.model.is_opaque:
        reads = setup.model.parameters
    elif setup.has_growth:
        reads = ("b", "t0", "tr", "tmax")
    unsaid = {
        "b": "b = 3: weight is in proportion to the cube of length.",
        "t0": "t0 = 0: length is zero at age 0.",
        "tr": f"Recruits are counted at age {'t0' if setup.model.counts_at_t0 else 'max(0, t0)'} (tr).",
        "tmax": "There is no last age (tmax): only M and fishing end the cohort.",
    }
    yield from ((key, text) for key, text in unsaid.items() if key in reads and not setup.has(key))
    if setup.model.needs_maturity and setup.has("Lm50") and "Lm95" not in setup.given:
        yield "Lm95", "Maturity is a knife edge, as there is no Lm95."
    if setup.has_spread and "Linf_cv" not in setup.given:
        yield "Linf_cv", "Linf_cv = 0.1: the fish differ in Linf by 10%. That is no doubt about the mean."
    if setup.study.all_lengths and not setup.lengths_are_steady and "sigma_R" not in setup.given:
        yield "sigma_R", f"sigma_R = {DEFAULT_SIGMA_R:g}: year classes differ with that sdlog."
    for name in [name for name in setup.study.all_parameters if name not in setup.study.parameters]:
        dome = f"The dome of {gear}" if (gear := split_name(name)[1]) else "The gillnet's dome"
        yield name, f"{dome} has a dome_sdlog from {GILLNET[0]:g} to {GILLNET[1]:g}."
    if setup.gears and setup.study.all_lengths and not options.share_by:
        yield "model.share_by", "The gears' shares of the landings are by weight."
    candidates = setup.study.advice.candidates if setup.study.advice else []
    if options.birth is None and setup.has_seasons:
        yield "model.birth", "All fish are born on 1 January."
    elif options.birth is None and any(candidate.season for candidate in candidates):
        yield "model.birth", "Fish are born all year round, so a closed season does the same whenever it falls."
    if setup.has_M_by_length and "M_length" not in setup.given:
        yield "M_length", "M is that of a fish of length Linf (M_length), and smaller fish die faster."
    if setup.has_recruitment and not options.recruitment:
        yield "model.recruitment", "Recruitment follows Beverton and Holt's curve."
    if not setup.has_recruitment:
        yield "steepness", "Recruitment is constant, however few the spawners, as there is no steepness."
    if (setup.offers("catch") or setup.offers("price")) and not setup.study.units.catch:
        yield "units.catch", "Landings are in tonnes, and a price is per tonne."
    if setup.lacks_release_mortality:
        yield "release_mortality", "Every released fish survives (release_mortality = 0)."
    yield from job.model.type.assumptions(options)


def _of_the_model(given: Study, job: Job) -> Iterator[Assumption]:
    setup, typed = job.model.setup, given.model
    if "Lm50" in setup.given and "Lm50" not in given.given:
        yield "Lm50", "Lm50 is estimated from Linf (Froese and Binohlan 2000)."
    for key, value in setup.study.model:
        if value is not None and getattr(typed, key) is None:
            yield f"model.{key}", f"{key} = {value}."
    if setup.smooth_gear and not setup.proportional and "selection_range" not in given.search.model_fields_set:
        yield "search.selection_range", "The selection range stays as it is when the gear moves."


def defaults(given: Study, filled: Study, job: Job) -> Iterator[Assumption]:
    """What the study as it was typed leaves open, and the ``filled`` one, which is stored, writes out."""
    unstated = [(key, unit) for key, unit in given.units if unit and key not in given.units.model_fields_set]
    if units := [f"{key}s are in {unit}" for key, unit in unstated]:
        yield "units", " and ".join(units).capitalize() + "."
    yield from _of_the_model(given, job)
    for typed, used in ((given.search.effort, filled.search.effort), (given.search.gear, filled.search.gear)):
        if used and not typed:
            lever, bounds = used
            yield f"search.{lever}", f"{lever} is searched from {bounds.min:g} to {bounds.max:g}."
    if advice := given.advice:
        keys = list(_ADVICE_KEYS)
        if job.model.setup.has_money:
            keys.append("discount_rate")
        if left := [f"{key} = {getattr(advice, key):g}" for key in keys if key not in advice.model_fields_set]:
            yield "advice", f"The advice takes {', '.join(left)}."
